import type { JSX } from 'preact';
import type { MeasurementKind } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { ToolCard } from '../../ui/marks/aim.tsx';
import { useValue } from '../../ui/value.ts';
import { draftOf, KINDS } from './draft.ts';
import { Readings, readingsOfPick } from './readings.tsx';
import { volumeJobsOf } from './volume-jobs.ts';
import { VolumeProgress } from './volume-progress.tsx';

export function MeasureCard({ page }: PageProps): JSX.Element {
  const draft = draftOf(page);
  const [chosen, points] = [useValue(draft.kind), useValue(draft.points)];
  const picked = useValue(draft.lastPicked);
  function act(action: () => void): void {
    action();
    page.canvas.focus();
  }
  return (
    <ToolCard page={page} label="Measuring" aims>
      <div class="row wrap" role="group" aria-label="What to measure">
        {(Object.keys(KINDS) as MeasurementKind[]).map((own) => (
          <button aria-pressed={own === chosen} onClick={() => act(() => draft.kind.set(own))}>
            {own[0].toUpperCase() + own.slice(1)}
          </button>
        ))}
      </div>
      {points.length === 0 ? (
        <p class="muted">{KINDS[chosen].hint}</p>
      ) : (
        <div class="row">
          <button onClick={() => act(() => draft.takeBack())}>Take back a point</button>
          {KINDS[chosen].open && (
            <button
              class="primary"
              disabled={points.length < KINDS[chosen].points}
              onClick={() => act(() => draft.finish())}
            >
              Finish
            </button>
          )}
        </div>
      )}
      {chosen === 'point' && picked && <Readings of={readingsOfPick(picked)} scrolls />}
      {[...useValue(volumeJobsOf(page)).keys()].map((id) => (
        <VolumeProgress page={page} id={id} />
      ))}
    </ToolCard>
  );
}

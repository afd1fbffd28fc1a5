import type { JSX } from 'preact';
import { measurementsOf, shownAt } from '../../../engine/index.ts';
import type { MeasurementKind } from '../../../engine/index.ts';
import type { PageFeature, PageProps } from '../../page.ts';
import { hideable } from '../../ui/hideable.ts';
import { ToolCard } from '../../ui/marks/aim.tsx';
import { addMarkups } from '../../ui/marks/markup.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { zoomToPoints } from '../../ui/zoom-to-points.ts';
import { draftOf, KINDS, startDrafting, TOOL } from './draft.ts';
import { headlineOf, Readings, readingsOfPick } from './readings.tsx';
import { measurementMapMarks, measurementMarkups } from './markups.ts';
import { volumeJobsOf } from './volume-jobs.ts';
import { VolumeProgress } from './volume-progress.tsx';

const MeasurementDetails = onDemand(
  async () => (await import('./measurement-details.tsx')).MeasurementDetails,
);

const RULER = 'M3 16L16 3l5 5L8 21zM7 12l2 2M10 9l2 2M13 6l2 2';

function MeasureCard({ page }: PageProps): JSX.Element {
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

export default {
  order: 30,
  shortcuts: [['M', 'Measure']],

  start(page) {
    measurementsOf(page.viewer);
    startDrafting(page);
    addMarkups(page, measurementMarkups, draftOf(page).points, draftOf(page).hovered);
  },

  mapMarks: measurementMapMarks,

  tools: [
    {
      id: TOOL,
      label: 'Measure',
      about: 'A point, a distance, an area, an angle or a volume',
      keys: 'M',
      button: { bar: 'tools', word: 'Measure', icon: RULER },
    },
  ],

  items(page) {
    const measurements = measurementsOf(page.viewer);
    return measurements.list.map((own) => ({
      ...hideable(page, `measurement ${own.id}`),
      kind: 'Measurements',
      name: own.name,
      summary: own.kind === 'point' ? undefined : headlineOf(own, measurements.unitOf(own.points)),
      zoomTo: () => zoomToPoints(page, own.points.map(shownAt)),
      rename: (name) => measurements.update(own.id, { name }),
      remove: () => measurements.remove(own.id),
      inspect: () => <MeasurementDetails page={page} of={own} />,
    }));
  },

  Overlay: ({ page }) => (useValue(page.tool) === TOOL ? <MeasureCard page={page} /> : null),
} satisfies PageFeature;

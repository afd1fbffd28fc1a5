/** The choices at a junction of a tour, and the places to go to. */
import type { JSX } from 'preact';
import { tourOf } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { ToolCard } from '../../ui/marks/aim.tsx';
import { bearingTo, follow, titleOf } from './riding.ts';

const ARROWS = ['↑', '↗', '→', '↘', '↓', '↙', '←', '↖'];

export function RideCard({ page }: PageProps): JSX.Element | null {
  useViewer(page.viewer, 'frame', 100);
  const { ride, waypoints } = tourOf(page.viewer);
  if (!ride) return null;
  const choices = ride.choices.map((own) => ({ own, bearing: bearingTo(page, own) }));
  const places = waypoints.filter((own) => own.name && own !== ride.at);
  function goTo({ currentTarget: select }: JSX.TargetedEvent<HTMLSelectElement>): void {
    ride!.goTo(Number(select.value)).catch(page.notices.error);
    select.value = '';
    page.canvas.focus();
  }
  return (
    <ToolCard page={page} label="The tour">
      <p role="status">
        {ride.at && !ride.moving ? `At ${titleOf(ride.at)}` : 'On the way'}.{' '}
        <span class="muted">Drag to look around.</span>
      </p>
      <div class="row wrap">
        {ride.moving ? (
          <button onClick={() => ride.stop()}>Stop</button>
        ) : (
          choices
            .toSorted((a, b) => a.bearing - b.bearing)
            .map(({ own, bearing }) => (
              <button key={own.id} onClick={() => follow(page, own.id)}>
                {ARROWS.at(Math.round(bearing / 45))} {titleOf(own)}
              </button>
            ))
        )}
        {places.length > 0 && (
          <select aria-label="Go to a place" onChange={goTo}>
            <option value="">Go to…</option>
            {places.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        )}
      </div>
    </ToolCard>
  );
}

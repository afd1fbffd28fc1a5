/** Steering a ride along a tour. */
import { headingOf, navigationOf, shownAt, tourOf } from '../../../engine/index.ts';
import type { Waypoint } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';

export const TOOL = 'tour';

export const titleOf = ({ id, name }: Waypoint): string => name || `Waypoint ${id}`;

/** Degrees to the right of where the camera faces, from -180 to 180. */
export function bearingTo({ viewer }: Page, waypoint: Waypoint): number {
  const { camera } = navigationOf(viewer);
  const towards = headingOf({ ...waypoint, position: camera.position, target: shownAt(waypoint) });
  return ((towards - headingOf(camera) + 540) % 360) - 180;
}

export function follow({ viewer, notices, canvas }: Page, id: number): void {
  tourOf(viewer).ride?.follow(id).catch(notices.error);
  canvas.focus();
}

function steer(page: Page, event: KeyboardEvent): void {
  const { ride } = tourOf(page.viewer);
  const ahead = event.code === 'KeyW' || event.key === 'ArrowUp';
  const back = event.code === 'KeyS' || event.key === 'ArrowDown';
  if (!ride || !(ahead || back) || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (event.repeat) return;
  if (ride.moving) return back ? ride.stop() : undefined;
  const off = (own: Waypoint): number =>
    Math.abs(Math.abs(bearingTo(page, own)) - (back ? 180 : 0));
  const [best] = ride.choices.toSorted((a, b) => off(a) - off(b));
  if (best && off(best) <= 90) follow(page, best.id);
}

/** Keeps the page's active tool in step with the ride, which a program may also start or end. */
export function startRiding(page: Page): void {
  const { viewer, tool, canvas } = page;
  const tour = tourOf(viewer);
  tool.subscribe(() => tool.get() !== TOOL && tour.ride?.leave());
  viewer.on('change', () => {
    if (tour.ride) tool.set(TOOL);
    else if (tool.get() === TOOL) tool.set(undefined);
  });
  canvas.addEventListener('keydown', (event) => steer(page, event), { capture: true });
}

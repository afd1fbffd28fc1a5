import { layoutOf, panesOf, scenesOf } from '../../engine/index.ts';
import type { Box, Dataset, PaneView, Vec3, Viewer } from '../../engine/index.ts';
import { perPage } from '../page.ts';
import type { Page } from '../page.ts';
import { hasNoPointsYet } from './dataset-states.ts';

/** A dataset that is smaller than this on screen counts as out of view. */
const MIN_PIXELS = 8;

function isInView(pane: PaneView, { min, max }: Box): boolean {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    pane.project(min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)) as Vec3),
  );
  const ahead = corners.filter((corner) => corner !== undefined);
  if (ahead.length < corners.length) {
    // Partly behind the camera: it is in view if the camera looks at a place within its plan.
    return [0, 1].every(
      (axis) => pane.camera.target[axis] >= min[axis] && pane.camera.target[axis] <= max[axis],
    );
  }
  const spans = [0, 1].map((axis) => {
    const values = ahead.map((corner) => corner[axis]);
    return (
      Math.min(pane.rect[axis + 2], Math.max(...values)) -
      Math.max(pane.rect[axis], Math.min(...values))
    );
  });
  return Math.min(...spans) >= 0 && Math.max(...spans) >= MIN_PIXELS;
}

/** Frames the datasets, unless one of them can be seen already. */
export function bringIntoView(viewer: Viewer, datasets: readonly Dataset[]): void {
  const wanted = new Set(datasets);
  const placings = panesOf(viewer).flatMap((pane) =>
    pane.layers.filter((own) => wanted.has(own)).map((dataset) => ({ pane, dataset })),
  );
  if (placings.length === 0) return;
  if (placings.some(({ pane, dataset }) => isInView(pane, dataset.bounds))) return;
  viewer.zoomTo(...placings.map(({ dataset }) => dataset));
}

/** Gives new scans panes of their own if they share no place, unless the user has chosen a layout. */
export function setSideBySide(viewer: Viewer, arrivals: readonly Dataset[]): void {
  const layout = layoutOf(viewer);
  if (layout.mode === 'together' || layout.byPlace) layout.sideBySide(arrivals);
}

/** A feature may set `begin`, which is called as files are opened. Its result is called once they show. */
export const openingsOf = perPage((): { begin?: () => (shown: Dataset[]) => void } => ({}));

const viewOf = ({ camera }: Viewer): string => String([camera.position, camera.target]);

/** The view that was left when the last scan was removed. The next scan is framed afresh. */
const leftoverOf = perPage((): { view?: string } => ({}));

export function noteLeftoverViews(page: Page): void {
  const { viewer } = page;
  let occupied = false;
  viewer.on('change', () => {
    const empty = viewer.layers.every(({ state }) => state === 'failed');
    if (empty && (occupied || scenesOf(viewer).missing.length > 0))
      leftoverOf(page).view = viewOf(viewer);
    occupied = !empty;
  });
}

/**
 * Once some new datasets all show or have failed, makes sure that they can be seen. With
 * `truePlaces`, they are never set side by side. `again` says that they replace others.
 */
export function frameOnArrival(
  page: Page,
  datasets: readonly Dataset[],
  { truePlaces = false, again = false } = {},
): void {
  const { viewer } = page;
  const before = viewOf(viewer);
  const awaited = new Set(scenesOf(viewer).missing.map(({ name }) => name));
  // The scene's own view was made for its missing datasets.
  if (datasets.some(({ name }) => awaited.has(name))) leftoverOf(page).view = undefined;
  const fresh = datasets.filter(({ name }) => !awaited.has(name));
  if (fresh.length === 0) return;
  const earlier = new Set<Dataset>(viewer.layers);
  for (const own of fresh) earlier.delete(own);
  const end = truePlaces || again ? undefined : openingsOf(page).begin?.();
  function frameIfAllShow(): void {
    const present = new Set<Dataset>(viewer.layers.filter(({ state }) => state !== 'failed'));
    // An archive or a list of tiles brings further scans once it has been read.
    const alive = [...present].filter((own) => !earlier.has(own));
    if (alive.some(hasNoPointsYet)) return;
    stop();
    if (alive.length === 0) return end?.(alive);
    const isUnmoved = before === viewOf(viewer);
    if (!truePlaces) setSideBySide(viewer, alive);
    end?.(alive);
    // If the user has moved the camera meanwhile, it is left alone.
    if (!isUnmoved) return;
    if (before === leftoverOf(page).view && alive.length === present.size) viewer.zoomTo();
    else bringIntoView(viewer, alive);
  }
  const stop = viewer.on('change', frameIfAllShow);
}

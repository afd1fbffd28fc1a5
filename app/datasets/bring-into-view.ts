import { panesOf } from '../../engine/index.ts';
import type { Box, Dataset, PaneView, Vec3, Viewer } from '../../engine/index.ts';

/** Anything smaller on screen is a speck that nobody would find. */
const MIN_PIXELS = 8;

function isInSight(pane: PaneView, { min, max }: Box): boolean {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    pane.project(min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)) as Vec3),
  );
  const ahead = corners.filter((corner) => corner !== undefined);
  if (ahead.length < corners.length) {
    // Partly behind the camera: it is in sight if the camera looks at a place within its plan.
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
    pane.datasets.filter((own) => wanted.has(own)).map((dataset) => ({ pane, dataset })),
  );
  if (placings.length === 0) return;
  if (placings.some(({ pane, dataset }) => isInSight(pane, dataset.bounds))) return;
  viewer.zoomTo(...placings.map(({ dataset }) => dataset));
}

import { navigationOf, panesOf } from '../../engine/index.ts';
import type { PaneView, Viewer } from '../../engine/index.ts';

/** The pane that the user last turned or zoomed, which tools and commands work in. */
export function steeredPane(viewer: Viewer): PaneView {
  const { camera } = navigationOf(viewer);
  return panesOf(viewer).find((pane) => pane.camera === camera)!;
}

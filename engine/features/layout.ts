/** What is open and where it is shown: opening, layouts and saved scenes. See `docs/scenes.md`. */
import { perViewer } from '../core.ts';
import type { Viewer } from '../viewer.ts';
import type { Layout } from './layout/layout.ts';
import { StageLayout } from './layout/stage-layout.ts';
import { SceneKeeper } from './scenes/scene-keeper.ts';
import type { Scenes } from './scenes/scenes.ts';

export type { DroppedFile } from '../io/dropped-files.ts';
export type { Layout, LayoutMode, PaneChoice } from './layout/layout.ts';
export { placementOf } from './layout/placement.ts';
export type { Placement } from './layout/placement.ts';
export { groupOf, openFiles, openUrls, reopenWithColumns } from './scenes/opening.ts';
export type { LoadSceneOptions, MissingDataset, Scenes } from './scenes/scenes.ts';

export const layoutOf: (viewer: Viewer) => Layout = perViewer((core) => new StageLayout(core));

const keeperOf = perViewer((core) => new SceneKeeper(core));

export function scenesOf(viewer: Viewer): Scenes {
  // The layout is part of every scene.
  layoutOf(viewer);
  return keeperOf(viewer);
}

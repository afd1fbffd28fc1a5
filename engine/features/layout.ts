/** What is open and where it is shown: opening, layouts and saved scenes. See `docs/scenes.md`. */
import { perViewer } from '../core.ts';
import type { Viewer } from '../viewer.ts';
import { SceneKeeper } from './scenes/scene-keeper.ts';
import type { Scenes } from './scenes/scenes.ts';

export type { DroppedFile } from '../io/dropped-files.ts';
export { groupOf, openFiles, openUrls, reopenWithColumns } from './scenes/opening.ts';
export type { LoadSceneOptions, MissingDataset, Scenes } from './scenes/scenes.ts';

export const scenesOf: (viewer: Viewer) => Scenes = perViewer((core) => new SceneKeeper(core));

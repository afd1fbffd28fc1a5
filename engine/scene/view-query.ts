import type { Box, Vec3 } from '../base/box.ts';
import type { HalfSpace } from '../building/worker/previews.ts';
import type { SceneDataset } from './scene-dataset.ts';

/** A view that somebody has chosen, in the coordinates at which layers are shown. */
export interface ChosenView {
  /** The same object for as long as the camera stands still. */
  readonly key: object;
  readonly frustum: readonly HalfSpace[];
  readonly target: Vec3;
  readonly pixels: number;
  /** The width of a pixel at the target. */
  readonly pixelSize: number;
}

/** What an import asks about the picture, so that it can work first on what is seen. */
export interface ViewQuery {
  /** Resolves once the dataset has first been drawn. */
  onScreen(dataset: SceneDataset): Promise<void>;
  /** From the nearest camera that sees a box in the dataset's own coordinates; infinite if none does. */
  distanceTo(dataset: SceneDataset, box: Box): number;
  /** Undefined while the dataset is hidden, or the camera only frames all that there is. */
  chosenView(dataset: SceneDataset): ChosenView | undefined;
}

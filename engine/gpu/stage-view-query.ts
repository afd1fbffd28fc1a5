import { distanceToBox, isEmpty } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import { frustumPlanes, frustumTest, pixelsPerUnit } from '../frame/viewpoint.ts';
import { dot } from '../base/vectors.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { ChosenView, ViewQuery } from '../scene/view-query.ts';
import type { Pane } from './pane.ts';
import type { Stage } from './stage.ts';

/** Answers an import's questions from the panes of a stage. */
export class StageViewQuery implements ViewQuery {
  readonly onScreen: ViewQuery['onScreen'];
  readonly #stage: Stage;
  /** A build asks about all its buckets for each that it starts, so answers last while a camera rests. */
  readonly #measures = new WeakMap<object, (box: Box) => number>();
  readonly #placedBoxes = new WeakMap<Box, { transform: object; layoutOffset: object; box: Box }>();

  constructor(stage: Stage, onScreen: ViewQuery['onScreen']) {
    this.#stage = stage;
    this.onScreen = onScreen;
  }

  distanceTo(dataset: SceneDataset, own: Box): number {
    if (isEmpty(own)) return Infinity;
    const box = this.#placed(dataset, own);
    return Math.min(...this.#panesOf(dataset).map((pane) => this.#measureOf(pane)(box)));
  }

  chosenView(dataset: SceneDataset): ChosenView | undefined {
    const pane = this.#panesOf(dataset).find(({ camera }) => camera.placed);
    if (!pane) return undefined;
    const { viewpoint: view, camera } = pane;
    return {
      key: camera.state,
      frustum: frustumPlanes(view, 0).map(({ normal, least }) => ({
        normal,
        least: least + dot(normal, view.eye),
      })),
      target: camera.state.target,
      pixels: view.width * view.height,
      pixelSize: 1 / pixelsPerUnit(view, view.targetDepth),
    };
  }

  #panesOf(dataset: SceneDataset): Pane[] {
    return this.#stage.panes.filter((pane) => dataset.visible && pane.setup.shows(dataset));
  }

  #placed(dataset: SceneDataset, own: Box): Box {
    const { transform, layoutOffset } = dataset.facts;
    const known = this.#placedBoxes.get(own);
    if (known?.transform === transform && known.layoutOffset === layoutOffset) return known.box;
    const box = dataset.derived.boxes.placed(own);
    this.#placedBoxes.set(own, { transform, layoutOffset, box });
    return box;
  }

  #measureOf(pane: Pane): (box: Box) => number {
    const { state } = pane.camera;
    if (!this.#measures.has(state)) {
      const view = pane.viewpoint;
      const isInView = frustumTest(view, 0);
      const distances = new WeakMap<Box, number>();
      this.#measures.set(state, (box) => {
        if (!distances.has(box))
          distances.set(box, isInView(box) ? distanceToBox(box, view.eye) : Infinity);
        return distances.get(box)!;
      });
    }
    return this.#measures.get(state)!;
  }
}

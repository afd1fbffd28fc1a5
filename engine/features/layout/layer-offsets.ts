import type { SceneLayer } from '../../scene/scene-layer.ts';
import { arrangedOffsets } from './arrangement.ts';
import { footprintsOf } from './footprints.ts';

/** Shifts layers apart while they are arranged, and back to their true places otherwise. */
export class LayerOffsets {
  /** The offsets hold for as long as these stay the same. */
  #arrangedFor: readonly object[] = [];

  update(layers: readonly SceneLayer[], arranged: boolean): void {
    const current = (): object[] => (arranged ? layers.map((own) => own.derived) : []);
    const [before, now] = [this.#arrangedFor, current()];
    if (before.length === now.length && now.every((own, index) => own === before[index])) return;

    const footprints = arranged ? footprintsOf(layers) : [];
    const offsets = new Map(
      arrangedOffsets(footprints).map((own, index) => [footprints[index].layer, own]),
    );
    for (const layer of layers) {
      const layoutOffset = offsets.get(layer) ?? [0, 0, 0];
      if (String(layoutOffset) !== String(layer.facts.layoutOffset)) layer.update({ layoutOffset });
    }
    this.#arrangedFor = current();
  }
}

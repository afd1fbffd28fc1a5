/** Brings a removed layer back, while the rest of the scene stays as it is. */
import type { Core } from '../../core.ts';
import { attemptsFor } from '../../saving/removal-undo.ts';
import { CustomLayer } from '../../scene/custom-layer.ts';
import { noteOrigin } from '../../scene/origins.ts';
import { SceneDataset } from '../../scene/scene-dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';

/** Call it before the layer is closed. Undefined if there is nothing to open it from. */
export function reopenerOf(core: Core, layer: SceneLayer): (() => SceneLayer) | undefined {
  if (layer.state === 'failed') return undefined;
  if (layer instanceof CustomLayer) {
    const saved = layer.save();
    return () => core.scene.addCustom(saved);
  }
  if (!(layer instanceof SceneDataset)) return undefined;
  const attempt = attemptsFor(core, layer).at(0);
  return (
    attempt &&
    ((): SceneLayer => {
      const again = attempt();
      again.restore(layer.save());
      again.update({ style: layer.facts.style });
      noteOrigin(again, layer.origin);
      return again;
    })
  );
}

/** Makes whatever referred to a removed layer, such as a measurement, refer to its successor. */
export function handOver({ scene }: Core, predecessors: ReadonlyMap<SceneLayer, SceneLayer>): void {
  const { datasets } = scene;
  const layers = [...datasets, ...scene.customLayers];
  const former = <Own extends SceneLayer>(all: readonly Own[]): Own[] =>
    all.map((own) => (predecessors.get(own) as Own | undefined) ?? own);
  for (const section of scene.sections.values()) {
    const saved = JSON.stringify(section.save(former(datasets), former(layers)));
    // Loading a section ends its steps in the history, so one that needs no change is left alone.
    if (saved !== undefined && saved !== JSON.stringify(section.save(datasets, layers)))
      section.load(JSON.parse(saved), datasets, layers);
  }
}

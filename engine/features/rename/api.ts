/** New names for layers and for folders of them. See `docs/scenes.md`. */
import { coreOf } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { noteOrigin } from '../../scene/origins.ts';
import type { Viewer } from '../../viewer.ts';

function rename(viewer: Viewer, from: string, to: string, apply: (name: string) => void): void {
  if (typeof to !== 'string' || !to.trim()) throw new TypeError('A name cannot be empty.');
  if (from === to) return;
  const step = { label: `Rename ${from}`, undo: () => apply(from), redo: () => apply(to) };
  step.redo();
  coreOf(viewer).scene.history.record(step);
}

/** Renames a scan or another layer in this scene, as a step to undo. Its file keeps its name. */
export function renameLayer(viewer: Viewer, layer: Dataset, name: string): void {
  const own = coreOf(viewer).scene.layers.find((other) => other === layer);
  if (!own) throw new TypeError("Only this viewer's layers can be renamed.");
  rename(viewer, own.name, name, (to) => {
    noteOrigin(own, { openedAs: own.origin.openedAs ?? own.name });
    own.update({ name: to });
  });
}

/** Renames the folder that `groupOf` gives for some datasets, as a step to undo. */
export function renameGroup(viewer: Viewer, group: string, name: string): void {
  const { scene } = coreOf(viewer);
  const members = scene.layers.filter(({ origin }) => origin.group === group);
  if (members.length === 0) throw new RangeError(`There is no folder "${group}".`);
  rename(viewer, group, name, (to) => {
    for (const own of members) noteOrigin(own, { group: to });
    scene.touch();
  });
}

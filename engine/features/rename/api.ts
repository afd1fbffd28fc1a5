/** New names for layers and for folders of them. See `docs/scenes.md`. */
import { coreOf } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { noteOrigin } from '../../scene/origins.ts';
import type { Viewer } from '../../viewer.ts';
import { beginStep } from '../undo/api.ts';

function checkName(name: string): void {
  if (typeof name !== 'string' || !name.trim()) throw new TypeError('A name cannot be empty.');
}

/** Renames a scan or another layer in this scene, as a step to undo. Its file keeps its name. */
export function renameLayer(viewer: Viewer, layer: Dataset, name: string): void {
  checkName(name);
  const own = coreOf(viewer).scene.layers.find((other) => other === layer);
  if (!own) throw new TypeError("Only this viewer's layers can be renamed.");
  const [endStep, label] = [beginStep(viewer), `Rename ${own.name}`];
  noteOrigin(own, { openedAs: own.origin.openedAs ?? own.name });
  own.update({ name });
  endStep({ label });
}

/** Renames the folder that `groupOf` gives for some datasets, as a step to undo. */
export function renameGroup(viewer: Viewer, group: string, name: string): void {
  checkName(name);
  const { scene } = coreOf(viewer);
  const membersOf = (own: string): typeof scene.layers =>
    scene.layers.filter(({ origin }) => origin.group === own);
  if (membersOf(group).length === 0) throw new RangeError(`There is no folder "${group}".`);
  if (name === group) return;
  if (membersOf(name).length > 0) throw new RangeError(`There is a folder "${name}" already.`);
  function move(from: string, to: string): void {
    for (const own of membersOf(from)) noteOrigin(own, { group: to });
    scene.touch();
  }
  move(group, name);
  const label = `Rename ${group}`;
  scene.history.record({ label, undo: () => move(name, group), redo: () => move(group, name) });
}

/** One step of the history, made of changes to settings and to the list of layers. */
import type { Core } from '../../core.ts';
import type { UndoStep } from '../../scene/history.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import { handOver, reopenerOf } from './reopen-layer.ts';
import { applySetting, changedSections, snapshotsOf } from './settings.ts';
import type { SettingChange, Snapshots } from './settings.ts';

/** A layer that has left the scene, with its place in the list. */
export interface AbsentLayer {
  readonly layer: SceneLayer;
  readonly index: number;
  readonly reopen: () => SceneLayer;
}

/** Call it before the layer is closed. The list is empty if the layer cannot come back. */
export function absenceOf(core: Core, layer: SceneLayer): AbsentLayer[] {
  const reopen = reopenerOf(core, layer);
  return reopen ? [{ layer, index: core.scene.layers.indexOf(layer), reopen }] : [];
}

interface StepParts {
  readonly label: string;
  readonly changes: readonly SettingChange[];
  readonly removed: readonly AbsentLayer[];
  readonly added: readonly SceneLayer[];
  /** From before the step. Empty if it changed none of these sections, nor the list of layers. */
  readonly snapshots: Snapshots;
  readonly isOpening: boolean;
}

export class SceneStep implements UndoStep {
  readonly label: string;
  changes: readonly SettingChange[];
  readonly #core: Core;
  /** A layer that was opened again is another object, which earlier steps must find. */
  readonly #successors: WeakMap<SceneLayer, SceneLayer>;
  #absent: readonly AbsentLayer[];
  #present: readonly SceneLayer[];
  #snapshots: Snapshots;
  readonly #isOpening: boolean;

  constructor(core: Core, successors: WeakMap<SceneLayer, SceneLayer>, step: StepParts) {
    this.#core = core;
    this.#successors = successors;
    this.label = step.label;
    this.changes = step.changes;
    this.#absent = step.removed;
    this.#present = step.added;
    this.#snapshots = step.snapshots;
    this.#isOpening = step.isOpening;
  }

  /** Work goes with the last layer. */
  isBlocked(): boolean {
    const { scene } = this.#core;
    if (this.#present.length === 0 || !scene.holdsWork) return false;
    const leaving = new Set(this.#present.map((layer) => this.#latest(layer)));
    return scene.layers.every((layer) => leaving.has(layer) || layer.state === 'failed');
  }

  /** Removing a scan ends the steps of its edits, so one undo too many would lose their redo. */
  isEndedBy(later: UndoStep): boolean {
    return this.#isOpening && !(later instanceof SceneStep);
  }

  undo(): void {
    this.#move('before');
  }

  redo(): void {
    this.#move('after');
  }

  #latest(layer: SceneLayer): SceneLayer {
    const { layers } = this.#core.scene;
    const successor = this.#successors.get(layer);
    if (successor) return this.#latest(successor);
    // Undoing the removal of the last scan opens every layer anew, under the same name.
    return layers.includes(layer)
      ? layer
      : (layers.find(({ name }) => name === layer.name) ?? layer);
  }

  #move(side: 'before' | 'after'): void {
    const { scene } = this.#core;
    const leaving = this.#present.map((layer) => this.#latest(layer));
    const [wanted, now] = [this.#snapshots, snapshotsOf(scene)];
    this.#present = this.#reopenAbsent();
    this.#absent = leaving.flatMap((layer) => {
      const absence = scene.layers.includes(layer) ? absenceOf(this.#core, layer) : [];
      if (absence.length > 0) scene.remove(layer);
      return absence;
    });
    for (const { layer, name, [side]: value } of this.changes)
      applySetting(scene, layer && this.#latest(layer), name, value);
    for (const name of changedSections(wanted, now))
      wanted.get(name)!.restore((layer) => this.#latest(layer));
    if (wanted.size > 0) this.#snapshots = now;
  }

  #reopenAbsent(): SceneLayer[] {
    const { scene } = this.#core;
    const predecessors = new Map<SceneLayer, SceneLayer>();
    for (const { layer, index, reopen } of this.#absent.toReversed()) {
      const again = reopen();
      const others = scene.layers.filter((own) => own !== again);
      scene.update({ layers: others.toSpliced(index, 0, again) });
      this.#successors.set(layer, again);
      predecessors.set(again, layer);
    }
    if (predecessors.size > 0) handOver(this.#core, predecessors);
    return [...predecessors.keys()];
  }
}

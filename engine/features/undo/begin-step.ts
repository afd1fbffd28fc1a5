/** Makes a step of the history out of changes that would otherwise be none. */
import { perViewer } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { Viewer } from '../../viewer.ts';
import { absenceOf, SceneStep } from './scene-step.ts';
import type { AbsentLayer } from './scene-step.ts';
import {
  changedSections,
  changesBetween,
  labelOf,
  nameOfLayers,
  settingsOf,
  snapshotsOf,
} from './settings.ts';

/** How `beginStep` records its step. */
export interface StepOptions {
  /** By default it says what changed, such as "Hide a.las". */
  readonly label?: string;
  /** Layers that the step made, and that undoing it removes. */
  readonly added?: readonly Dataset[];
  /** Like `added`, for files that were opened. The step leaves the history once a tool records one. */
  readonly opened?: readonly Dataset[];
  /** Joins the last step if that changed the same settings, as while a slider is dragged. */
  readonly merge?: boolean;
}

const recorderOf = perViewer((core) => {
  const { scene } = core;
  const successors = new WeakMap<SceneLayer, SceneLayer>();
  /** Goes up with every change of the history. */
  let revision = 0;
  let last: { step: SceneStep; revision: number } | undefined;
  scene.history.changed.on(() => revision++);

  function joinLast({ changes }: Pick<SceneStep, 'changes'>): boolean {
    const earlier = last?.revision === revision ? last.step.changes : [];
    const same = changes.every(
      ({ layer, name }, at) => earlier[at]?.layer === layer && earlier[at]?.name === name,
    );
    if (!same || earlier.length !== changes.length) return false;
    last!.step.changes = changes.map((own, at) => ({ ...own, before: earlier[at].before }));
    return true;
  }

  return () => {
    const { history } = scene;
    const [before, moves, layers] = [settingsOf(scene), history.moves, scene.layers];
    const earlier = snapshotsOf(scene);
    const removed: AbsentLayer[] = [];
    const stop = scene.removing.on((layer) => removed.push(...absenceOf(core, layer)));
    return ({ label, opened, added = opened ?? [], merge }: StepOptions = {}): void => {
      stop();
      // Layers that replace others are a loaded scene, or a scan that is read again.
      const replaced = removed.length > 0 && scene.layers.some((own) => !layers.includes(own));
      if (history.moves !== moves || replaced) return;
      const changes = changesBetween(before, settingsOf(scene));
      const made = scene.layers.filter((layer) => added.includes(layer));
      const ofLayers = removed.length + made.length > 0;
      const [section] = changedSections(earlier, snapshotsOf(scene));
      // A section that only followed layers which came unrecorded is no step.
      const ofSection = section !== undefined && scene.layers === layers;
      const isWhole = ofLayers || ofSection;
      if (!isWhole && (changes.length === 0 || (merge && joinLast({ changes })))) return;
      if (removed.length > 0) label ??= `Remove ${nameOfLayers(removed.map(({ layer }) => layer))}`;
      if (made.length > 0) label ??= `${opened ? 'Open' : 'Add'} ${nameOfLayers(made)}`;
      const step = new SceneStep(core, successors, {
        label: label ?? (ofSection ? `Change the ${section}` : labelOf(changes)),
        changes,
        removed,
        added: made,
        snapshots: isWhole ? earlier : new Map(),
        isOpening: opened !== undefined,
      });
      history.record(step);
      last = merge && !isWhole ? { step, revision } : undefined;
    };
  };
});

/**
 * Until the returned function is called, notes which layers are removed, renamed, shown, hidden or
 * recoloured, and how the appearance and the layout change. That call makes it all one step of
 * `historyOf`, unless nothing changed, or a tool recorded a step of its own meanwhile.
 */
export const beginStep = (viewer: Viewer): ((options?: StepOptions) => void) =>
  recorderOf(viewer)();

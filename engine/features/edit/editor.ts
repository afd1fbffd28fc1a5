/** Changes the logs of datasets: shows, stores and counts each, and makes the change undoable. */
import { isAbort, ScanError } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import type { EditLog, Tally } from '../../points/edits/edit-log.ts';
import { treesUnder } from '../../points/edits/edited-trees.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { UndoStep } from '../../scene/history.ts';
import type { DatasetFacts } from '../../scene/dataset-facts.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { storeEdits } from '../../scene/stored-edits.ts';
import { storageTrouble } from '../../store/cache.ts';
import { countEdited } from './edit-count.ts';

/** Counting waits, so that the picture has the workers first, and a run of edits is counted once. */
const COUNT_DELAY_MILLISECONDS = 300;

/** What a step does beside changing logs. */
export type SideEffect = Pick<UndoStep, 'undo' | 'redo'>;

interface Count extends Pick<DatasetFacts, 'edits' | 'trees'> {
  readonly controller: AbortController;
}

const storedPointsIn = (trees: DatasetFacts['trees']): number =>
  trees.reduce((sum, { ref }) => sum + ref.info.points, 0);

export class Editor {
  readonly core: Core;
  readonly #pending = new Set<Promise<unknown>>();
  readonly #counts = new WeakMap<SceneDataset, Count>();
  /** For undo and redo, with the stored points that each was counted from. */
  readonly #tallies = new WeakMap<EditLog, { tally: Tally; stored: number }>();
  /** Whether each step of the history still has a dataset to act on. */
  readonly #relevance = new WeakMap<UndoStep, () => boolean>();
  /** Goes up when a dataset's edits are applied: older logs mean nothing for its new trees. */
  readonly #epochs = new WeakMap<SceneDataset, number>();
  /** Datasets that an undo has taken away, and what a redo has put in their place. */
  readonly #withdrawn = new WeakMap<object, SceneDataset | undefined>();

  constructor(core: Core) {
    this.core = core;
    core.scene.changed.on(() => this.#countAll());
    core.scene.removed.on((dataset) => this.#withdrawn.has(dataset) || this.#forgetIrrelevant());
  }

  editable(dataset: Dataset): SceneDataset {
    const own = this.core.scene.own(dataset);
    const { name, state, editsFault } = own.facts;
    if (state === 'failed') throw own.error;
    if (state !== 'ready') throw new Error(`${name} can be edited once it has been built.`);
    if (editsFault) throw new ScanError(name, `it cannot be edited: ${editsFault}`, 'damaged');
    return own;
  }

  /** The dataset that now stands for one that a step of the history knows. */
  current(dataset: SceneDataset): SceneDataset {
    const successor = this.#withdrawn.get(dataset);
    return successor ? this.current(successor) : dataset;
  }

  withdraw(dataset: SceneDataset): void {
    this.#withdrawn.set(dataset, undefined);
    this.core.scene.remove(dataset);
  }

  reinstate(dataset: SceneDataset, successor: SceneDataset): void {
    this.#withdrawn.set(dataset, successor);
  }

  /** The dataset, and any other that shows the same record of the same scan: they have one log. */
  twinsOf(dataset: SceneDataset): SceneDataset[] {
    const recordOf = ({ facts: { editWriter } }: SceneDataset): string | undefined =>
      editWriter && `${editWriter.seen.key} ${editWriter.seen.stamp}`;
    const record = recordOf(dataset);
    return record ? this.core.scene.datasets.filter((own) => recordOf(own) === record) : [dataset];
  }

  /** Gives each dataset its new log, as one step of the history. `effect` has been carried out. */
  commit(label: string, logs: ReadonlyMap<SceneDataset, EditLog>, effect?: SideEffect): void {
    const changes = [...logs].map(([dataset, after]) => ({
      dataset,
      after,
      before: dataset.facts.edits,
      epoch: this.#epochs.get(this.current(dataset)),
    }));
    const live = (): typeof changes =>
      changes.filter(({ dataset, epoch }) => {
        const own = this.current(dataset);
        const present = !own.signal.aborted || this.#withdrawn.has(own);
        return present && this.#epochs.get(own) === epoch;
      });
    const show = (side: 'before' | 'after'): void => {
      for (const change of live()) this.#setLog(this.current(change.dataset), change[side]);
    };
    const step = {
      label,
      undo() {
        show('before');
        effect?.undo();
      },
      redo() {
        effect?.redo();
        show('after');
      },
    };
    show('after');
    this.#relevance.set(step, () => live().length > 0);
    this.core.scene.history.record(step);
  }

  noteApplied(dataset: SceneDataset): void {
    this.#epochs.set(dataset, (this.#epochs.get(dataset) ?? 0) + 1);
    this.#forgetIrrelevant();
  }

  /** Makes `settled` wait for a write, and tells the user if it fails. */
  track(dataset: SceneDataset, write: Promise<unknown>): void {
    this.#await(
      write.catch(({ name, message }: Error) => {
        const cause = name === 'Error' ? message : storageTrouble(name);
        dataset.warn(`its latest edits will be lost when this page is closed, as ${cause}`);
      }),
    );
  }

  async settled(): Promise<void> {
    this.#countAll();
    while (this.#pending.size > 0) await Promise.all(this.#pending);
  }

  #await(work: Promise<unknown>): void {
    const pending = work.finally(() => this.#pending.delete(pending));
    this.#pending.add(pending);
  }

  #forgetIrrelevant(): void {
    this.core.scene.history.forget((step) => this.#relevance.get(step)?.() === false);
  }

  #setLog(edited: SceneDataset, edits: EditLog): void {
    if (edited.signal.aborted) return;
    let known: Tally | undefined;
    const twins = this.twinsOf(edited);
    const { editWriter } = edited.facts;
    for (const dataset of twins) {
      const { trees: before, tally: last } = dataset.facts;
      const trees = treesUnder(edits, dataset.ownTrees).map(
        (ref) => before.find((tree) => tree.ref === ref) ?? this.core.scene.treeOf(dataset, ref),
      );
      const counted = this.#tallies.get(edits);
      known = counted?.stored === storedPointsIn(trees) ? counted.tally : undefined;
      const tally = known ? { ...known, edits } : last;
      dataset.update({
        edits,
        trees,
        editWriter,
        tally: edits.steps.length > 0 ? tally : undefined,
      });
    }
    if (editWriter) this.track(edited, storeEdits(twins, editWriter, known));
    else if (this.core.builder.useCache) edited.warn('its edits last only until it is closed');
  }

  #countAll(): void {
    for (const dataset of this.core.scene.datasets) {
      const { edits, trees, tally, state } = dataset.facts;
      const running = this.#counts.get(dataset);
      if (state !== 'ready' || (running?.edits === edits && running.trees === trees)) continue;
      running?.controller.abort();
      const controller = new AbortController();
      this.#counts.set(dataset, { edits, trees, controller });
      if (edits.steps.length === 0 || tally?.edits === edits) continue;
      this.#await(this.#count(dataset, AbortSignal.any([controller.signal, dataset.signal])));
    }
  }

  async #count(dataset: SceneDataset, signal: AbortSignal): Promise<void> {
    const { edits, trees } = dataset.facts;
    await new Promise((resolve) => setTimeout(resolve, COUNT_DELAY_MILLISECONDS));
    try {
      const tally = await countEdited(this.core.scene.pool, trees, edits, {
        signal,
        effects: dataset.effects,
      });
      if (dataset.facts.edits !== edits || dataset.facts.trees !== trees) return;
      this.#tallies.set(edits, { tally, stored: storedPointsIn(trees) });
      dataset.update({ tally: { ...tally, edits } });
      // Without it, the count is only made again.
      await dataset.facts.editWriter?.writeTally(edits, tally).catch(() => {});
    } catch (error) {
      if (!isAbort(error)) dataset.warn(`it could not be counted (${(error as Error).message})`);
    }
  }
}

import type { TaskPool } from '../../scheduler/task-pool.ts';
import { loadSpace } from '../edits/motion.ts';
import { georeference } from '../formats/crs/georeference.ts';
import type { SceneFrame, Whereabouts } from '../formats/crs/georeference.ts';
import { projectorOf } from '../formats/crs/reprojection.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import { hierarchyOf } from '../jobs/hierarchy-of.ts';
import { DEFAULT_APPEARANCE } from './appearance.ts';
import type { Appearance } from './appearance.ts';
import type { Clip } from './clips.ts';
import { Emitter } from './emitter.ts';
import { History } from './history.ts';
import { SceneDataset, serialOf } from './scene-dataset.ts';
import type { SceneTree } from './scene-dataset.ts';

/** Everything about a scene that can change. `update` replaces values; none is mutated. */
export interface SceneFacts {
  readonly datasets: readonly SceneDataset[];
  /** The coordinate system that datasets are shown in; the first to open sets it. */
  readonly frame?: SceneFrame;
  readonly appearance: Appearance;
  readonly clips: readonly Clip[];
}

/** What a feature keeps in a saved scene. Datasets are referred to by their place in the list. */
export interface SceneSection {
  /** JSON, or undefined for nothing. */
  save(datasets: readonly SceneDataset[]): unknown;
  /** `saved` is untrusted, and undefined when the scene has none. A dataset may have gone. */
  load(saved: unknown, datasets: readonly (SceneDataset | undefined)[]): void;
}

/** What there is to see, apart from any camera or canvas. */
export class Scene {
  readonly pool: TaskPool;
  readonly history = new History();
  readonly sections = new Map<string, SceneSection>();
  /** Fires soon after any change to the scene or one of its datasets; once for several. */
  readonly changed = new Emitter();
  readonly removed = new Emitter<[SceneDataset]>();
  /** The last scan has gone. The next sets a new coordinate system, in which old places mean nothing. */
  readonly emptied = new Emitter();
  #facts: SceneFacts = { datasets: [], appearance: DEFAULT_APPEARANCE, clips: [] };
  #revision = 0;
  #announcing = false;
  #placing: Promise<unknown> = Promise.resolve();

  constructor(pool: TaskPool) {
    this.pool = pool;
  }

  get facts(): SceneFacts {
    return this.#facts;
  }

  get datasets(): readonly SceneDataset[] {
    return this.#facts.datasets;
  }

  /** Goes up at once with every change, for those who remember what they derived. */
  get revision(): number {
    return this.#revision;
  }

  update(change: Partial<SceneFacts>): void {
    this.#facts = { ...this.#facts, ...change };
    this.touch();
  }

  /** Announces a change, such as one to a feature's section. */
  touch(): void {
    this.#revision++;
    if (this.#announcing) return;
    this.#announcing = true;
    queueMicrotask(() => {
      this.#announcing = false;
      this.changed.emit();
    });
  }

  add(name: string): SceneDataset {
    const used = new Set(this.datasets.map((dataset) => dataset.slot));
    let slot = 0;
    while (used.has(slot)) slot++;
    const dataset = new SceneDataset(name, slot, () => this.touch());
    this.update({ datasets: [...this.datasets, dataset] });
    return dataset;
  }

  remove(dataset: SceneDataset): void {
    if (!this.datasets.includes(dataset)) return;
    dataset.close();
    const datasets = this.datasets.filter((other) => other !== dataset);
    const framed = datasets.some((other) => other.state !== 'failed');
    this.update({ datasets, frame: framed ? this.#facts.frame : undefined });
    this.removed.emit(dataset);
    if (!framed && dataset.state !== 'failed') this.emptied.emit();
    this.pool.forgetShared();
  }

  treeOf(dataset: SceneDataset, ref: TreeRef): SceneTree {
    return { id: serialOf(ref), ref, hierarchy: hierarchyOf(this.pool, ref, dataset.signal) };
  }

  /** Puts a dataset into the scene's coordinate system. One at a time, as the first sets it. */
  place(dataset: SceneDataset, scan: Whereabouts): Promise<void> {
    const placed = this.#placing.then(async () => {
      const { frame, reprojection, warning } = await georeference(scan, this.#facts.frame);
      const projector = reprojection && (await projectorOf(reprojection));
      await loadSpace(reprojection);
      dataset.signal.throwIfAborted();
      this.update({ frame });
      dataset.update({ reprojection, projector });
      if (warning) dataset.warn(warning);
    });
    this.#placing = placed.catch(() => {});
    return placed;
  }
}

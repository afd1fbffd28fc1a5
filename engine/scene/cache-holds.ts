/** Holds the cache entries that a scene shows, so that they stay readable if a tab deletes them. */
import type { TaskPool } from '../../scheduler/task-pool.ts';
import { onCacheChange } from '../store/cache-changes.ts';
import { holdEntry } from '../store/cleanup.ts';
import type { StoreRef } from '../store/stored-trees.ts';
import { recheckEntry } from './recheck-entry.ts';
import type { SceneTree } from './dataset-facts.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { SceneLayer } from './scene-layer.ts';
import type { Scene } from './scene.ts';

/** Time for the reads that replaced trees have under way to end. */
const LINGER_MILLISECONDS = 1000;

export const DELETED = 'it has been deleted from the library, and shows only until it is closed';

/** Calls back when any tab deletes the layer's entry. */
export function onDeletion(layer: SceneLayer, listener: () => void): void {
  onCacheChange(({ deleted }) => {
    if (deleted && deleted === layer.facts.cacheId) listener();
  }, layer.signal);
}

class Holds {
  readonly #pool: TaskPool;
  readonly #dataset: SceneDataset;
  readonly #held = new Map<string, AbortController>();
  #trees?: readonly SceneTree[];
  #cacheId?: string;

  constructor(pool: TaskPool, dataset: SceneDataset) {
    this.#pool = pool;
    this.#dataset = dataset;
    dataset.signal.addEventListener('abort', () => this.#held.forEach((hold) => hold.abort()));
    onDeletion(dataset, () => {
      dataset.update({ cacheId: undefined, editWriter: undefined });
      dataset.warn(DELETED);
    });
  }

  update(): void {
    const { trees, cacheId } = this.#dataset.facts;
    if (trees === this.#trees && cacheId === this.#cacheId) return;
    [this.#trees, this.#cacheId] = [trees, cacheId];
    const ids = new Set(trees.flatMap(({ ref }) => (ref.detail as StoreRef).cacheId ?? []));
    if (cacheId) ids.add(cacheId);
    for (const [id, hold] of this.#held) {
      if (ids.delete(id)) continue;
      this.#held.delete(id);
      setTimeout(() => hold.abort(), LINGER_MILLISECONDS);
    }
    for (const id of ids) {
      const hold = new AbortController();
      this.#held.set(id, hold);
      void holdEntry(id, hold.signal);
      void recheckEntry(this.#pool, id, hold.signal);
    }
  }
}

export function holdShownEntries(scene: Scene): void {
  const holds = new WeakMap<SceneDataset, Holds>();
  scene.changed.on(() => {
    for (const dataset of scene.datasets) {
      if (!holds.has(dataset)) holds.set(dataset, new Holds(scene.pool, dataset));
      holds.get(dataset)!.update();
    }
  });
}

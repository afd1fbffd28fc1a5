/**
 * A local hierarchy or archive is drawn straight from its files, which a reload takes away. So it is
 * copied into the cache in the background, and the dataset gains that entry without being redrawn.
 */
import type { TaskPool } from '../../scheduler/task-pool.ts';
import { failInFile, ScanError } from '../base/scan-error.ts';
import { progressMeter } from '../building/progress-meter.ts';
import { treeInputs } from '../building/tree-input.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import type { BlobRef } from '../io/byte-source.ts';
import type { OpenInput } from '../reading/worker/open-tasks.ts';
import { CACHE_VERSION, checkedManifest, getManifest, storageTrouble } from '../store/cache.ts';
import type { CacheManifest } from '../store/cache.ts';
import { discard, discardSpill, newEntryId, releaseEntry, usingEntry } from '../store/cleanup.ts';
import { commitEntry, findEntry } from '../store/entries.ts';
import { withLock } from '../store/locks.ts';
import { STILL_FORMAT, treesOfEntry } from '../store/stored-trees.ts';
import type { StoreRef } from '../store/stored-trees.ts';
import type { Builder } from './builder.ts';
import type { SceneDataset } from './scene-dataset.ts';
import { carryEdits, entryIdOf } from './stored-edits.ts';
import { originOfTrees } from './tree-origin.ts';

/** The copy is optional, so it leaves room for edits and for scans that must be built. */
const SHARE_OF_FREE_SPACE = 0.5;
/** What a built point usually takes. LAZ is smaller than that, so a file's size is no guide. */
const BYTES_PER_POINT = 16;

type LocalInput = OpenInput & { readonly source: BlobRef };

const noRoom = (): DOMException => new DOMException('', 'QuotaExceededError');

export class LocalCopy {
  readonly #pool: TaskPool;
  readonly #builder: Builder;
  readonly #dataset: SceneDataset;
  readonly #input: LocalInput;
  #fingerprint = '';

  constructor(pool: TaskPool, builder: Builder, dataset: SceneDataset, input: LocalInput) {
    this.#pool = pool;
    this.#builder = builder;
    this.#dataset = dataset;
    this.#input = input;
  }

  /** The copy that an earlier visit made. It must be looked for before one is made. */
  async find(): Promise<CacheManifest | undefined> {
    const task = { rank: 'overview', light: true, signal: this.#dataset.signal } as const;
    this.#fingerprint ||= await this.#pool.run('cache.fingerprintCopy', this.#input, task);
    return findEntry('fingerprint', this.#fingerprint);
  }

  /** Starts once `shown` resolves. A failure is a warning, as the dataset goes on showing. */
  async make(trees: readonly TreeRef[], shown: Promise<void>): Promise<void> {
    const dataset = this.#dataset;
    const { signal } = dataset;
    // Applying edits gives the dataset other points, in an entry of their own.
    const wanted = (): boolean => dataset.facts.source !== undefined;
    try {
      await shown;
      const archive = trees.every(({ format, original }) => format === STILL_FORMAT && !original);
      const points = trees.reduce((sum, { info }) => sum + info.points, 0);
      await checkRoom(archive ? this.#input.source.blob.size : points * BYTES_PER_POINT);
      const entry = await (archive ? this.#copyArchive(trees) : this.#build(trees));
      if (!wanted()) return;
      const origin = originOfTrees(treesOfEntry(entry));
      const writer = await carryEdits(dataset, ['edits', entry.id], origin);
      if (wanted()) dataset.update({ cacheId: entryIdOf(writer) });
    } catch (error) {
      if (signal.aborted || !wanted()) return;
      const { name } = error as Error;
      const cause =
        name === 'QuotaExceededError'
          ? "the browser's storage has no room for a copy"
          : error instanceof ScanError
            ? error.reason
            : storageTrouble(name);
      dataset.warn(`it is not kept offline, and must be opened again after a reload: ${cause}`);
    } finally {
      dataset.update({ copying: undefined, progress: undefined });
    }
  }

  /** An archive's segments are those of an entry, so they are stored as they are. */
  #copyArchive(refs: readonly TreeRef[]): Promise<CacheManifest> {
    const { name, signal } = this.#dataset;
    const fingerprint = this.#fingerprint;
    const id = newEntryId();
    const trees = refs.map(({ info }) => info);
    const totalPoints = trees.reduce((sum, { points }) => sum + points, 0);
    const meter = progressMeter();
    const onProgress = (fraction: number): void => {
      const points = fraction * totalPoints;
      const counts = { routedPoints: points, builtPoints: points, totalPoints, reading: true };
      this.#dataset.update({ progress: meter(counts) });
    };
    const copy = async (): Promise<CacheManifest> => {
      const segments = await this.#pool.run(
        'cache.copySegments',
        { id, source: this.#input.source },
        { rank: 'build', disk: true, signal, onProgress },
      );
      const identity = { version: CACHE_VERSION, id, name, createdAt: Date.now(), fingerprint };
      const contents = { urls: [], trees, segments, warnings: [] };
      const { entry, replaced } = await commitEntry({ ...identity, ...contents });
      await Promise.all(replaced.map(releaseEntry));
      return entry;
    };
    return withLock(`source:${fingerprint || id}`, { signal }, async () => {
      try {
        return (await this.find()) ?? (await usingEntry(id, copy));
      } finally {
        await discardSpill(id);
        await discard(id);
      }
    });
  }

  async #build(trees: readonly TreeRef[]): Promise<CacheManifest> {
    const dataset = this.#dataset;
    const { name } = dataset;
    const refused = new AbortController();
    const signal = AbortSignal.any([dataset.signal, refused.signal]);
    const meter = progressMeter();
    const { cacheId } = await this.#builder
      .build({
        name,
        signal,
        fingerprint: this.#fingerprint,
        inputs: await treeInputs(this.#pool, trees, { name, signal }).catch(failInFile(name)),
        onProgress: (build) => dataset.update({ progress: meter(build) }),
        // Segments that the cache refuses would be held in memory, needlessly, as the file is at hand.
        onSubtree({ detail }) {
          if ((detail as StoreRef).loose?.size) refused.abort();
        },
      })
      .catch((error: unknown) => Promise.reject(refused.signal.aborted ? noRoom() : error));
    if (!cacheId) throw noRoom();
    return checkedManifest(await getManifest(cacheId), name);
  }
}

/** A browser's estimate may be missing or too high, and then the copy is tried and may be refused. */
async function checkRoom(bytes: number): Promise<void> {
  const estimate = await navigator.storage?.estimate?.().catch(() => undefined);
  const { quota = Infinity, usage = 0 } = estimate ?? {};
  if (bytes > SHARE_OF_FREE_SPACE * (quota - usage)) throw noRoom();
}

/** Builds trees in a browser, and stores them in the cache whole or not at all. */
import { Semaphore } from '../../scheduler/semaphore.ts';
import type { BuildInput } from '../building/build-input.ts';
import type { ViewDistance } from '../building/build-order.ts';
import { buildTree } from '../building/build-tree.ts';
import type { BuildProgress } from '../building/build-tree.ts';
import { USUAL_COMPRESSED_SHARE } from '../building/routed-rows.ts';
import type { TreeInfo, TreeRef } from '../formats/tree-format.ts';
import { CACHE_VERSION, getSegments, storageTrouble } from '../store/cache.ts';
import type { CacheManifest } from '../store/cache.ts';
import {
  discard,
  discardSpill,
  newEntryId,
  releaseEntry,
  spillFolderOf,
  sweep,
  usingEntry,
} from '../store/cleanup.ts';
import { commitEntry, findEntry, noteUrl } from '../store/entries.ts';
import { withLock } from '../store/locks.ts';
import { SegmentList } from '../store/segment-sink.ts';
import { storedTree, storeOfSegments, treesOfEntry } from '../store/stored-trees.ts';
import { deviceMemoryBytes } from '../workers/device-memory.ts';
import type { Scene } from './scene.ts';

export interface BuildRequest {
  readonly name: string;
  /** One tree each. */
  readonly inputs: readonly BuildInput[];
  readonly signal: AbortSignal;
  /** Recognises the source when it is opened again. */
  readonly fingerprint?: string;
  /** The address that the source came from. The entry stands in for it when it cannot be reached. */
  readonly url?: string;
  /** False keeps the trees out of the cache, in blobs. */
  readonly cache?: boolean;
  /** Stored with the dataset, given the number of points found. */
  readonly warnings?: (points: number) => string[];
  /** Awaited once an input has been read. It stops the build by rejecting. */
  readonly afterReading?: () => Promise<void>;
  /** Has the parts in view read and built first. */
  readonly viewDistance?: ViewDistance;
  /** Of the builds that wait, the one for which this is least begins next. */
  readonly turn?: () => number;
  readonly onStart?: () => void;
  readonly onProgress?: (progress: BuildProgress) => void;
  readonly onSubtree?: (subtree: TreeRef) => void;
}

export interface BuildResult {
  /** None if there were no points. */
  readonly trees: TreeRef[];
  /** Absent if the trees are not, or not wholly, in the cache. */
  readonly cacheId?: string;
  readonly warnings: string[];
}

/** One large build runs at a time, with a small one beside it; or four small ones. */
const BUILD_CAPACITY = 4;
const LARGE_BUILD_WEIGHT = 3;
const LARGE_BUILD_BYTES = 48 << 20;

/** A scan that compresses to this size stays in memory while it is built. A larger one is mostly spilled. */
const IN_MEMORY_BYTES = 560 << 20;
const SHARE_OF_DEVICE_MEMORY = 1 / 6;
const SHARE_HELD_WHEN_SPILLING = 1 / 8;

/** Late enough not to get in the way of the first picture. */
const SWEEP_DELAY_MILLISECONDS = 1000;

function holdBytesFor(rowBytes: number): number {
  const limit = Math.min(IN_MEMORY_BYTES, deviceMemoryBytes(navigator) * SHARE_OF_DEVICE_MEMORY);
  return USUAL_COMPRESSED_SHARE * rowBytes > limit ? limit * SHARE_HELD_WHEN_SPILLING : limit;
}

const rowBytesOf = ({ inputs }: BuildRequest): number =>
  inputs.reduce((sum, input) => sum + input.estimatedPoints * input.layout.stride, 0);

const isRemote = ({ inputs }: BuildRequest): boolean => inputs.some((input) => input.remote);

const resultOfEntry = (entry: CacheManifest): BuildResult => ({
  trees: treesOfEntry(entry),
  cacheId: entry.id,
  warnings: [...entry.warnings],
});

/** After the cache refuses a segment, those already stored become blobs, so no partial entry stays. */
async function withoutCache(
  id: string,
  segmentList: SegmentList,
  infos: readonly TreeInfo[],
): Promise<TreeRef[]> {
  const stored = await getSegments(id).catch(() => []);
  const loose = new Map([...stored, ...storeOfSegments(segmentList).loose!]);
  return infos.map((info) => storedTree(info, { loose }));
}

export class Builder {
  readonly #scene: Scene;
  readonly #useCache: boolean;
  readonly #semaphore = new Semaphore(BUILD_CAPACITY);
  /** Builds that read from a server have their own queue, so a stalled one delays no local file. */
  readonly #remoteSemaphore = new Semaphore(BUILD_CAPACITY);
  #builds = 0;

  constructor(scene: Scene, useCache: boolean) {
    this.#scene = scene;
    this.#useCache = useCache;
    setTimeout(() => void sweep(useCache), SWEEP_DELAY_MILLISECONDS);
  }

  get useCache(): boolean {
    return this.#useCache;
  }

  /** A source that another tab is building is waited for, and then found in the cache. */
  build(request: BuildRequest): Promise<BuildResult> {
    const { fingerprint, signal, url } = request;
    const weight = rowBytesOf(request) > LARGE_BUILD_BYTES ? LARGE_BUILD_WEIGHT : 1;
    const semaphore = isRemote(request) ? this.#remoteSemaphore : this.#semaphore;
    const inTurn = (): Promise<BuildResult> =>
      semaphore.pass(weight, signal, () => this.#buildOrDiscard(request), request.turn);
    if (!fingerprint || !this.#useCache) return inTurn();
    return withLock(`source:${fingerprint}`, { signal }, async () => {
      const entry = await findEntry('fingerprint', fingerprint);
      if (!entry) return inTurn();
      await noteUrl(entry, url).catch(() => {});
      return resultOfEntry(entry);
    });
  }

  async #buildOrDiscard(request: BuildRequest): Promise<BuildResult> {
    const id = newEntryId();
    let result: BuildResult | undefined;
    try {
      return (result = await usingEntry(id, () => this.#build(id, request)));
    } finally {
      await discardSpill(id);
      if (this.#useCache && result?.cacheId !== id) await discard(id);
    }
  }

  async #build(id: string, request: BuildRequest): Promise<BuildResult> {
    const { name, signal, fingerprint = '', url, onProgress, onSubtree } = request;
    const cache = this.#useCache && request.cache !== false;
    const segmentList = new SegmentList(cache ? { kind: 'cache', id } : { kind: 'memory' });
    const refOf = (info: TreeInfo): TreeRef => storedTree(info, storeOfSegments(segmentList));
    request.onStart?.();

    const trees: TreeInfo[] = [];
    for (const [index, input] of request.inputs.entries()) {
      const info = await buildTree(this.#scene.pool, input, {
        segmentList,
        spillFolder: spillFolderOf(id, index),
        holdBytes: holdBytesFor(rowBytesOf(request)),
        signal,
        order: this.#builds++,
        afterReading: request.afterReading,
        viewDistance: request.viewDistance,
        onProgress,
        onSubtree: onSubtree && ((subtree) => onSubtree(refOf(subtree))),
      });
      if (info) trees.push(info);
    }
    signal.throwIfAborted();

    const warnings = request.warnings?.(trees.reduce((sum, info) => sum + info.points, 0)) ?? [];
    if (!cache || trees.length === 0) return { trees: trees.map(refOf), warnings };
    const refused = async (errorName: string): Promise<BuildResult> => ({
      trees: await withoutCache(id, segmentList, trees),
      warnings: [...warnings, `${storageTrouble(errorName)}, so this scan is not kept offline`],
    });
    if (segmentList.refusal) return refused(segmentList.refusal);

    const segments = segmentList.segments.map(
      (segment) => [segment.id, segment.byteLength] as const,
    );
    const identity = { version: CACHE_VERSION, id, name, createdAt: Date.now(), fingerprint };
    try {
      const contents = { urls: url ? [url] : [], trees, segments, warnings };
      const { entry, replaced } = await commitEntry({ ...identity, ...contents });
      await Promise.all(replaced.map(releaseEntry));
      return resultOfEntry(entry);
    } catch (error) {
      return refused((error as Error).name);
    }
  }
}

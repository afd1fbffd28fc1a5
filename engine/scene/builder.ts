/** Builds trees in a browser, and stores them in the cache whole or not at all. */
import { Turnstile } from '../../scheduler/turnstile.ts';
import type { TreeInfo, TreeRef } from '../formats/tree-format.ts';
import type { BuildInput } from '../jobs/build-input.ts';
import { buildTree } from '../jobs/build-tree.ts';
import type { BuildProgress } from '../jobs/build-tree.ts';
import { CACHE_VERSION, deleteDataset, putManifest } from '../store/cache.ts';
import { SegmentLedger } from '../store/segment-sink.ts';
import { storedTree, storeOfLedger } from '../store/still-trees.ts';
import type { Scene } from './scene.ts';

export interface BuildRequest {
  readonly name: string;
  /** One tree each. */
  readonly inputs: readonly BuildInput[];
  readonly signal: AbortSignal;
  /** Recognises the source when it is opened again. */
  readonly fingerprint?: string;
  /** Stored with the dataset, given the number of points found. */
  readonly warnings?: (points: number) => string[];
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

/** A scan up to this size stays in memory while it is built. A larger one is mostly spilled. */
const IN_MEMORY_BYTES = 560 << 20;
const HOLD_BYTES_WHEN_SPILLING = 64 << 20;

/** `crypto.randomUUID` is missing on plain HTTP. */
const randomId = (): string =>
  Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(36)).join('');

function notCached(refusal: string): string {
  const cause = refusal === 'QuotaExceededError' ? 'is full' : 'is not available';
  return `the browser's storage ${cause}, so this scan will not reopen without its file`;
}

export class Builder {
  readonly #scene: Scene;
  readonly #useCache: boolean;
  readonly #turnstile = new Turnstile(BUILD_CAPACITY);
  #builds = 0;

  constructor(scene: Scene, useCache: boolean) {
    this.#scene = scene;
    this.#useCache = useCache;
  }

  get useCache(): boolean {
    return this.#useCache;
  }

  build(request: BuildRequest): Promise<BuildResult> {
    const bytes = request.inputs.reduce(
      (sum, input) => sum + input.estimatedPoints * input.layout.stride,
      0,
    );
    const weight = bytes > LARGE_BUILD_BYTES ? LARGE_BUILD_WEIGHT : 1;
    const holdBytes = bytes > IN_MEMORY_BYTES ? HOLD_BYTES_WHEN_SPILLING : IN_MEMORY_BYTES;
    return this.#turnstile.pass(weight, request.signal, async () => {
      const id = randomId();
      try {
        return await this.#build(id, request, holdBytes);
      } catch (error) {
        if (this.#useCache) await deleteDataset(id).catch(() => {});
        throw error;
      }
    });
  }

  async #build(id: string, request: BuildRequest, holdBytes: number): Promise<BuildResult> {
    const { name, signal, fingerprint = '', onProgress, onSubtree } = request;
    const ledger = new SegmentLedger(this.#useCache ? { kind: 'cache', id } : { kind: 'memory' });
    const refOf = (info: TreeInfo): TreeRef => storedTree(info, storeOfLedger(ledger));
    request.onStart?.();

    const infos: TreeInfo[] = [];
    for (const input of request.inputs) {
      const info = await buildTree(this.#scene.pool, input, {
        ledger,
        spillFolder: id,
        holdBytes,
        signal,
        order: this.#builds++,
        onProgress,
        onSubtree: onSubtree && ((subtree) => onSubtree(refOf(subtree))),
      });
      if (info) infos.push(info);
    }

    const warnings = request.warnings?.(infos.reduce((sum, info) => sum + info.points, 0)) ?? [];
    const trees = infos.map(refOf);
    if (!this.#useCache || trees.length === 0) return { trees, warnings };
    if (ledger.refusal) return { trees, warnings: [...warnings, notCached(ledger.refusal)] };

    const segments = ledger.segments.map((segment) => [segment.id, segment.byteLength] as const);
    const identity = { version: CACHE_VERSION, id, name, fingerprint, createdAt: Date.now() };
    try {
      await putManifest({ ...identity, trees: infos, segments, warnings });
      return { trees, warnings, cacheId: id };
    } catch (error) {
      return { trees, warnings: [...warnings, notCached((error as Error).name)] };
    }
  }
}

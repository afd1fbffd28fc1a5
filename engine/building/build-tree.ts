/**
 * Directs the out-of-core build of one tree: plan buckets from a sample, route every range to
 * them, build each bucket's subtree, and join the subtrees from below. Workers do all the work.
 */
import { inParallel } from '../../scheduler/in-parallel.ts';
import type { TaskOptions, TaskPool } from '../../scheduler/task-pool.ts';
import { intersection, isEmpty, unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import type { RecordShape } from '../formats/records.ts';
import { RANGE_BYTES } from '../formats/scan-format.ts';
import type { TreeInfo } from '../formats/tree-format.ts';
import type { OpenSubtree } from '../points/worker/subtree.ts';
import type { SegmentList } from '../store/segment-sink.ts';
import { batchInput } from './build-input.ts';
import type { BuildInput } from './build-input.ts';
import { bucketOrder, rangeOrder } from './build-order.ts';
import type { ViewDistance } from './build-order.ts';
import { batchBuffers, rowBytesOf, subtreeBuffers, takeBatches } from './routed-rows.ts';
import type { Routed, RowBatch } from './routed-rows.ts';
import { storePhotographs } from './store-photographs.ts';
import type { WriteInput, Written } from './worker/build-tasks.ts';

export interface BuildProgress {
  readonly routedPoints: number;
  readonly builtPoints: number;
  /** An estimate until `reading` ends. */
  readonly totalPoints: number;
  readonly reading: boolean;
}

export interface BuildOptions {
  readonly segmentList: SegmentList;
  /** A folder of this build's own, made when it is first needed and removed at the end. */
  readonly spillFolder: string;
  /** How many bytes of rows may wait in memory. The rest are spilled. */
  readonly holdBytes: number;
  readonly signal?: AbortSignal;
  /** Builds with a lower order go first. */
  readonly order?: number;
  readonly blockPoints?: number;
  readonly bucketPoints?: number;
  /** Has the parts in view read and built first. It is asked anew for each, as the camera moves. */
  readonly viewDistance?: ViewDistance;
  /** Awaited once every row has been read. It stops the build by rejecting. */
  readonly afterReading?: () => Promise<void>;
  readonly onProgress?: (progress: BuildProgress) => void;
  /** Gets most of each bucket as a tree of its own, to show before the whole is finished. */
  readonly onSubtree?: (subtree: TreeInfo) => void;
}

export const BLOCK_POINTS = 24576;
/** Small enough that sorting a bucket stays in the processor's cache. */
const BUCKET_BYTES = 12 << 20;
const MAX_BUCKET_DEPTH = 10;
/** A bucket that the sample misjudged by more than this is split again. */
const BUCKET_TOLERANCE = 2.5;
/** Beside two copies of its rows, a bucket needs this much for each point while it is built. */
const WORKING_BYTES = 4;

/** The rows of an input, once all have been routed. */
interface Buckets {
  readonly routed: Routed[];
  readonly depth: number;
  readonly focus?: Box;
  /** Where each bucket lies. Only a build that follows the camera has them. */
  readonly boxes?: Box[];
}

class Build {
  readonly #pool: TaskPool;
  readonly #options: BuildOptions;
  readonly #name: string;
  readonly #shape: RecordShape;
  readonly #lanes: number;
  readonly #bucketPoints: number;
  readonly #controller = new AbortController();
  readonly #progress: { -readonly [Key in keyof BuildProgress]: BuildProgress[Key] };
  #heldBytes = 0;
  #spillFiles = 0;
  #routedRanges = 0;

  constructor(pool: TaskPool, input: BuildInput, options: BuildOptions) {
    this.#pool = pool;
    this.#options = options;
    this.#name = input.name;
    this.#shape = { schema: input.schema, layout: input.layout };
    this.#lanes = 2 * pool.workers + 1;
    this.#bucketPoints = options.bucketPoints ?? Math.ceil(BUCKET_BYTES / input.layout.stride);
    const totalPoints = input.estimatedPoints;
    this.#progress = { routedPoints: 0, builtPoints: 0, totalPoints, reading: true };
  }

  async run(input: BuildInput): Promise<TreeInfo | undefined> {
    const { signal, spillFolder } = this.#options;
    const abort = (): void => this.#controller.abort(signal!.reason);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abort);
    try {
      const buckets = await this.#route(input, true);
      await this.#options.afterReading?.();
      const points = this.#progress.routedPoints;
      this.#report({ totalPoints: points, reading: false });
      const subtree = await this.#buildBuckets(buckets, 0);
      if (!subtree) return undefined;
      const options = this.#task({ transfer: subtreeBuffers(subtree) });
      const sealed = this.#keep(
        await this.#pool.run('build.sealTree', { ...this.#write(), subtree }, options),
      );
      const { focus } = buckets;
      const seen = focus && intersection(focus, sealed.bounds);
      const { name, schema } = input;
      const photographs = await storePhotographs(this.#pool, input, this.#options);
      return {
        name,
        schema,
        points,
        ...sealed,
        ...(photographs.length > 0 && { photographs }),
        focus: seen && !isEmpty(seen) ? seen : sealed.bounds,
      };
    } finally {
      signal?.removeEventListener('abort', abort);
      if (this.#spillFiles > 0) {
        const options = { rank: 'overview', light: true } as const;
        // If the pool has closed, the folder stays until the next cleanup.
        await this.#pool.run('build.removeSpill', { folder: spillFolder }, options).catch(() => {});
      }
    }
  }

  #task(more: Partial<TaskOptions> = {}): TaskOptions<{ shape: unknown }> {
    const { order } = this.#options;
    return { rank: 'build', order, signal: this.#controller.signal, ...more, shared: ['shape'] };
  }

  #write(): WriteInput {
    const { blockPoints = BLOCK_POINTS, segmentList } = this.#options;
    return { shape: this.#shape, blockPoints, ticket: segmentList.ticket() };
  }

  #keep<T>({ result, segments }: Written<T>): T {
    this.#options.segmentList.segments.push(...segments);
    return result;
  }

  #report(change: Partial<BuildProgress>): void {
    Object.assign(this.#progress, change);
    this.#options.onProgress?.({ ...this.#progress });
  }

  /** The first failure stops every other task of this build. */
  #each(count: number, work: (index: number) => Promise<void>): Promise<void> {
    return inParallel(count, this.#lanes, (index) =>
      work(index).catch((error: unknown) => {
        this.#controller.abort(error);
        throw error;
      }),
    );
  }

  async #route(input: BuildInput, counted: boolean): Promise<Buckets> {
    const { stride } = this.#shape.layout;
    const { viewDistance } = this.#options;
    const wanted = Math.ceil(Math.log2(input.estimatedPoints / this.#bucketPoints));
    const depth = Math.min(MAX_BUCKET_DEPTH, Math.max(0, wanted));
    const { signal } = this.#controller;
    const task = { rank: 'build', order: this.#options.order, signal, disk: true } as const;
    const samples = await input.sample(1 << depth, task);
    const { planes, focus, boxes } = await this.#pool.run(
      'build.planBuckets',
      { shape: this.#shape, samples, depth, withBoxes: Boolean(viewDistance) },
      this.#task({ transfer: samples.map((sample) => sample.buffer) }),
    );

    const routed = new Array<Routed>(input.rangeCount);
    const { rangeBoxes } = input;
    const nextRange = rangeOrder(
      input.rangeCount,
      viewDistance && rangeBoxes && ((range) => viewDistance(rangeBoxes[range]) < Infinity),
    );
    const expectedBytes = (input.estimatedPoints * stride) / input.rangeCount;
    const firstRange = this.#routedRanges;
    this.#routedRanges += input.rangeCount;
    await this.#each(input.rangeCount, async () => {
      const range = nextRange();
      const hold = this.#heldBytes + expectedBytes <= this.#options.holdBytes;
      const folder = this.#options.spillFolder;
      const spill = hold ? undefined : { folder, name: String(this.#spillFiles++) };
      if (hold) this.#heldBytes += expectedBytes;
      const routing = { planes, firstIndex: ((firstRange + range) * 1_000_003) | 0, spill };
      routed[range] = await input.route(range, routing, { ...task, memoryBytes: 2 * RANGE_BYTES });
      const { rowStarts, fragmentStarts } = routed[range];
      if (hold) this.#heldBytes += fragmentStarts.at(-1)! - expectedBytes;
      const routedPoints = this.#progress.routedPoints + rowStarts.at(-1)! / stride;
      if (counted) this.#report({ routedPoints });
    });
    return { routed, depth, focus, boxes };
  }

  /** Builds the buckets, and joins two sibling subtrees as soon as both are built. */
  async #buildBuckets(
    { routed, depth, boxes }: Buckets,
    level: number,
  ): Promise<OpenSubtree | undefined> {
    const finished = new Map<number, OpenSubtree | undefined>();
    const { viewDistance } = this.#options;
    const nextBucket = bucketOrder(
      1 << depth,
      viewDistance && boxes && ((bucket) => viewDistance(boxes[bucket])),
    );
    await this.#each(1 << depth, async () => {
      const bucket = nextBucket();
      let node = (1 << depth) + bucket;
      let nodeLevel = level + depth;
      let subtree = await this.#buildBucket(takeBatches(routed, bucket), nodeLevel);
      for (; node > 1 && finished.has(node ^ 1); node >>= 1) {
        const sibling = finished.get(node ^ 1);
        finished.delete(node ^ 1);
        const [left, right] = node & 1 ? [sibling, subtree] : [subtree, sibling];
        nodeLevel--;
        subtree = left && right ? await this.#join([left, right], nodeLevel) : (left ?? right);
      }
      finished.set(node, subtree);
    });
    return finished.get(1);
  }

  async #join(halves: [OpenSubtree, OpenSubtree], level: number): Promise<OpenSubtree> {
    const options = this.#task({ transfer: halves.flatMap(subtreeBuffers) });
    return this.#keep(
      await this.#pool.run('build.joinSubtrees', { ...this.#write(), halves, level }, options),
    );
  }

  async #buildBucket(batches: RowBatch[], level: number): Promise<OpenSubtree | undefined> {
    const { schema, layout } = this.#shape;
    const bytes = rowBytesOf(batches);
    const points = bytes / layout.stride;
    if (points === 0) return undefined;
    const transfer = batchBuffers(batches);
    this.#heldBytes -= transfer.reduce((sum, buffer) => sum + buffer.byteLength, 0);

    if (points > BUCKET_TOLERANCE * this.#bucketPoints) {
      const input = batchInput(this.#pool, this.#name, this.#shape, batches.splice(0));
      return this.#buildBuckets(await this.#route(input, false), level);
    }

    const options = this.#task({ transfer, memoryBytes: 2 * bytes + points * WORKING_BYTES });
    const input = { ...this.#write(), batches, level };
    const subtree = this.#keep(await this.#pool.run('build.buildBucket', input, options));
    this.#report({ builtPoints: this.#progress.builtPoints + points });
    if (subtree.page) {
      const bounds = unionAll(subtree.children.map((child) => child.box));
      const below = { points: points - subtree.tags.length, rootPage: subtree.page };
      const { ranges } = subtree;
      this.#options.onSubtree?.({
        name: this.#name,
        schema,
        bounds,
        focus: bounds,
        ranges,
        ...below,
      });
    }
    return subtree;
  }
}

/** Builds and stores one tree; undefined if the input has no points. */
export function buildTree(
  pool: TaskPool,
  input: BuildInput,
  options: BuildOptions,
): Promise<TreeInfo | undefined> {
  return new Build(pool, input, options).run(input);
}

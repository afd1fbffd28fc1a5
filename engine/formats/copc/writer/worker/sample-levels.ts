/**
 * Shares the points of a bucket among the levels. From the top down, each node takes the point that
 * is nearest to the middle of each of its cells, and leaves the rest to its children. A cell lies in
 * one bucket, or is given to one, so buckets need not know of each other.
 */
import { DEEPEST_LEVEL } from './buckets.ts';
import type { CopcKernel } from './kernel.ts';

export interface Bucket {
  readonly path: string;
  /** The first level that it gives points to. Above that, its cell is another bucket's to fill. */
  readonly firstLevel: number;
}

/** A node that is left with no more points than this keeps them all. */
const LEAF_POINTS = 50_000;
/** What the places and `sampleLevels` take of the kernel's memory for each row. */
export const SAMPLING_BYTES = 40;

/**
 * Calls `onNode` with the rows of each node in the bucket, and with the bucket's share of each node
 * above it. The rows are in their order, and valid only during the call. `all` is overwritten.
 */
export function sampleLevels(
  kernel: CopcKernel,
  all: Int32Array,
  bucket: Bucket,
  onNode: (path: string, rows: Int32Array) => void,
): void {
  const [cells, taken] = [0, 1].map(() => kernel.take(Int32Array, all.length / 4));
  const octants = [0, 1].map(() => kernel.take(Int32Array, 8));
  function visit(path: string, places: Int32Array, spare: Int32Array): void {
    const [level, count] = [path.length, places.length / 4];
    if (count === 0) return;
    if ((count <= LEAF_POINTS && level >= bucket.path.length) || level === DEEPEST_LEVEL) {
      for (let i = 0; i < count; i++) taken[i] = places[4 * i + 3];
      return onNode(path, taken.subarray(0, count));
    }
    const rows = kernel.call('takeNearest', places, count, level, cells, taken, spare, ...octants);
    const [starts, ends] = octants.map((own) => own.map((index) => 4 * index));
    onNode(path, taken.subarray(0, rows));
    for (let octant = 0; octant < 8; octant++) {
      const [from, to] = [starts[octant], ends[octant]];
      visit(path + octant, spare.subarray(from, to), places.subarray(from, to));
    }
  }
  visit(bucket.path.slice(0, bucket.firstLevel), all, kernel.take(Int32Array, all.length));
}

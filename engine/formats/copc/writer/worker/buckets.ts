/** Cuts the cube into buckets: cells of the octree whose points fit in memory together. */
import type { Grid } from '../../../writing/writer.ts';
import { CELL_BITS } from '../copc-file.ts';
import type { Cube } from '../copc-file.ts';
import type { CopcKernel } from './kernel.ts';

/** A place in the cube is three whole numbers of this many bits. */
export const PLACE_BITS = 30;
export const DEEPEST_LEVEL = PLACE_BITS - CELL_BITS;

export interface RowSpace extends Grid {
  readonly stride: number;
  readonly cube: Cube;
}

export interface Buckets {
  /** In the order of a walk through the octree, so that those below one node follow each other. */
  readonly paths: readonly string[];
  /** Eight for each cell that is split: where its child's eight begin, or `~bucket`. */
  readonly children: Int32Array;
}

/** Four numbers for each row: its place, and its index. The rows lie in the kernel's memory. */
export function placesOf(kernel: CopcKernel, rows: Uint8Array, space: RowSpace): Int32Array {
  const { scale, offset, stride, cube } = space;
  const factor = 2 ** PLACE_BITS / cube.size;
  const frame = [...scale, ...offset.map((own, axis) => own - cube.min[axis])];
  const count = rows.length / stride;
  const places = kernel.take(Int32Array, 4 * count);
  const inPlaces = kernel.copyOf(
    Float64Array,
    frame.map((own) => own * factor),
  );
  kernel.call('findPlaces', rows, count, stride, inPlaces, places);
  return places;
}

/** Which child of its node at `level` the place at `at` is in. */
function octantOf(places: Int32Array, at: number, level: number): number {
  const shift = PLACE_BITS - 1 - level;
  const x = (places[at] >> shift) & 1;
  const y = (places[at + 1] >> shift) & 1;
  return 4 * x + 2 * y + ((places[at + 2] >> shift) & 1);
}

/** Splits the cube, and then every cell that has more than `most` places of the sample. */
export function planBuckets(sample: Int32Array, most: number): Buckets {
  const paths: string[] = [];
  const children: number[] = [];
  function split(path: string, members: readonly number[]): number {
    const first = children.length;
    const groups = Array.from({ length: 8 }, (): number[] => []);
    children.length += 8;
    for (const at of members) groups[octantOf(sample, at, path.length)].push(at);
    groups.forEach((group, octant) => {
      const own = path + octant;
      const isSplit = group.length > most && own.length < DEEPEST_LEVEL;
      children[first + octant] = isSplit ? split(own, group) : ~(paths.push(own) - 1);
    });
    return first;
  }
  split(
    '',
    Array.from({ length: sample.length / 4 }, (_, index) => 4 * index),
  );
  return { paths, children: Int32Array.from(children) };
}

/** What `rowsByBucket` takes of the kernel's memory for each row, beside a copy of it. */
export const SORTING_BYTES = 20;

/** The rows of a bucket keep their order. `starts` has where each bucket's bytes begin, and the end. */
export function rowsByBucket(
  kernel: CopcKernel,
  rows: Uint8Array,
  space: RowSpace,
  { children, paths }: Buckets,
): { sorted: Uint8Array; starts: Int32Array } {
  const count = rows.length / space.stride;
  const places = placesOf(kernel, rows, space);
  const ends = kernel.take(Int32Array, paths.length).fill(0);
  const order = kernel.take(Int32Array, count);
  const tree = kernel.copyOf(Int32Array, children);
  kernel.call('sortByBucket', places, count, tree, ends, paths.length, order);
  const sorted = kernel.take(Uint8Array, rows.length);
  kernel.call('pickRows', rows, space.stride, order, count, sorted);
  return { sorted, starts: Int32Array.from([0, ...ends], (row) => row * space.stride) };
}

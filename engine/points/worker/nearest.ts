/** Nearest neighbours among points in memory. The loops are in `kernels/`. */
import type { Box } from '../../base/box.ts';
import type { Scratch } from '../../base/scratch.ts';
import { boxAt } from '../flat-boxes.ts';
import type { Kernel, Pointer } from './kernel.ts';

/** Lists of the k nearest points, end to end, each with the nearest first. */
export interface Neighbours {
  readonly k: number;
  /** Squared distances; `Infinity` where there were too few points. */
  readonly squares: Float64Array;
  /** Where in `positions` each neighbour's x is. */
  readonly places: Int32Array;
  readonly positions: Float64Array;
}

/** Points along a Z-order curve. */
export interface SortedPoints {
  readonly positions: Float64Array;
  /** Where each was in the input. */
  readonly order: Int32Array;
  readonly box: Box;
}

/** How many queries are searched in one call. */
export const BLOCK_QUERIES = 128;
const RECORD_BYTES = 128;

interface PointTree {
  readonly count: number;
  readonly sorted: Pointer;
  readonly order: Pointer;
  readonly root: Pointer;
  readonly bounds: Float64Array;
}

function pointTreeOf(kernel: Kernel, positions: Float64Array): PointTree {
  const count = positions.length / 3;
  const source = kernel.copyIn(positions);
  const [working, sorted, order] = [16, 24, 4].map((bytes) => kernel.allocate(bytes * count));
  const byteLength = kernel.scope(() => {
    const room = kernel.allocate(RECORD_BYTES * (count + 1));
    return kernel.loops.buildPointTree(source, count, working, sorted, order, room) - room;
  });
  // Allocates the same address again, but only as many bytes as the tree took.
  const root = kernel.allocate(byteLength);
  const bounds = kernel.view(Float64Array, root, 12).filter((_, index) => index % 2 === 0);
  return { count, sorted, order, root, bounds };
}

/** Searches in this order find what they need still in the processor's cache. */
export const sortPoints = (kernel: Kernel, source: Float64Array, scratch: Scratch): SortedPoints =>
  kernel.scope(() => {
    const tree = pointTreeOf(kernel, source);
    const positions = scratch.take(Float64Array, source.length);
    const order = scratch.take(Int32Array, source.length / 3);
    positions.set(kernel.view(Float64Array, tree.sorted, positions.length));
    order.set(kernel.words(tree.order, order.length));
    return { positions, order, box: boxAt(tree.bounds, 0) };
  });

/** A search tree in the kernel's memory, valid until the scope that it was made in ends. */
export class NearestSearch {
  /** The bounds of the points, as a flat box. */
  readonly bounds: Float64Array;
  readonly #kernel: Kernel;
  readonly #k: number;
  readonly #at: Record<'sorted' | 'queries' | 'squares' | 'places', Pointer>;
  readonly #tree: PointTree;
  #start: Pointer;

  /** Given another search, it shares that one's tree. */
  constructor(kernel: Kernel, points: Float64Array | NearestSearch, k: number) {
    this.#tree = points instanceof NearestSearch ? points.#tree : pointTreeOf(kernel, points);
    const { sorted, root, bounds } = this.#tree;
    const [queries, squares, places] = [24, 8 * k, 4 * k].map((bytes) =>
      kernel.allocate(bytes * BLOCK_QUERIES),
    );
    this.bounds = bounds;
    this.#kernel = kernel;
    this.#k = k;
    this.#at = { sorted, queries, squares, places };
    this.#start = root;
  }

  /** A block of queries and their lists. The arrays last until the kernel next allocates. */
  block(): Neighbours & { readonly queries: Float64Array } {
    const [kernel, k, at] = [this.#kernel, this.#k, this.#at];
    return {
      k,
      queries: kernel.view(Float64Array, at.queries, 3 * BLOCK_QUERIES),
      squares: kernel.view(Float64Array, at.squares, k * BLOCK_QUERIES),
      places: kernel.words(at.places, k * BLOCK_QUERIES),
      positions: kernel.view(Float64Array, at.sorted, 3 * this.#tree.count),
    };
  }

  /** Merges the points into the lists of the block's first `count` queries. */
  improve(count: number): void {
    const { sorted, queries, squares, places } = this.#at;
    const { improveNearest } = this.#kernel.loops;
    this.#start = improveNearest(this.#start, sorted, queries, count, this.#k, squares, places);
  }
}

/** Copies the triples that `picked` lists to the start of `into`. */
export function pickTriples(positions: Float64Array, picked: Int32Array, into: Float64Array): void {
  for (let i = 0; i < picked.length; i++) {
    const from = 3 * picked[i];
    into[3 * i] = positions[from];
    into[3 * i + 1] = positions[from + 1];
    into[3 * i + 2] = positions[from + 2];
  }
}

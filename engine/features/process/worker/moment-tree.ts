/** Sums of the points in balls and cylinders. The loops are in `kernels/change/`. */
import type { Kernel, Pointer } from '../../../points/worker/kernel.ts';

/** The sums over the points in a ball, relative to its centre. */
export const BallSum = { COUNT: 0, X: 1, XX: 4, XY: 5, XZ: 6, YY: 7, YZ: 8, ZZ: 9, LENGTH: 10 };
/** The sums over the points in a cylinder, of their distances along its axis from its centre. */
export const CylinderSum = { COUNT: 0, AXIAL: 1, SQUARES: 2, LENGTH: 3 };

const NODE_BYTES = 152;
/** So many queries at a time are copied into the kernel's memory. */
const BLOCK_QUERIES = 2048;

/** It lives in the kernel's memory, until the scope that it was made in ends. */
export class MomentTree {
  readonly #kernel: Kernel;
  readonly #root: Pointer;

  /** `positions` must hold at least one point. */
  constructor(kernel: Kernel, positions: Float64Array) {
    const [points, count] = [kernel.copyIn(positions), positions.length / 3];
    const byteLength = kernel.scope(() => {
      const room = kernel.allocate(2 * NODE_BYTES * count);
      return kernel.loops.buildMomentTree(points, count, room) - room;
    });
    this.#kernel = kernel;
    // Allocates the same address again, but only as many bytes as the tree took.
    this.#root = kernel.allocate(byteLength);
  }

  /** `add` gets a copy of each block of `sums` and of the lists of triples, and updates the first. */
  #inBlocks(
    sums: Float64Array,
    triples: readonly Float64Array[],
    add: (count: number, sums: Pointer, triples: Pointer[]) => void,
  ): void {
    const [kernel, total] = [this.#kernel, triples[0].length / 3];
    const width = sums.length / total;
    for (let start = 0; start < total; start += BLOCK_QUERIES) {
      const end = Math.min(total, start + BLOCK_QUERIES);
      const own = sums.subarray(width * start, width * end);
      kernel.scope(() => {
        const lists = triples.map((list) => kernel.copyIn(list.subarray(3 * start, 3 * end)));
        const copy = kernel.copyIn(own);
        add(end - start, copy, lists);
        own.set(kernel.view(Float64Array, copy, own.length));
      });
    }
  }

  /** Adds the points within `radius` of each of `centres` to its `BallSum`. */
  addBalls(centres: Float64Array, radius: number, sums: Float64Array): void {
    this.#inBlocks(sums, [centres], (count, into, [queries]) =>
      this.#kernel.loops.addBalls(this.#root, queries, count, radius, into),
    );
  }

  /** Adds the points in each cylinder to its `CylinderSum`. One whose axis is NaN stays empty. */
  addCylinders(
    centres: Float64Array,
    axes: Float64Array,
    radius: number,
    halfLength: number,
    sums: Float64Array,
  ): void {
    this.#inBlocks(sums, [centres, axes], (count, into, [queries, along]) =>
      this.#kernel.loops.addCylinders(this.#root, queries, along, count, radius, halfLength, into),
    );
  }
}

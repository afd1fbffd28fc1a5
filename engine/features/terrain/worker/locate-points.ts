/** Finds the cell of each point of a part, and lists the points by block. */
import { BLOCK_CELLS, blockKeyOf } from '../model/cells.ts';
import type { CellSize } from '../model/cells.ts';
import type { Kernel } from './kernel.ts';
import type { PartPoints } from './part-points.ts';

/** `kernels/terrain/points.ts` describes the arrays. */
export interface LocatedPoints {
  readonly located: Float32Array;
  readonly runs: Int32Array;
  readonly blocks: readonly { key: number; lastRun: number; points: number }[];
}

export const POINT_WORDS = 4;
const RUN_WORDS = 3;
const BLOCK_WORDS = 4;
const MAX_BLOCKS = 16384;
const [TOO_MANY_BLOCKS, TOO_FAR] = [-1, -2];

/** What `locatePoints` takes of the kernel's memory. */
export const bytesToLocate = ({ count, places }: PartPoints): number =>
  count * (places.stride + 1 + 4 * (POINT_WORDS + RUN_WORDS));

/** Leaves out the points that are `skipped`. Undefined if they touch too many blocks. */
export function locatePoints(
  kernel: Kernel,
  { count, places }: PartPoints,
  size: CellSize,
  skipped: Uint8Array | undefined,
): LocatedPoints | undefined {
  const located = kernel.take(Float32Array, POINT_WORDS * count);
  const runs = kernel.take(Int32Array, RUN_WORDS * count);
  return kernel.scope(() => {
    const frame = [...places.scale, ...places.offset, size.x, size.y, size.heightFactor];
    const words = kernel.take(Int32Array, BLOCK_WORDS * MAX_BLOCKS);
    const found = kernel.call(
      'locatePoints',
      kernel.copyOf(Uint8Array, places.bytes),
      count,
      places.stride,
      Number(places.isWide),
      kernel.copyOf(Float64Array, frame),
      skipped ? kernel.copyOf(Uint8Array, skipped) : kernel.take(Uint8Array, count).fill(0),
      located,
      runs,
      words,
      kernel.take(Int32Array, 2 * MAX_BLOCKS).fill(0),
      MAX_BLOCKS,
    );
    if (found === TOO_FAR)
      throw new RangeError('its coordinates are too large for cells of this size');
    if (found === TOO_MANY_BLOCKS) return undefined;
    const blocks = Array.from({ length: found }, (_, index) => {
      const [column, row, lastRun, points] = words.subarray(BLOCK_WORDS * index);
      return { key: blockKeyOf(BLOCK_CELLS * column, BLOCK_CELLS * row), lastRun, points };
    });
    return { located, runs, blocks };
  });
}

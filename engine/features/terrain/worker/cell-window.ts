/** A rectangle of cells in the kernel's memory, each of which holds at most one point. */
import type { CellRect, Reduction } from '../model/cells.ts';
import type { Kernel } from './kernel.ts';

/** Row by row, from the south. `x` and `y` are a point's place in its cell, from 0 to 1. */
export interface CellWindow extends CellRect {
  readonly kernel: Kernel;
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** NaN where a cell is empty. */
  readonly z: Float32Array;
  /** How many points each cell stands for. */
  readonly counts: Float32Array;
}

/** The height that wins has the least product with this. */
export const SIGN_OF: Record<Reduction, number> = { lowest: 1, highest: -1, mean: 0 };

/** The kernel's functions work on this window from now on. */
export function emptyWindow(kernel: Kernel, rect: CellRect): CellWindow {
  const [x, y, z, counts] = [NaN, NaN, NaN, 0].map((value) =>
    kernel.take(Float32Array, rect.width * rect.height).fill(value),
  );
  kernel.call('useWindow', rect.width, rect.height, x, y, z, counts);
  return { ...rect, kernel, x, y, z, counts };
}

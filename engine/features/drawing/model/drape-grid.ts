/** The squares, seen from above, in each of which a draped drawing takes one height of the scans. */
import type { Box } from '../../../base/box.ts';

export interface DrapeGrid {
  /** Where both the drawing and a scan are, in true scene coordinates. Heights play no part. */
  readonly area: Box;
  readonly cellSize: number;
}

/** The side of the coarse map that tells which nodes of a scan lie under the drawing. */
export const COVER_CELLS = 256;

/** NaN outside the area. */
export function cellAt({ area: { min, max }, cellSize }: DrapeGrid, x: number, y: number): number {
  if (!(x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1])) return NaN;
  const columns = Math.floor((max[0] - min[0]) / cellSize) + 1;
  return Math.floor((y - min[1]) / cellSize) * columns + Math.floor((x - min[0]) / cellSize);
}

/** The index of `cell` in ascending `cells`, or -1. */
export function indexOfCell(cells: Float64Array, cell: number): number {
  let [low, high] = [0, cells.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cells[middle] < cell) low = middle + 1;
    else high = middle;
  }
  return cells[low] === cell ? low : -1;
}

/** The column (axis 0) or the row (axis 1) of the coarse map that is nearest to a coordinate. */
export function coverIndex({ area: { min, max } }: DrapeGrid, axis: 0 | 1, value: number): number {
  const share = (value - min[axis]) / (max[axis] - min[axis]) || 0;
  return Math.max(0, Math.min(COVER_CELLS - 1, Math.floor(share * COVER_CELLS)));
}

export function covers(grid: DrapeGrid, cover: Uint8Array, { min, max }: Box): boolean {
  const [left, right] = [min[0] - grid.cellSize, max[0] + grid.cellSize].map((x) =>
    coverIndex(grid, 0, x),
  );
  const [low, high] = [min[1] - grid.cellSize, max[1] + grid.cellSize].map((y) =>
    coverIndex(grid, 1, y),
  );
  for (let row = low; row <= high; row++)
    if (cover.subarray(row * COVER_CELLS + left, row * COVER_CELLS + right + 1).includes(1))
      return true;
  return false;
}

/** Cutting a drawing's lines into short steps, and giving those the heights of the scans. */
import type { Box } from '../../../base/box.ts';
import { cellAt, COVER_CELLS, coverIndex, indexOfCell } from '../model/drape-grid.ts';
import type { DrapeGrid } from '../model/drape-grid.ts';
import type { PathShapes } from '../model/paths.ts';

/** Steps grow beyond the scans' spacing rather than add more vertices than this. */
const MAX_ADDED_VERTICES = 500_000;

export interface Samples {
  readonly shapes: PathShapes;
  readonly grid: DrapeGrid;
  /** Those that hold a vertex, in ascending order. */
  readonly cells: Float64Array;
  readonly cover: Uint8Array;
}

/** The shares of the segment from the position `at` to the next between which it is in the area. */
function partInside(positions: Float64Array, at: number, { min, max }: Box): [number, number] {
  let [from, to] = [0, 1];
  for (let axis = 0; axis < 2; axis++) {
    const start = positions[at + axis];
    const run = positions[at + 3 + axis] - start;
    if (run === 0 && (start < min[axis] || start > max[axis])) return [0, 0];
    if (run === 0) continue;
    const [a, b] = [(min[axis] - start) / run, (max[axis] - start) / run];
    [from, to] = [Math.max(from, Math.min(a, b)), Math.min(to, Math.max(a, b))];
  }
  return from < to ? [from, to] : [0, 0];
}

const planLength = (positions: Float64Array, at: number): number =>
  Math.hypot(positions[at + 3] - positions[at], positions[at + 4] - positions[at + 1]);

export function sampleShapes(
  { positions, starts }: PathShapes,
  area: Box,
  spacing: number,
): Samples {
  let length = 0;
  for (let path = 0; path + 1 < starts.length; path++) {
    for (let at = 3 * starts[path]; at + 3 < 3 * starts[path + 1]; at += 3) {
      const [from, to] = partInside(positions, at, area);
      length += (to - from) * planLength(positions, at);
    }
  }
  const grid = { area, cellSize: Math.max(spacing, length / MAX_ADDED_VERTICES) };

  const sampled: number[] = [];
  const sampledStarts = new Uint32Array(starts.length);
  for (let path = 0; path + 1 < starts.length; path++) {
    for (let at = 3 * starts[path]; at < 3 * starts[path + 1]; at += 3) {
      sampled.push(positions[at], positions[at + 1], positions[at + 2]);
      if (at + 3 === 3 * starts[path + 1]) break;
      const [from, to] = partInside(positions, at, area);
      const steps = Math.floor(((to - from) * planLength(positions, at)) / grid.cellSize);
      for (let step = 0.5; step < steps; step++) {
        const share = from + ((to - from) * step) / steps;
        for (let own = at; own < at + 3; own++)
          sampled.push(positions[own] + share * (positions[own + 3] - positions[own]));
      }
    }
    sampledStarts[path + 1] = sampled.length / 3;
  }

  const cells = new Set<number>();
  const cover = new Uint8Array(COVER_CELLS ** 2);
  for (let at = 0; at < sampled.length; at += 3) {
    const [x, y] = [sampled[at], sampled[at + 1]];
    const cell = cellAt(grid, x, y);
    if (Number.isNaN(cell)) continue;
    cells.add(cell);
    cover[coverIndex(grid, 1, y) * COVER_CELLS + coverIndex(grid, 0, x)] = 1;
  }
  const shapes = { positions: Float64Array.from(sampled), starts: sampledStarts };
  return { shapes, grid, cells: Float64Array.from(cells).sort(), cover };
}

/** For each of `cells` that holds a point: its index, and the lowest or the highest height in it. */
export function heightsInCells(
  positions: Float64Array,
  causes: Uint8Array | undefined,
  { grid, cells }: Pick<Samples, 'grid' | 'cells'>,
  highest: boolean,
): Map<number, number> {
  const heights = new Map<number, number>();
  const choose = highest ? Math.max : Math.min;
  for (let at = 0; at < positions.length; at += 3) {
    const index = indexOfCell(cells, cellAt(grid, positions[at], positions[at + 1]));
    const height = positions[at + 2];
    if (index >= 0 && !causes?.[at / 3])
      heights.set(index, choose(heights.get(index) ?? height, height));
  }
  return heights;
}

/**
 * Sets every height of the samples. `heights` is NaN for a cell with no point. A line runs straight
 * across such gaps, and level beyond its last point. One with none lies at the median height.
 */
export function applyHeights(
  { shapes, grid, cells }: Omit<Samples, 'cover'>,
  heights: Float64Array,
): void {
  const { positions, starts } = shapes;
  const found = heights.filter((height) => !Number.isNaN(height)).sort();
  const median = found[found.length >> 1];
  for (let path = 0; path + 1 < starts.length; path++) {
    const [first, end] = [3 * starts[path], 3 * starts[path + 1]];
    let known: number | undefined;
    for (let at = first; at < end; at += 3) {
      const height = heights[indexOfCell(cells, cellAt(grid, positions[at], positions[at + 1]))];
      if (!Number.isFinite(height)) continue;
      const before = known === undefined ? height : positions[known + 2];
      const start = known ?? first;
      let [gap, along] = [0, 0];
      for (let own = start; own < at; own += 3) gap += planLength(positions, own);
      for (let own = start; own < at; own += 3) {
        positions[own + 2] = before + (height - before) * (along / gap || 0);
        along += planLength(positions, own);
      }
      positions[at + 2] = height;
      known = at;
    }
    const last = known === undefined ? median : positions[known + 2];
    for (let own = known ?? first; own < end; own += 3) positions[own + 2] = last;
  }
}

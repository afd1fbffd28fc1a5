/**
 * Heights at the centres of cells, from one point a cell. Where points are dense, a plane through
 * the neighbours gives them; elsewhere, a Delaunay triangulation. A cell's height depends only on
 * the points within the largest gap of it, so windows that overlap by as much agree.
 */
import Delaunator from 'delaunator';
import type { CellWindow } from './cell-window.ts';

/** In cells. Points on a lattice have many triangulations, and a nudge makes all windows pick one. */
const NUDGE = 1e-3;

function nudgeOf(column: number, row: number): number {
  const mixed = Math.imul(Math.imul(column, 0x9e3779b1) ^ row, 0x85ebca6b);
  return (NUDGE * Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35)) / 2 ** 31;
}

/** The points in and around the gaps, with the centre of cell (0, 0) as the origin. */
function gapVertices(
  { kernel, left, bottom, width, x, y, z }: CellWindow,
  heights: Float32Array,
): { places: Float64Array; levels: Float32Array } {
  const cells = kernel.take(Int32Array, z.length);
  const count = kernel.call('gapCells', z, heights, cells);
  const [places, levels] = [new Float64Array(2 * count), new Float32Array(count)];
  for (let i = 0; i < count; i++) {
    const at = cells[i];
    const column = at % width;
    const row = (at - column) / width;
    const hasPoint = z[at] === z[at];
    places[2 * i] = column + (hasPoint ? x[at] - 0.5 : 0) + nudgeOf(left + column, bottom + row);
    places[2 * i + 1] =
      row + (hasPoint ? y[at] - 0.5 : 0) + nudgeOf(bottom + row, ~(left + column));
    levels[i] = hasPoint ? z[at] : heights[at];
  }
  return { places, levels };
}

function fillGaps(window: CellWindow, heights: Float32Array, gapCells: number): void {
  const { places, levels } = window.kernel.scope(() => gapVertices(window, heights));
  if (levels.length < 3) return;
  const { triangles } = new Delaunator(places);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const a = triangles[corner];
    const b = triangles[corner + 1];
    const c = triangles[corner + 2];
    const ax = places[2 * a];
    const ay = places[2 * a + 1];
    const bx = places[2 * b] - ax;
    const by = places[2 * b + 1] - ay;
    const cx = places[2 * c] - ax;
    const cy = places[2 * c + 1] - ay;
    const area = bx * cy - by * cx;
    const sides = (bx * bx + by * by) * (cx * cx + cy * cy) * ((bx - cx) ** 2 + (by - cy) ** 2);
    // The circle through the corners holds no point, so its diameter is the width of the gap.
    if (!(sides <= (gapCells * area) ** 2)) continue;
    const slopeX = ((levels[b] - levels[a]) * cy - (levels[c] - levels[a]) * by) / area;
    const slopeY = ((levels[c] - levels[a]) * bx - (levels[b] - levels[a]) * cx) / area;
    const top = ay + Math.max(0, by, cy);
    for (let row = Math.ceil(ay + Math.min(0, by, cy)); row <= top; row++) {
      const y = row - ay;
      let from = Infinity;
      let to = -Infinity;
      for (let side = 0; side < 3; side++) {
        const x0 = side === 2 ? bx : 0;
        const y0 = side === 2 ? by : 0;
        const x1 = side === 0 ? bx : cx;
        const y1 = side === 0 ? by : cy;
        if (y0 === y1 || (y - y0) * (y - y1) > 0) continue;
        const crossing = x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
        if (crossing < from) from = crossing;
        if (crossing > to) to = crossing;
      }
      for (let column = Math.ceil(ax + from - 1e-9); column <= ax + to + 1e-9; column++) {
        const at = row * window.width + column;
        if (heights[at] === heights[at]) continue;
        heights[at] = levels[a] + slopeX * (column - ax) + slopeY * y;
      }
    }
  }
}

/** Fills `heights`, with NaN in gaps wider than `gapCells`. The window's outermost cells must be empty. */
export function interpolate(window: CellWindow, gapCells: number, heights: Float32Array): void {
  const { kernel, z } = window;
  kernel.call('denseHeights', z, heights);
  fillGaps(window, heights, gapCells);
  for (let at = 0; at < z.length; at++) if (heights[at] !== heights[at]) heights[at] = z[at];
}

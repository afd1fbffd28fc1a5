/** Marching squares over the centres of one tile's cells. Higher ground lies to a line's left. */
import type { CellRect } from '../model/cells.ts';

export interface ContourPiece {
  /** Its height is this many intervals. */
  readonly level: number;
  /** x, y pairs, in cells. A ring ends where it starts. */
  readonly places: Float64Array;
  /** Names of the edges between cells that it starts and ends on, the same in every tile. */
  readonly start: string;
  readonly end: string;
}

const MAX_SEGMENTS = 8e6;

/** For each level, pairs of edges. Edge 2n leads east from cell n, and edge 2n + 1 north. */
function segmentsOf(levels: Float64Array, { width, height }: CellRect): Map<number, number[]> {
  const segments = new Map<number, number[]>();
  let count = 0;
  for (let at = 0; at < width * (height - 1); at++) {
    if (Number.isNaN(levels[at])) continue;
    const [a, b, c, d] = [levels[at], levels[at + 1], levels[at + width + 1], levels[at + width]];
    const [first, last] = [Math.floor(Math.min(a, b, c, d)) + 1, Math.max(a, b, c, d)];
    if (!(first <= last) || at % width === width - 1) continue;
    if ((count += last - first + 1) > MAX_SEGMENTS) {
      throw new RangeError('the interval is too small for heights that vary so much');
    }
    // Corners and edges run anticlockwise from the south-west.
    const corners = [a, b, c, d, a];
    const edges = [2 * at, 2 * at + 3, 2 * (at + width), 2 * at + 1];
    for (let level = first; level <= last; level++) {
      if (!segments.has(level)) segments.set(level, []);
      // In a saddle, the height of the middle decides which edges are joined.
      const turn = (a + b + c + d) / 4 >= level ? 1 : 3;
      for (let side = 0; side < 4; side++) {
        if (!(corners[side] >= level && corners[side + 1] < level)) continue;
        let exit = side;
        do exit = (exit + turn) % 4;
        while (!(corners[exit] < level && corners[exit + 1] >= level));
        segments.get(level)!.push(edges[side], edges[exit]);
      }
    }
  }
  return segments;
}

export function traceContours(
  heights: Float32Array,
  rect: CellRect,
  interval: number,
): ContourPiece[] {
  const { left, bottom, width } = rect;
  const levels = new Float64Array(heights.length);
  for (let at = 0; at < levels.length; at++) levels[at] = heights[at] / interval;
  const next = new Int32Array(2 * levels.length).fill(-1);
  const isEntered = new Uint8Array(next.length);
  const columnOf = (edge: number): number => left + ((edge >> 1) % width);
  const rowOf = (edge: number): number => bottom + Math.floor((edge >> 1) / width);
  const pieces: ContourPiece[] = [];

  function follow(level: number, first: number): void {
    const places: number[] = [];
    let last = first;
    for (let edge = first; edge >= 0; edge = next[last], next[last] = -1) {
      const [at, isNorth] = [edge >> 1, edge & 1];
      const share = (level - levels[at]) / (levels[at + (isNorth ? width : 1)] - levels[at]);
      places.push(
        columnOf(edge) + 0.5 + (1 - isNorth) * share,
        rowOf(edge) + 0.5 + isNorth * share,
      );
      isEntered[(last = edge)] = 0;
    }
    const [start, end] = [first, last].map(
      (own) => `${[level, columnOf(own), rowOf(own), own & 1]}`,
    );
    pieces.push({ level, places: Float64Array.from(places), start, end });
  }

  for (const [level, edges] of segmentsOf(levels, rect)) {
    for (let i = 0; i < edges.length; i += 2) isEntered[(next[edges[i]] = edges[i + 1])] = 1;
    // Open lines first, from their starts. What is left are rings.
    for (const isRing of [0, 1]) {
      for (let i = 0; i < edges.length; i += 2) {
        if (next[edges[i]] >= 0 && isEntered[edges[i]] === isRing) follow(level, edges[i]);
      }
    }
  }
  return pieces;
}

/** The window of cells that is being worked on, and the reduction of points to one for each cell. */
import { Floats, Ints } from '../values';
import { BLOCK_CELLS, BLOCK_SHIFT, POINT_WORDS } from './points';

/** See `CellBlock` in the engine. */
const RECORD_FLOATS = 5;

export let width = 0;
export let length = 0;
export let xs = changetype<Floats>(0);
export let ys = changetype<Floats>(0);
export let zs = changetype<Floats>(0);
export let counts = changetype<Floats>(0);

/** Takes the members of a `CellWindow`, for all calls that follow. */
export function useWindow(
  columns: i32,
  rows: i32,
  x: Floats,
  y: Floats,
  z: Floats,
  points: Floats,
): void {
  width = columns;
  length = columns * rows;
  xs = x;
  ys = y;
  zs = z;
  counts = points;
}

/** A class, because only a method can be marked for inlining. */
class Cell {
  /**
   * The height that wins has the least product with `sign`; with 0, the cell takes the mean. Of equal
   * heights the same one wins in any order, so that a file's order changes nothing.
   */
  @inline
  static add(at: i32, sign: f32, count: f32, x: f32, y: f32, z: f32): void {
    const before = counts[at];
    counts[at] = before + count;
    if (before > 0 && sign == 0) {
      const share = count / (before + count);
      x = xs[at] + share * (x - xs[at]);
      y = ys[at] + share * (y - ys[at]);
      z = zs[at] + share * (z - zs[at]);
    } else if (before > 0) {
      let lead = sign * (zs[at] - z);
      if (lead == 0) lead = xs[at] != x ? xs[at] - x : ys[at] - y;
      if (!(lead > 0)) return;
    }
    xs[at] = x;
    ys[at] = y;
    zs[at] = z;
  }
}

/**
 * Writes a record for each cell of a block that has points, and returns their number. The window is
 * one empty block, before and after. `bounds` gets the least and greatest column, and then row.
 */
export function reduceBlock(
  located: Floats,
  runs: Ints,
  lastRun: i32,
  sign: f32,
  filled: Ints,
  records: Floats,
  bounds: Ints,
): i32 {
  let count = 0;
  for (let run = lastRun; run >= 0; run = runs[run + 2]) {
    const end = POINT_WORDS * runs[run + 1];
    for (let from = POINT_WORDS * runs[run]; from < end; from += POINT_WORDS) {
      const at = changetype<Ints>(located)[from];
      if (at < 0) continue;
      filled[count] = at;
      count += i32(counts[at] == 0);
      Cell.add(at, sign, 1, located[from + 1], located[from + 2], located[from + 3]);
    }
  }
  bounds.setVector(0, i32x4(BLOCK_CELLS, 0, BLOCK_CELLS, 0));
  for (let i = 0, to = 0; i < count; i++, to += RECORD_FLOATS) {
    const at = filled[i];
    records[to] = <f32>at;
    records.setVector(to + 1, f32x4(counts[at], xs[at], ys[at], zs[at]));
    counts[at] = 0;
    bounds[0] = min(bounds[0], at & (BLOCK_CELLS - 1));
    bounds[1] = max(bounds[1], at & (BLOCK_CELLS - 1));
    bounds[2] = min(bounds[2], at >> BLOCK_SHIFT);
    bounds[3] = max(bounds[3], at >> BLOCK_SHIFT);
  }
  return count;
}

/** Adds the records of a block that starts at cell `west`, `south`, but for those in the border. */
export function mergeRecords(
  records: Floats,
  count: i32,
  west: i32,
  south: i32,
  border: i32,
  sign: f32,
): void {
  const right = width - border;
  const top = length / width - border;
  for (let from = 0; from < RECORD_FLOATS * count; from += RECORD_FLOATS) {
    const cell = <i32>records[from];
    const column = west + (cell & (BLOCK_CELLS - 1));
    const row = south + (cell >> BLOCK_SHIFT);
    if (column < border || column >= right || row < border || row >= top) continue;
    const at = row * width + column;
    Cell.add(at, sign, records[from + 1], records[from + 2], records[from + 3], records[from + 4]);
  }
}

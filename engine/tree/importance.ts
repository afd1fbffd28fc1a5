/**
 * Ranks points so that the first few of any number are spread evenly in space.
 *
 * Along a Z-order curve, the first point of a cell stands for that cell. A point's level is the
 * largest cell that it is first in, so all points above a level form an even grid sample,
 * however dense or sparse the scan is there.
 */
import { TOP_LEVEL } from '../formats/levels.ts';
import { reverseBits } from './kd-planes.ts';
import { mortonSort } from './morton-sort.ts';
import type { PositionRows, SortArrays } from './morton-sort.ts';

/** A level is dealt out in this many hands, each of which covers all of space. */
const HAND_BITS = 5;
const HANDS = 1 << HAND_BITS;
const HAND_ORDER = Uint8Array.from({ length: HANDS }, (_, hand) => reverseBits(hand, HAND_BITS));

/** This many points in one cell get a finer grid of their own, as beside a far outlier. */
const CROWDED_CELL = 128;

/** A cell of nine surface points is about three spacings wide; that is five levels. */
const WINDOW = 8;
const WINDOW_LEVELS = 5;

export const levelOfRank = (rank: number): number => TOP_LEVEL - (rank >> HAND_BITS);

/** Parallel to the sorted `order`. */
export interface Importance extends SortArrays {
  /** Lower is more important. */
  readonly ranks: Uint16Array;
  readonly spacingLevels: Uint8Array;
}

function slice(all: Importance, start: number, end: number): Importance {
  const entries = Object.entries(all).map(([name, array]) => [name, array.subarray(start, end)]);
  return Object.fromEntries(entries) as Importance;
}

/** Ranks every point but the first. Returns the crowded cells as start and end pairs. */
function assignRanks({ keys, ranks }: Importance, levels: Uint8Array, dealt: Int32Array): number[] {
  const crowded: number[] = [];
  for (let i = 1; i < keys.length; i++) {
    const level = levels[Math.clz32(keys[i] ^ keys[i - 1])];
    ranks[i] = ((TOP_LEVEL - level) << HAND_BITS) | HAND_ORDER[dealt[level]++ & (HANDS - 1)];
  }
  for (let i = 0; i + CROWDED_CELL < keys.length; i += CROWDED_CELL) {
    const key = keys[i];
    if (keys[i + CROWDED_CELL] !== key) continue;
    let start = i;
    while (start > 0 && keys[start - 1] === key) start--;
    while (i + 1 < keys.length && keys[i + 1] === key) i++;
    crowded.push(start, i + 1);
  }
  return crowded;
}

/** The lesser of two keys, without a branch to mispredict. */
const least = (a: number, b: number): number => b ^ ((a ^ b) & ((a - b) >> 31));

/** Estimates local spacing from the smallest cell that holds a point and eight neighbours. */
function assignSpacing({ keys, spacingLevels }: Importance, levels: Uint8Array): void {
  const last = keys.length - 1;
  const half = WINDOW / 2;
  const spacings = levels.map((level) => Math.max(0, level - WINDOW_LEVELS));
  const atEnd = (i: number): number => {
    const start = Math.max(0, Math.min(i - half, last - WINDOW));
    return spacings[Math.clz32(keys[start] ^ keys[Math.min(last, start + WINDOW)])];
  };
  for (let i = 0; i < WINDOW && i <= last; i++) {
    spacingLevels[i] = atEnd(i);
    spacingLevels[last - i] = atEnd(last - i);
  }
  for (let i = WINDOW; i <= last - WINDOW; i++) {
    const key = keys[i];
    const before = keys[i - WINDOW] ^ key;
    const around = keys[i - half] ^ keys[i + half];
    const after = keys[i + WINDOW] ^ key;
    spacingLevels[i] = spacings[Math.clz32(least(least(before, around), after))];
  }
}

function rank(rows: PositionRows, part: Importance, dealt: Int32Array): void {
  const levels = mortonSort(rows, part);
  if (!levels) {
    // Copies of one point add nothing to a picture, so they come last.
    for (let i = 1; i < part.ranks.length; i++) {
      part.ranks[i] = (TOP_LEVEL << HAND_BITS) | HAND_ORDER[i & (HANDS - 1)];
    }
    return void part.spacingLevels.fill(0);
  }
  const crowded = assignRanks(part, levels, dealt);
  assignSpacing(part, levels);
  for (let at = 0; at < crowded.length; at += 2) {
    rank(rows, slice(part, crowded[at], crowded[at + 1]), dealt);
  }
}

/** Sorts the rows into `importance.order`, and gives each a rank and a spacing. */
export function rankPoints(rows: PositionRows, importance: Importance): void {
  const { order, ranks } = importance;
  for (let i = 0; i < order.length; i++) order[i] = i;
  rank(rows, importance, new Int32Array(TOP_LEVEL + 1));
  let best = ranks.length > 1 ? ranks[1] : 0;
  for (let i = 2; i < ranks.length; i++) if (ranks[i] < best) best = ranks[i];
  ranks[0] = Math.max(0, best - HANDS);
}

import type { RangeNotes } from '../../../formats/range-notes.ts';
import type { LeftOut } from '../../../formats/unmeasured.ts';

/** Of the finite values. */
export interface Tally {
  count: number;
  min: number;
  max: number;
  mean: number;
}

export interface Tallies {
  positions: Tally[];
  attributes: Map<string, Tally>;
  leftOut?: LeftOut;
  missingValues: Map<string, number>;
  noDataHeights: Set<number>;
  notes?: RangeNotes;
}

export function mergeTallies(a: Tally | undefined, b: Tally): Tally {
  if (!a?.count) return b;
  const count = a.count + b.count;
  const mean = a.mean + ((b.mean - a.mean) * b.count) / count;
  return { count, min: Math.min(a.min, b.min), max: Math.max(a.max, b.max), mean };
}

/** The tally of the same values after a scale and an offset. */
export function scaledTally({ count, min, max, mean }: Tally, scale = 1, offset = 0): Tally {
  const [low, high] = [min * scale + offset, max * scale + offset];
  return { count, min: Math.min(low, high), max: Math.max(low, high), mean: mean * scale + offset };
}

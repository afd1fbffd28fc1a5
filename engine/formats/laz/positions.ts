/** How versions 2 and later predict x, y and z, in legacy and extended points alike. */
import { newDifferenceModel } from './models.ts';
import type { DifferenceModel } from './models.ts';
import { readDifference } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';

export interface PositionState {
  readonly x: DifferenceModel;
  readonly y: DifferenceModel;
  readonly z: DifferenceModel;
  /** For each kind of return, a running median of the steps in x and one of those in y. */
  readonly medians: Int32Array;
  /** The latest z for each distance from the last return of a pulse. */
  readonly heights: Int32Array;
}

/** Five sorted values, then whether the next one pushes out the lowest rather than the highest. */
const MEDIAN_SLOTS = 6;

export const newPositionState = (height: number): PositionState => ({
  x: newDifferenceModel(32, 2),
  y: newDifferenceModel(32, 22),
  z: newDifferenceModel(32, 20),
  medians: new Int32Array(16 * 2 * MEDIAN_SLOTS),
  heights: new Int32Array(8).fill(height),
});

function addToMedian(medians: Int32Array, at: number, value: number): void {
  const middle = medians[at + 2];
  if (medians[at + 5] === 0) {
    let to = at + 4;
    for (; to > at && medians[to - 1] > value; to--) medians[to] = medians[to - 1];
    medians[to] = value;
    medians[at + 5] = +(value >= middle);
  } else {
    let to = at;
    for (; to < at + 4 && medians[to + 1] < value; to++) medians[to] = medians[to + 1];
    medians[to] = value;
    medians[at + 5] = +(value > middle);
  }
}

/** `single` is 1 for the only return of a pulse, and otherwise 0. */
export function readXy(
  stream: Stream,
  { x, y, medians }: PositionState,
  record: DataView,
  kind: number,
  single: number,
): void {
  const at = 2 * MEDIAN_SLOTS * kind;
  const stepX = (medians[at + 2] + readDifference(stream, x, single)) | 0;
  const context = single + Math.min(x.latestLength & ~1, 20);
  const stepY = (medians[at + MEDIAN_SLOTS + 2] + readDifference(stream, y, context)) | 0;
  addToMedian(medians, at, stepX);
  addToMedian(medians, at + MEDIAN_SLOTS, stepY);
  record.setInt32(0, record.getInt32(0, true) + stepX, true);
  record.setInt32(4, record.getInt32(4, true) + stepY, true);
}

export function readZ(
  stream: Stream,
  { x, y, z, heights }: PositionState,
  record: DataView,
  level: number,
  single: number,
): void {
  const context = single + Math.min(((x.latestLength + y.latestLength) >> 1) & ~1, 18);
  heights[level] += readDifference(stream, z, context);
  record.setInt32(8, heights[level], true);
}

/** Item version 1, which the first releases of LASzip wrote. */
import { LegacyField } from './legacy-point.ts';
import { newDifferenceModel, newModel, newModelSet } from './models.ts';
import type { DifferenceModel, ModelSet, SymbolModel } from './models.ts';
import { readBits, readDifference, readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo16, addTo32, addTo64, addTo8, readSuccessor } from './record-fields.ts';

export interface OldPointState {
  readonly axes: readonly DifferenceModel[];
  /** The latest three steps in x, then those in y. */
  readonly steps: Int32Array;
  oldest: number;
  readonly changed: SymbolModel;
  readonly intensity: DifferenceModel;
  readonly angle: DifferenceModel;
  readonly source: DifferenceModel;
  /** For the returns, the class and the user data. */
  readonly successors: readonly ModelSet[];
}

export const newOldPointState = (): OldPointState => ({
  axes: [1, 20, 20].map((contexts) => newDifferenceModel(32, contexts)),
  steps: new Int32Array(6),
  oldest: 0,
  changed: newModel(64),
  intensity: newDifferenceModel(16),
  angle: newDifferenceModel(8, 2),
  source: newDifferenceModel(16),
  successors: [256, 256, 256].map(newModelSet),
});

const medianOf = (a: number, b: number, c: number): number =>
  Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

export function readOldPoint(stream: Stream, state: OldPointState, record: DataView): void {
  const { axes, steps, successors } = state;
  for (let axis = 0; axis < 2; axis++) {
    const at = 3 * axis;
    const context = axis === 0 ? 0 : Math.min(axes[0].latestLength, 19);
    const predicted = medianOf(steps[at], steps[at + 1], steps[at + 2]);
    steps[at + state.oldest] = predicted + readDifference(stream, axes[axis], context);
    addTo32(record, 4 * axis, steps[at + state.oldest]);
  }
  state.oldest = (state.oldest + 1) % 3;
  const length = (axes[0].latestLength + axes[1].latestLength) >> 1;
  addTo32(record, 8, readDifference(stream, axes[2], Math.min(length, 19)));

  const { INTENSITY, RETURNS, CLASS, ANGLE, USER, SOURCE } = LegacyField;
  const changes = readSymbol(stream, state.changed);
  if (changes & 32) addTo16(record, INTENSITY, readDifference(stream, state.intensity, 0));
  if (changes & 16) readSuccessor(stream, successors[0], record, RETURNS);
  if (changes & 8) readSuccessor(stream, successors[1], record, CLASS);
  if (changes & 4) addTo8(record, ANGLE, readDifference(stream, state.angle, +(length < 3)));
  if (changes & 2) readSuccessor(stream, successors[2], record, USER);
  if (changes & 1) addTo16(record, SOURCE, readDifference(stream, state.source, 0));
}

export interface OldTimeState {
  readonly withStep: SymbolModel;
  readonly withoutStep: SymbolModel;
  readonly difference: DifferenceModel;
  step: number;
  misses: number;
}

const LARGEST_MULTIPLE = 509;

export const newOldTimeState = (): OldTimeState => ({
  withStep: newModel(LARGEST_MULTIPLE + 3),
  withoutStep: newModel(3),
  difference: newDifferenceModel(32, 6),
  step: 0,
  misses: 0,
});

function readMultiple(stream: Stream, state: OldTimeState, multiple: number): number {
  const context = multiple < 2 ? 2 - multiple : 3 + +(multiple >= 10) + +(multiple >= 50);
  const predicted = multiple === 0 ? (state.step / 4) | 0 : Math.imul(multiple, state.step);
  const step = (predicted + readDifference(stream, state.difference, context)) | 0;
  const farOff = multiple === 0 || multiple === LARGEST_MULTIPLE;
  if (multiple === 1 || (farOff && ++state.misses > 3)) {
    state.step = step;
    state.misses = 0;
  }
  return step;
}

export function readOldTime(
  stream: Stream,
  state: OldTimeState,
  record: DataView,
  at: number,
): void {
  const hasStep = state.step !== 0;
  const code = readSymbol(stream, hasStep ? state.withStep : state.withoutStep);
  if (code === (hasStep ? LARGEST_MULTIPLE + 1 : 2)) {
    record.setInt32(at, readBits(stream, 32), true);
    record.setInt32(at + 4, readBits(stream, 32), true);
  } else if (hasStep && code <= LARGEST_MULTIPLE) {
    const step = readMultiple(stream, state, code);
    addTo64(record, at, step, step >> 31);
  } else if (!hasStep && code === 1) {
    state.step = readDifference(stream, state.difference, 0);
    addTo64(record, at, state.step, state.step >> 31);
  }
}

export interface OldColourState {
  readonly changed: SymbolModel;
  readonly bytes: DifferenceModel;
}

export const newOldColourState = (): OldColourState => ({
  changed: newModel(64),
  bytes: newDifferenceModel(8, 6),
});

export function readOldColour(
  stream: Stream,
  state: OldColourState,
  record: DataView,
  at: number,
): void {
  const changes = readSymbol(stream, state.changed);
  for (let byte = 0; byte < 6; byte++) {
    if (changes & (1 << byte)) addTo8(record, at + byte, readDifference(stream, state.bytes, byte));
  }
}

/**
 * GPS time, in item versions 2 and later. The bits of the double are treated as an integer that
 * grows by multiples of a usual step. Four sequences are followed, for interleaved flight lines.
 */
import { newDifferenceModel, newModel } from './models.ts';
import type { DifferenceModel, SymbolModel } from './models.ts';
import { BadCode, readBits, readDifference, readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo64 } from './record-fields.ts';

export interface TimeState {
  /** 1 if there is a code for "unchanged", which extended points say elsewhere; otherwise 0. */
  readonly unchangedCodes: number;
  readonly withStep: SymbolModel;
  readonly withoutStep: SymbolModel;
  readonly difference: DifferenceModel;
  /** The time at which each sequence was left. That of the current one is in the record. */
  readonly times: Int32Array;
  readonly steps: Int32Array;
  /** How often each step has been far off since it was last right. */
  readonly misses: Int32Array;
  current: number;
  newest: number;
}

const LARGEST_MULTIPLE = 500;
/** The codes after the largest multiple stand for -1 to -10; those from here on are no multiples. */
const MULTIPLE_CODES = 511;

export const newTimeState = (unchangedCodes: number): TimeState => ({
  unchangedCodes,
  withStep: newModel(MULTIPLE_CODES + unchangedCodes + 4),
  withoutStep: newModel(1 + unchangedCodes + 4),
  difference: newDifferenceModel(32, 9),
  times: new Int32Array(8),
  steps: new Int32Array(4),
  misses: new Int32Array(4),
  current: 0,
  newest: 0,
});

function contextOf(multiple: number): number {
  if (multiple === 0) return 7;
  if (multiple < 0) return multiple > -10 ? 5 : 6;
  if (multiple < 10) return multiple === 1 ? 1 : 2;
  return multiple < LARGEST_MULTIPLE ? 3 : 4;
}

function readMultiple(stream: Stream, state: TimeState, code: number): number {
  const { current, steps, misses } = state;
  const multiple = code <= LARGEST_MULTIPLE ? code : LARGEST_MULTIPLE - code;
  const context = contextOf(multiple);
  const predicted = Math.imul(multiple, steps[current]);
  const step = (predicted + readDifference(stream, state.difference, context)) | 0;
  if (multiple === 1) misses[current] = 0;
  if ((context === 4 || context >= 6) && ++misses[current] > 3) {
    steps[current] = step;
    misses[current] = 0;
  }
  return step;
}

/** Moves `by` sequences on, or starts a new one if that is 0. */
function changeSequence(
  stream: Stream,
  state: TimeState,
  record: DataView,
  at: number,
  by: number,
): void {
  const { times } = state;
  const high = record.getInt32(at + 4, true);
  times[2 * state.current] = record.getInt32(at, true);
  times[2 * state.current + 1] = high;
  const next = (by === 0 ? state.newest + 1 : state.current + by) & 3;
  state.current = next;
  if (by === 0) {
    state.newest = next;
    times[2 * next + 1] = high + readDifference(stream, state.difference, 8);
    times[2 * next] = readBits(stream, 32);
    state.steps[next] = state.misses[next] = 0;
  }
  record.setInt32(at, times[2 * next], true);
  record.setInt32(at + 4, times[2 * next + 1], true);
}

export function readTime(stream: Stream, state: TimeState, record: DataView, at: number): void {
  for (let tried = 0; tried < 4; tried++) {
    const { current, unchangedCodes } = state;
    let by: number;
    if (state.steps[current] === 0) {
      const code = readSymbol(stream, state.withoutStep) - unchangedCodes;
      if (code === 0) {
        const step = readDifference(stream, state.difference, 0);
        state.steps[current] = step;
        state.misses[current] = 0;
        addTo64(record, at, step, step >> 31);
      }
      by = code - 1;
    } else {
      const code = readSymbol(stream, state.withStep);
      if (code < MULTIPLE_CODES) {
        const step = readMultiple(stream, state, code);
        addTo64(record, at, step, step >> 31);
      }
      by = code - MULTIPLE_CODES - unchangedCodes;
    }
    if (by >= 0) changeSequence(stream, state, record, at, by);
    if (by <= 0) return;
  }
  throw new BadCode();
}

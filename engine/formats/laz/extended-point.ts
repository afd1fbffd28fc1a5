/** The first 30 bytes of point formats 6 to 10. Each group of fields is a stream of its own. */
import { newTimeState, readTime } from './gps-time.ts';
import type { TimeState } from './gps-time.ts';
import { modelIn, newDifferenceModel, newModel, newModelSet } from './models.ts';
import type { DifferenceModel, ModelSet, SymbolModel } from './models.ts';
import { newPositionState, readXy, readZ } from './positions.ts';
import type { PositionState } from './positions.ts';
import { readDifference, readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo16, cloneRecord } from './record-fields.ts';

export const EXTENDED_POINT_BYTES = 30;
export const EXTENDED_POINT_LAYERS = 9;

/** The streams of a chunk. A field that never changes has none. */
export type Layers = readonly (Stream | undefined)[];

const Layer = {
  XY: 0,
  Z: 1,
  CLASS: 2,
  FLAGS: 3,
  INTENSITY: 4,
  ANGLE: 5,
  USER: 6,
  SOURCE: 7,
  TIME: 8,
} as const;
const Field = {
  INTENSITY: 12,
  RETURNS: 14,
  FLAGS: 15,
  CLASS: 16,
  USER: 17,
  ANGLE: 18,
  SOURCE: 20,
  TIME: 22,
} as const;
const Changed = {
  RETURN_NUMBER: 3,
  RETURN_COUNT: 4,
  ANGLE: 8,
  TIME: 16,
  SOURCE: 32,
  CHANNEL: 64,
} as const;

/** A row for each number of returns, a digit for each return number. */
const RETURN_KINDS = Uint8Array.from(
  [
    '0123453445555555',
    '1013333333333333',
    '2124444444433333',
    '3345444444444444',
    '4344544444444444',
    '5344454444444444',
    '3344445444444444',
    '4344444544444444',
    '4344444454444444',
    '5344444445444444',
    '5344444444544444',
    '5334444444455444',
    '5334444444455544',
    '5334444444445554',
    '5334444444444555',
    '5334444444444455',
  ].join(''),
  Number,
);

/** Each scanner channel is predicted from its own latest point, with its own models. */
interface Channel {
  readonly record: DataView;
  /** Whether its latest point was a first return, a last return, and had a new time: a bit each. */
  history: number;
  readonly changes: ModelSet;
  readonly nextChannel: SymbolModel;
  readonly returnCounts: ModelSet;
  readonly returnNumbers: ModelSet;
  readonly returnSkip: SymbolModel;
  readonly position: PositionState;
  readonly classes: ModelSet;
  readonly flags: ModelSet;
  readonly users: ModelSet;
  readonly intensity: DifferenceModel;
  readonly intensities: Uint16Array;
  readonly angle: DifferenceModel;
  readonly source: DifferenceModel;
  readonly time: TimeState;
}

export interface ExtendedPointState {
  readonly channels: (Channel | undefined)[];
  current: number;
}

const historyOf = (returns: number): number =>
  +((returns & 15) === 1) + 2 * +((returns & 15) >= returns >> 4);

function newChannel(before: DataView, channel: number): Channel {
  const record = cloneRecord(before);
  record.setUint8(Field.FLAGS, (record.getUint8(Field.FLAGS) & 0xcf) | (channel << 4));
  return {
    record,
    history: historyOf(record.getUint8(Field.RETURNS)),
    changes: newModelSet(8),
    nextChannel: newModel(3),
    returnCounts: newModelSet(16),
    returnNumbers: newModelSet(16),
    returnSkip: newModel(13),
    position: newPositionState(record.getInt32(8, true)),
    classes: newModelSet(64),
    flags: newModelSet(64),
    users: newModelSet(64),
    intensity: newDifferenceModel(16, 4),
    intensities: new Uint16Array(8).fill(record.getUint16(Field.INTENSITY, true)),
    angle: newDifferenceModel(16, 2),
    source: newDifferenceModel(16),
    time: newTimeState(0),
  };
}

export function newExtendedPointState(first: DataView): ExtendedPointState {
  const current = (first.getUint8(Field.FLAGS) >> 4) & 3;
  const channels = [0, 1, 2, 3].map((channel) =>
    channel === current ? newChannel(first, channel) : undefined,
  );
  return { channels, current };
}

function readReturns(stream: Stream, channel: Channel, changes: number): void {
  const old = channel.record.getUint8(Field.RETURNS);
  let count = old >> 4;
  let number = old & 15;
  if (changes & Changed.RETURN_COUNT) {
    count = readSymbol(stream, modelIn(channel.returnCounts, count, 16));
  }
  const move = changes & Changed.RETURN_NUMBER;
  if (move < 3) number += move === 2 ? -1 : move;
  else if (!(changes & Changed.TIME)) number += 2 + readSymbol(stream, channel.returnSkip);
  else number = readSymbol(stream, modelIn(channel.returnNumbers, number, 16));
  channel.record.setUint8(Field.RETURNS, (count << 4) | (number & 15));
}

function readAttributes(layers: Layers, channel: Channel, changes: number): void {
  const { record, history } = channel;
  const newTime = history >> 2;
  let stream = layers[Layer.CLASS];
  if (stream) {
    const context = 2 * (record.getUint8(Field.CLASS) & 31) + +((history & 3) === 3);
    record.setUint8(Field.CLASS, readSymbol(stream, modelIn(channel.classes, context, 256)));
  }
  if ((stream = layers[Layer.FLAGS])) {
    // The two bits of the channel, in the middle of the byte, are left out.
    const old = record.getUint8(Field.FLAGS);
    const flags = readSymbol(stream, modelIn(channel.flags, ((old >> 2) & 48) | (old & 15), 64));
    record.setUint8(Field.FLAGS, ((flags & 48) << 2) | (old & 48) | (flags & 15));
  }
  if ((stream = layers[Layer.INTENSITY])) {
    const context = ((history & 1) << 1) | ((history >> 1) & 1);
    channel.intensities[history] += readDifference(stream, channel.intensity, context);
    record.setUint16(Field.INTENSITY, channel.intensities[history], true);
  }
  if (changes & Changed.ANGLE && (stream = layers[Layer.ANGLE])) {
    addTo16(record, Field.ANGLE, readDifference(stream, channel.angle, newTime));
  }
  if ((stream = layers[Layer.USER])) {
    const model = modelIn(channel.users, record.getUint8(Field.USER) >> 2, 256);
    record.setUint8(Field.USER, readSymbol(stream, model));
  }
  if (changes & Changed.SOURCE && (stream = layers[Layer.SOURCE])) {
    addTo16(record, Field.SOURCE, readDifference(stream, channel.source, 0));
  }
  if (newTime && (stream = layers[Layer.TIME])) readTime(stream, channel.time, record, Field.TIME);
}

/** Returns the record that holds the point. */
export function readExtendedPoint(layers: Layers, state: ExtendedPointState): DataView {
  const stream = layers[Layer.XY]!;
  let channel = state.channels[state.current]!;
  const changes = readSymbol(stream, modelIn(channel.changes, channel.history, 128));
  if (changes & Changed.CHANNEL) {
    state.current = (state.current + 1 + readSymbol(stream, channel.nextChannel)) & 3;
    channel = state.channels[state.current] ??= newChannel(channel.record, state.current);
  }
  if (changes & (Changed.RETURN_COUNT | Changed.RETURN_NUMBER)) {
    readReturns(stream, channel, changes);
  }

  const { record, position } = channel;
  const returns = record.getUint8(Field.RETURNS);
  const newTime = (changes >> 4) & 1;
  const single = +(returns >> 4 === 1);
  channel.history = historyOf(returns) + 4 * newTime;
  readXy(stream, position, record, 2 * RETURN_KINDS[returns] + newTime, single);
  const heights = layers[Layer.Z];
  if (heights) {
    readZ(
      heights,
      position,
      record,
      Math.min(Math.abs((returns >> 4) - (returns & 15)), 7),
      single,
    );
  }
  readAttributes(layers, channel, changes);
  return record;
}

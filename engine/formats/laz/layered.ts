/** Chunks of point formats 6 to 10: the point itself, and the tail of items that follow it. */
import type { Codec } from './codec.ts';
import { newColourModels, readColour, readInfrared } from './colour.ts';
import { EXTENDED_POINT_BYTES, EXTENDED_POINT_LAYERS } from './extended-point.ts';
import { newExtendedPointState, readExtendedPoint } from './extended-point.ts';
import type { ExtendedPointState, Layers } from './extended-point.ts';
import { modelIn, newModelSet } from './models.ts';
import type { ModelSet } from './models.ts';
import { readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo8, cloneRecord, copyToRow } from './record-fields.ts';
import { newWaveState, readWave } from './wave-packet.ts';
import type { WaveState } from './wave-packet.ts';

/** One for each scanner channel. */
interface Tail {
  readonly record: DataView;
  readonly colour: ModelSet;
  readonly infrared: ModelSet;
  readonly wave: WaveState;
  readonly extra: ModelSet;
}

export interface LayeredState {
  readonly point: ExtendedPointState;
  readonly tails: (Tail | undefined)[];
  currentTail: number;
  readonly beforeVersion4: boolean;
  readonly stride: number;
  /** Where each item lies in a record, or 0 if there is none. */
  readonly colourAt: number;
  readonly infraredAt: number;
  readonly waveAt: number;
  readonly extraAt: number;
}

const newTail = (before: DataView): Tail => ({
  record: cloneRecord(before),
  colour: newColourModels(),
  infrared: newColourModels(),
  wave: newWaveState(),
  extra: newModelSet(before.byteLength),
});

export function newLayeredState({ items, stride }: Codec, first: DataView): LayeredState {
  const point = newExtendedPointState(first);
  return {
    point,
    tails: point.channels.map((channel) => channel && newTail(first)),
    currentTail: point.current,
    beforeVersion4: items.point!.version < 4,
    stride,
    colourAt: items.colour?.byteOffset ?? 0,
    infraredAt: items.infrared?.byteOffset ?? 0,
    waveAt: items.wave?.byteOffset ?? 0,
    extraAt: items.extra?.byteOffset ?? 0,
  };
}

/**
 * Version 3 has two slips that its files depend on. The tail learns the channel only at a point
 * where it changes, and assumes 0 otherwise. And on returning to a channel it takes that channel's
 * models, but the record of the channel that it leaves.
 */
function readTail(layers: Layers, state: LayeredState, channelBefore: number): DataView {
  const { tails, beforeVersion4, extraAt } = state;
  const { current } = state.point;
  const channel = beforeVersion4 && current === channelBefore ? 0 : current;
  const left = tails[state.currentTail]!;
  const keepsRecord = beforeVersion4 && tails[channel] !== undefined;
  const tail = (tails[channel] ??= newTail(left.record));
  const { record } = keepsRecord ? left : tail;
  state.currentTail = channel;

  let layer = EXTENDED_POINT_LAYERS;
  let stream: Stream | undefined;
  if (state.colourAt && (stream = layers[layer++])) {
    readColour(stream, tail.colour, record, state.colourAt);
  }
  if (state.infraredAt && (stream = layers[layer++])) {
    readInfrared(stream, tail.infrared, record, state.infraredAt);
  }
  if (state.waveAt && (stream = layers[layer++])) readWave(stream, tail.wave, record, state.waveAt);
  for (let at = extraAt; layer < layers.length; at++) {
    stream = layers[layer++];
    if (stream) addTo8(record, at, readSymbol(stream, modelIn(tail.extra, at, 256)));
  }
  return record;
}

export function readLayeredRow(
  layers: Layers,
  state: LayeredState,
  rows: DataView,
  rowStart: number,
): void {
  const channelBefore = state.point.current;
  const point = readExtendedPoint(layers, state.point);
  if (state.stride > EXTENDED_POINT_BYTES) {
    const tail = readTail(layers, state, channelBefore);
    copyToRow(tail, EXTENDED_POINT_BYTES, state.stride, rows, rowStart);
  }
  copyToRow(point, 0, EXTENDED_POINT_BYTES, rows, rowStart);
}

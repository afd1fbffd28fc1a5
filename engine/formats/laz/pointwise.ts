/** Chunks of point formats 0 to 5: one stream, in which the items of each point take turns. */
import type { Codec, Item } from './codec.ts';
import { newColourModels, readColour } from './colour.ts';
import { newTimeState, readTime } from './gps-time.ts';
import type { TimeState } from './gps-time.ts';
import { newLegacyPointState, readLegacyPoint } from './legacy-point.ts';
import type { LegacyPointState } from './legacy-point.ts';
import { modelIn, newDifferenceModel, newModelSet } from './models.ts';
import type { DifferenceModel, ModelSet } from './models.ts';
import { readDifference, readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo8, copyToRow } from './record-fields.ts';
import { newOldColourState, newOldPointState, newOldTimeState } from './version-one.ts';
import { readOldColour, readOldPoint, readOldTime } from './version-one.ts';
import type { OldColourState, OldPointState, OldTimeState } from './version-one.ts';
import { newWaveState, readWave } from './wave-packet.ts';
import type { WaveState } from './wave-packet.ts';

export interface PointwiseState {
  readonly record: DataView;
  readonly timeAt: number;
  readonly colourAt: number;
  readonly waveAt: number;
  readonly extraAt: number;
  readonly stride: number;
  readonly point?: LegacyPointState;
  readonly time?: TimeState;
  readonly colour?: ModelSet;
  readonly wave?: WaveState;
  readonly extra?: ModelSet;
  readonly oldPoint?: OldPointState;
  readonly oldTime?: OldTimeState;
  readonly oldColour?: OldColourState;
  readonly oldExtra?: DifferenceModel;
}

export function newPointwiseState({ items, stride }: Codec, record: DataView): PointwiseState {
  const { point, time, colour, wave, extra } = items;
  const extraAt = extra?.byteOffset ?? stride;
  const inVersion = <T>(version: number, item: Item | undefined, make: () => T): T | undefined =>
    item?.version === version ? make() : undefined;
  return {
    record,
    timeAt: time?.byteOffset ?? 0,
    colourAt: colour?.byteOffset ?? 0,
    waveAt: wave?.byteOffset ?? 0,
    extraAt,
    stride,
    point: inVersion(2, point, newLegacyPointState),
    time: inVersion(2, time, () => newTimeState(1)),
    colour: inVersion(2, colour, newColourModels),
    wave: wave && newWaveState(),
    extra: inVersion(2, extra, () => newModelSet(stride - extraAt)),
    oldPoint: inVersion(1, point, newOldPointState),
    oldTime: inVersion(1, time, newOldTimeState),
    oldColour: inVersion(1, colour, newOldColourState),
    oldExtra: inVersion(1, extra, () => newDifferenceModel(8, stride - extraAt)),
  };
}

export function readPointwiseRow(
  stream: Stream,
  state: PointwiseState,
  rows: DataView,
  rowStart: number,
): void {
  const { record, extraAt, stride } = state;
  if (state.point) readLegacyPoint(stream, state.point, record);
  else readOldPoint(stream, state.oldPoint!, record);
  if (state.time) readTime(stream, state.time, record, state.timeAt);
  else if (state.oldTime) readOldTime(stream, state.oldTime, record, state.timeAt);
  if (state.colour) readColour(stream, state.colour, record, state.colourAt);
  else if (state.oldColour) readOldColour(stream, state.oldColour, record, state.colourAt);
  if (state.wave) readWave(stream, state.wave, record, state.waveAt);
  for (let byte = 0; byte < stride - extraAt; byte++) {
    const difference = state.extra
      ? readSymbol(stream, modelIn(state.extra, byte, 256))
      : readDifference(stream, state.oldExtra!, byte);
    addTo8(record, extraAt + byte, difference);
  }
  copyToRow(record, 0, stride, rows, rowStart);
}

/** Colour and near infrared, in item versions 2 and later. Low and high bytes are coded apart. */
import { modelIn, newModelSet } from './models.ts';
import type { ModelSet } from './models.ts';
import { readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo8 } from './record-fields.ts';

/** One model for each byte of the value, and this one for which of them have changed. */
const CHANGES = 6;
const NOT_GREY = 64;

export const newColourModels = (): ModelSet => newModelSet(CHANGES + 1);

/** Updates one byte, which is expected to change by `trend`, and returns its change. */
function readByte(
  stream: Stream,
  models: ModelSet,
  record: DataView,
  at: number,
  byte: number,
  trend: number,
): number {
  const old = record.getUint8(at + byte);
  const predicted = Math.max(0, Math.min(255, old + trend));
  const value = (predicted + readSymbol(stream, modelIn(models, byte, 256))) & 255;
  record.setUint8(at + byte, value);
  return value - old;
}

export function readColour(stream: Stream, models: ModelSet, record: DataView, at: number): void {
  const changes = readSymbol(stream, modelIn(models, CHANGES, 128));
  const redLow = changes & 1 ? readByte(stream, models, record, at, 0, 0) : 0;
  const redHigh = changes & 2 ? readByte(stream, models, record, at, 1, 0) : 0;
  if (!(changes & NOT_GREY)) {
    const grey = record.getUint16(at, true);
    record.setUint16(at + 2, grey, true);
    record.setUint16(at + 4, grey, true);
    return;
  }
  for (let half = 0; half < 2; half++) {
    const red = half === 0 ? redLow : redHigh;
    const green = changes & (4 << half) ? readByte(stream, models, record, at, 2 + half, red) : 0;
    if (changes & (16 << half)) {
      readByte(stream, models, record, at, 4 + half, ((red + green) / 2) | 0);
    }
  }
}

export function readInfrared(stream: Stream, models: ModelSet, record: DataView, at: number): void {
  const changes = readSymbol(stream, modelIn(models, CHANGES, 4));
  if (changes & 1) addTo8(record, at, readSymbol(stream, modelIn(models, 0, 256)));
  if (changes & 2) addTo8(record, at + 1, readSymbol(stream, modelIn(models, 1, 256)));
}

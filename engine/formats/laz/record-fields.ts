/** Decoders keep the latest record, and turn it into the next one field by field. */
import { modelIn } from './models.ts';
import type { ModelSet } from './models.ts';
import { readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';

export const cloneRecord = (record: DataView): DataView => new DataView(record.buffer.slice(0));

export function addTo8(record: DataView, at: number, difference: number): void {
  record.setUint8(at, record.getUint8(at) + difference);
}

export function addTo16(record: DataView, at: number, difference: number): void {
  record.setUint16(at, record.getUint16(at, true) + difference, true);
}

export function addTo32(record: DataView, at: number, difference: number): void {
  record.setInt32(at, record.getInt32(at, true) + difference, true);
}

/** Adds `low`, taken as unsigned, and `high` times 2^32. */
export function addTo64(record: DataView, at: number, low: number, high: number): void {
  const sum = (record.getInt32(at, true) + low) | 0;
  record.setInt32(at, sum, true);
  addTo32(record, at + 4, high + +(sum >>> 0 < low >>> 0));
}

/** Replaces a byte whose old value chooses the model. */
export function readSuccessor(stream: Stream, set: ModelSet, record: DataView, at: number): void {
  record.setUint8(at, readSymbol(stream, modelIn(set, record.getUint8(at), 256)));
}

/** Copies bytes `from` to `to` of a record into a row, and up to three bytes before them. */
export function copyToRow(
  record: DataView,
  from: number,
  to: number,
  rows: DataView,
  rowStart: number,
): void {
  for (let at = from; at < to - 4; at += 4) {
    rows.setInt32(rowStart + at, record.getInt32(at, true), true);
  }
  rows.setInt32(rowStart + to - 4, record.getInt32(to - 4, true), true);
}

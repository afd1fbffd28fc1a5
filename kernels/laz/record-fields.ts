/** Decoders keep the latest record, and turn it into the next one field by field. */
import { ModelSet } from './models';
import { Stream } from './range-decoder';

export function addTo8(at: usize, difference: i32): void {
  store<u8>(at, load<u8>(at) + difference);
}

export function addTo16(at: usize, difference: i32): void {
  store<u16>(at, load<u16>(at) + difference);
}

export function addTo32(at: usize, difference: i32): void {
  store<i32>(at, load<i32>(at) + difference);
}

export function addTo64(at: usize, difference: i64): void {
  store<i64>(at, load<i64>(at) + difference);
}

/** Replaces a byte whose old value chooses the model. */
export function readSuccessor(stream: Stream, set: ModelSet, at: usize): void {
  store<u8>(at, stream.symbol(set.at(load<u8>(at), 256)));
}

/** Replaces eight bytes that were written with no model. */
export function readPlain64(stream: Stream, at: usize): void {
  store<i32>(at, stream.bits(32));
  store<i32>(at, stream.bits(32), 4);
}

/** Copies bytes `from` to `to` of a record into a row, and up to 15 bytes after them. */
export function copyToRow(record: usize, from: usize, to: usize, row: usize): void {
  for (let at = from; at < to; at += 16) v128.store(row + at, v128.load(record + at));
}

/** The arithmetic decoder under all of LAZ. Nearly all decoding time is spent in this file. */
import { adaptBits, adaptSymbols, modelIn } from './models.ts';
import { INDEX_SHIFT, STARTS, SYMBOL_COUNT, UNTIL_ADAPTING } from './models.ts';
import type { BitModel, DifferenceModel, SymbolModel } from './models.ts';

/** Coded bytes, seen through a window. Like all decoder state it is plain data, and can be cloned. */
export interface Stream {
  /** Has four spare bytes after `end`, so that a whole word can always be read. */
  window: DataView;
  at: number;
  end: number;
  /** The position in the current interval, and its width. Unsigned; a field would box them. */
  readonly interval: Int32Array;
}

/** The bytes cannot be what an encoder wrote. */
export class BadCode extends Error {}
/** The next symbol needs bytes beyond the window. */
export class OutOfBytes extends BadCode {}

const NO_BYTES = new DataView(new ArrayBuffer(4));

export const newStream = (): Stream => ({
  window: NO_BYTES,
  at: 0,
  end: 0,
  interval: new Int32Array(2),
});

/** Shows the stream `bytes`, which start at the first byte that it has not consumed. */
export function feed(stream: Stream, bytes: Uint8Array): void {
  const padded = new Uint8Array(bytes.length + 4);
  padded.set(bytes);
  stream.window = new DataView(padded.buffer);
  stream.at = 0;
  stream.end = bytes.length;
  if (stream.interval[1] !== 0) return;
  stream.interval.set([stream.window.getInt32(0), -1]);
  stream.at = 4;
  // Every later step keeps the position inside the interval, whatever the bytes are.
  if (stream.interval[0] === -1) throw new BadCode();
}

/** Adopts a narrower interval and widens it to 25 bits or more, with no unpredictable branch. */
function narrow(stream: Stream, position: number, width: number): void {
  const { at, interval } = stream;
  if (at > stream.end) throw new OutOfBytes();
  const shift = Math.clz32(width) & 24;
  interval[0] = (position << shift) | ((stream.window.getInt32(at) >>> 1) >>> (31 - shift));
  interval[1] = width << shift;
  stream.at = at + (shift >> 3);
}

export function readSymbol(stream: Stream, model: SymbolModel): number {
  const position = stream.interval[0];
  const width = stream.interval[1];
  const unit = width >>> 15;
  const share = ((position >>> 0) / unit) >>> 0;
  const symbols = model[SYMBOL_COUNT];
  let symbol = model[STARTS + 1 + 2 * symbols + (share >> model[INDEX_SHIFT])];
  let next = model[STARTS + 1 + symbol];
  while (next <= share) next = model[STARTS + 1 + ++symbol];

  const low = Math.imul(model[STARTS + symbol], unit);
  const high = next === 0xffff ? width : Math.imul(next, unit);
  narrow(stream, (position - low) | 0, (high - low) | 0);
  model[STARTS + 1 + symbols + symbol]++;
  if (--model[UNTIL_ADAPTING] === 0) adaptSymbols(model);
  return symbol;
}

function readBit(stream: Stream, model: BitModel): number {
  const position = stream.interval[0];
  const width = stream.interval[1];
  const split = Math.imul(model.zeroShare, width >>> 13);
  const bit = position >>> 0 >= split >>> 0 ? 1 : 0;
  if (bit === 0) {
    model.zeros++;
    narrow(stream, position, split);
  } else {
    narrow(stream, (position - split) | 0, (width - split) | 0);
  }
  if (--model.untilAdapting === 0) adaptBits(model);
  return bit;
}

function readFewBits(stream: Stream, count: number): number {
  const position = stream.interval[0];
  const unit = stream.interval[1] >>> count;
  const value = ((position >>> 0) / unit) | 0;
  narrow(stream, (position - Math.imul(value, unit)) | 0, unit | 0);
  if (value >> count !== 0) throw new BadCode();
  return value;
}

/** Up to 32 bits that were written with no model. */
export function readBits(stream: Stream, count: number): number {
  if (count <= 19) return readFewBits(stream, count);
  return readFewBits(stream, 16) | (readFewBits(stream, count - 16) << 16);
}

/** What to add to the prediction. */
export function readDifference(stream: Stream, model: DifferenceModel, context: number): number {
  const length = readSymbol(stream, modelIn(model.lengths, context, model.bits + 1));
  model.latestLength = length;
  if (length === 0) return readBit(stream, model.zeroOrOne);
  if (length === 32) return 1 << 31;
  // Only the top eight bits are modelled.
  let code = readSymbol(stream, modelIn(model.values, length, length < 8 ? 1 << length : 256));
  if (length > 8) code = (code << (length - 8)) | readBits(stream, length - 8);
  // The upper half of the codes is positive and the lower half negative.
  const negative = (code >> (length - 1)) - 1;
  return (code + 1 + (negative << length)) | 0;
}

/**
 * Packs one column of a block without loss, as differences from its least value.
 * A constant column takes no space. `docs/stored-formats.md` specifies the result.
 */
import type { ValueRange } from '../formats/tree-format.ts';
import { bitsFor, packBits } from './bit-packing.ts';

export const Coding = {
  /** `(base + packed * multiplier) / 10 ** decimals` */
  NUMBER: 0,
  /** `base + packed` is the bit pattern of a float32. */
  FLOAT32: 1,
  /** A 64-bit pattern: the low words of all differences, then their high words. */
  BITS64: 2,
} as const;

export interface ColumnHeader {
  coding: number;
  bits: number;
  decimals: number;
  multiplier: number;
  /** For `BITS64`, the low word of the least pattern. */
  base: number;
  baseHigh: number;
}

export interface EncodedColumn {
  header: ColumnHeader;
  range: ValueRange;
  /** The next free word. */
  end: number;
}

/** Where columns go, with two spare arrays as long as the column. */
export interface ColumnOutput {
  readonly words: Int32Array;
  readonly start: number;
  readonly spare: Int32Array;
  readonly spareHigh: Int32Array;
}

const MAX_DECIMALS = 9;
const PROBED_VALUES = 24;

export function constantColumn(value: number, start: number): EncodedColumn {
  const header = { coding: Coding.NUMBER, bits: 0, decimals: 0, multiplier: 1 };
  return { header: { ...header, base: value, baseHigh: 0 }, range: [value, value], end: start };
}

/** A factor that the differences seem to share, as 257 in 8-bit colour widened to 16 bits. */
function probableFactor(values: Int32Array, min: number, max: number): number {
  let factor = max - min;
  const step = Math.ceil(values.length / PROBED_VALUES);
  for (let i = 0; i < values.length && factor > 1; i += step) {
    for (let rest = values[i] - min; rest > 0;) [factor, rest] = [rest, factor % rest];
  }
  return factor;
}

/** Writes `(values[i] - min) / factor` to `out`, and says whether all divided evenly. */
function divide(values: Int32Array, min: number, factor: number, out: Int32Array): boolean {
  const inverse = 1 / factor;
  let remainders = 0;
  for (let i = 0; i < values.length; i++) {
    const difference = (values[i] - min) | 0;
    const quotient = (difference * inverse + 0.5) | 0;
    remainders |= Math.imul(quotient, factor) ^ difference;
    out[i] = quotient;
  }
  return remainders === 0;
}

/** Encodes `values[i] + bias`, whose least and greatest are already known. */
export function encodeIntegers(
  values: Int32Array,
  min: number,
  max: number,
  bias: number,
  { words, start, spareHigh }: ColumnOutput,
): EncodedColumn {
  const { header } = constantColumn(min + bias, start);
  const factor = max - min < 2 ** 31 ? probableFactor(values, min, max) : 1;
  const divided = factor > 1 && divide(values, min, factor, spareHigh);
  header.multiplier = divided ? factor : 1;
  header.bits = bitsFor((max - min) / header.multiplier);
  const end = packBits(divided ? spareHigh : values, divided ? 0 : min, header.bits, words, start);
  return { header, range: [min + bias, max + bias], end };
}

export function integerRange(values: Int32Array): [number, number] {
  let min = values[0];
  let max = min;
  for (let i = 1; i < values.length; i++) {
    const value = values[i];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}

/** Encodes 64-bit patterns, given as pairs of a low and a high word. */
export function encodePatterns(pairs: Uint32Array, output: ColumnOutput): EncodedColumn {
  const { words, start, spare, spareHigh } = output;
  let [base, baseHigh] = pairs;
  for (let at = 2; at < pairs.length; at += 2) {
    if (pairs[at + 1] < baseHigh || (pairs[at + 1] === baseHigh && pairs[at] < base)) {
      base = pairs[at];
      baseHigh = pairs[at + 1];
    }
  }
  let lowBits = 0;
  let highBits = 0;
  for (let i = 0; i < spare.length; i++) {
    lowBits |= spare[i] = pairs[2 * i] - base;
    highBits |= spareHigh[i] = pairs[2 * i + 1] - baseHigh - Number(pairs[2 * i] < base);
  }
  const bits = highBits === 0 ? bitsFor(lowBits) : 32 + bitsFor(highBits);
  const middle = packBits(spare, 0, Math.min(bits, 32), words, start);
  const end = packBits(spareHigh, 0, Math.max(bits - 32, 0), words, middle);
  const header = { coding: Coding.BITS64, bits, decimals: 0, multiplier: 1, base, baseHigh };
  return { header, range: null, end };
}

/** The range of the finite values. */
export function finiteRange(values: ArrayLike<number>): ValueRange {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min && value !== -Infinity) min = value;
    if (value > max && value !== Infinity) max = value;
  }
  return min <= max ? [min, max] : null;
}

/** Fills `out` with `values * power - base`, and says whether that gives every value back. */
function toDecimals(values: Float64Array, power: number, base: number, out: Int32Array): boolean {
  for (let i = 0; i < values.length; i++) {
    const scaled = Math.floor(values[i] * power + 0.5);
    if (scaled / power !== values[i] || !Number.isFinite(scaled)) return false;
    out[i] = scaled - base;
  }
  return true;
}

function toFloat32(values: Float64Array, out: Int32Array): boolean {
  const floats = new Float32Array(out.buffer, out.byteOffset, out.length);
  for (let i = 0; i < values.length; i++) {
    floats[i] = values[i];
    if (floats[i] !== values[i] && !Number.isNaN(values[i])) return false;
  }
  return true;
}

/** Encodes floats as whichever gives them back exactly: decimals, float32 or float64. */
export function encodeFloats(values: Float64Array, output: ColumnOutput): EncodedColumn {
  const { spare } = output;
  const range = finiteRange(values);
  for (let decimals = 0; range && decimals <= MAX_DECIMALS; decimals++) {
    const power = Number(`1e${decimals}`);
    const [min, max] = range.map((value) => Math.floor(value * power + 0.5));
    if (max - min >= 2 ** 31 || Math.max(-min, max) > Number.MAX_SAFE_INTEGER) break;
    if (!toDecimals(values, power, min, spare)) continue;
    const { header, end } = encodeIntegers(spare, 0, max - min, min, output);
    return { header: { ...header, decimals }, range, end };
  }
  if (toFloat32(values, spare)) {
    const { header, end } = encodeIntegers(spare, ...integerRange(spare), 0, output);
    return { header: { ...header, coding: Coding.FLOAT32 }, range, end };
  }
  const pairs = new Uint32Array(values.buffer, values.byteOffset, values.length * 2);
  return { ...encodePatterns(pairs, output), range };
}

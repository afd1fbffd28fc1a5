/**
 * Packs one column of a block without loss, as differences from its least value.
 * A constant column takes no space. `docs/stored-formats.md` specifies the result.
 */
import type { ValueRange } from '../../formats/tree-format.ts';
import { bitsFor, packedWords } from './bit-packing.ts';
import { Coding } from './block-layout.ts';
import type { ColumnHeader } from './block-layout.ts';
import type { Kernel, Pointer } from './kernel.ts';

export interface EncodedColumn {
  header: ColumnHeader;
  range: ValueRange;
  /** The next free byte. */
  end: Pointer;
}

/** Where a column of `count` values goes, with two spare columns of words. */
export interface ColumnOutput {
  readonly kernel: Kernel;
  readonly count: number;
  readonly start: Pointer;
  readonly spare: Pointer;
  readonly spareHigh: Pointer;
}

const MAX_DECIMALS = 9;
const PROBED_VALUES = 24;

const numberHeader = (base: number, bits: number, multiplier: number): ColumnHeader => ({
  coding: Coding.NUMBER,
  bits,
  decimals: 0,
  multiplier,
  base,
  baseHigh: 0,
});

function pack(
  { kernel, count }: ColumnOutput,
  values: Pointer,
  base: number,
  bits: number,
  start: Pointer,
): Pointer {
  if (bits > 0) kernel.loops.packBits(values, count, base, bits, start);
  return start + 4 * packedWords(count, bits);
}

/** A factor that the differences seem to share, as 257 in 8-bit colour widened to 16 bits. */
function probableFactor(values: Int32Array, min: number, max: number): number {
  let factor = max - min;
  const step = Math.ceil(values.length / PROBED_VALUES);
  for (let i = 0; i < values.length && factor > 1; i += step) {
    for (let rest = values[i] - min; rest > 0;) {
      const remainder = factor % rest;
      factor = rest;
      rest = remainder;
    }
  }
  return factor;
}

/** Encodes the integers in `output.spare`, plus `bias`. Their least and greatest are known. */
export function encodeIntegers(
  min: number,
  max: number,
  bias: number,
  output: ColumnOutput,
): EncodedColumn {
  const { kernel, count, start, spare, spareHigh } = output;
  if (min === max) {
    return { header: numberHeader(min + bias, 0, 1), range: [min + bias, min + bias], end: start };
  }
  const factor = max - min < 2 ** 31 ? probableFactor(kernel.words(spare, count), min, max) : 1;
  const divided = factor > 1 && kernel.loops.divide(spare, count, min, factor, spareHigh);
  const multiplier = divided ? factor : 1;
  const bits = bitsFor((max - min) / multiplier);
  const end = pack(output, divided ? spareHigh : spare, divided ? 0 : min, bits, start);
  return {
    header: numberHeader(min + bias, bits, multiplier),
    range: [min + bias, max + bias],
    end,
  };
}

/** Encodes 64-bit values as their bit patterns. */
export function encodePatterns(
  values: Pointer,
  range: ValueRange,
  output: ColumnOutput,
): EncodedColumn {
  const { kernel, count, start, spare, spareHigh } = output;
  const bits = kernel.loops.subtractLeast(values, count, spare, spareHigh);
  const [base, baseHigh] = kernel.results;
  const middle = pack(output, spare, 0, Math.min(bits, 32), start);
  const end = pack(output, spareHigh, 0, Math.max(bits - 32, 0), middle);
  return {
    header: { ...numberHeader(base, bits, 1), coding: Coding.BITS64, baseHigh },
    range,
    end,
  };
}

/** Encodes float64 values as whichever gives them back exactly: decimals, float32 or float64. */
export function encodeFloats(values: Pointer, output: ColumnOutput): EncodedColumn {
  const { kernel, count, spare } = output;
  kernel.loops.finiteRange(values, count);
  const [least, greatest] = kernel.results;
  const range: ValueRange = least <= greatest ? [least, greatest] : null;
  for (let decimals = 0, power = 1; range && decimals <= MAX_DECIMALS; decimals++, power *= 10) {
    const [min, max] = range.map((value) => Math.floor(value * power + 0.5));
    if (max - min >= 2 ** 31 || Math.max(-min, max) > Number.MAX_SAFE_INTEGER) break;
    if (!kernel.loops.toDecimals(values, count, power, min, spare)) continue;
    const { header, end } = encodeIntegers(0, max - min, min, output);
    return { header: { ...header, decimals }, range, end };
  }
  if (!kernel.loops.toFloat32(values, count, spare)) return encodePatterns(values, range, output);
  return encodeSingles(spare, range, output);
}

/** Encodes float32 values as their bit patterns. */
export function encodeSingles(
  values: Pointer,
  range: ValueRange,
  output: ColumnOutput,
): EncodedColumn {
  const { kernel, count, spare } = output;
  kernel.loops.extractField(values, values, 0, count, 0, 0, 0, spare);
  const [min, max] = kernel.results;
  const { header, end } = encodeIntegers(min, max, 0, output);
  return { header: { ...header, coding: Coding.FLOAT32 }, range, end };
}

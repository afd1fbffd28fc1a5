/** A field of a scan's records: how the XML declares it, and how its stream is unpacked. */
import type { XmlElement } from './xml.ts';

export interface FieldCoding {
  readonly name: string;
  /** Its place among the streams of a packet. */
  readonly stream: number;
  readonly float: boolean;
  /** 0 for an integer that can have only one value. */
  readonly bits: number;
  /** As declared, before scale and offset. Infinite for a float that declares none. */
  readonly min: number;
  readonly max: number;
  /** The least integer exactly, as `high * 2 ** 32 + low`. */
  readonly base: readonly [high: number, low: number];
  readonly scale: number;
  readonly offset: number;
}

const WORD = 2 ** 32;
const LEAST_INTEGER = -(2n ** 63n);
const GREATEST_INTEGER = 2n ** 63n - 1n;

/** Streams are read a word at a time, so they need this much room behind their last byte. */
export const STREAM_SLACK = 16;

function integerOf(text: string | undefined, absent: bigint): bigint | undefined {
  if (text === undefined) return absent;
  return /^\s*[+-]?\d{1,19}\s*$/.test(text) ? BigInt(text) : undefined;
}

/** Undefined if the declaration makes no sense. */
export function codingOf(
  element: XmlElement,
  name: string,
  stream: number,
): FieldCoding | undefined {
  const { type, precision, minimum, maximum } = element.attributes;
  const common = { name, stream, scale: 1, offset: 0 };
  if (type === 'Float') {
    // Many writers spell "no limit" as the largest float.
    const limit = (text: string | undefined, none: number): number =>
      Math.abs(Number(text)) < 1e37 ? Number(text) : none;
    const [min, max] = [limit(minimum, -Infinity), limit(maximum, Infinity)];
    return {
      ...common,
      float: true,
      bits: precision === 'single' ? 32 : 64,
      min,
      max,
      base: [0, 0],
    };
  }
  if (type !== 'Integer' && type !== 'ScaledInteger') return undefined;
  const [min, max] = [integerOf(minimum, LEAST_INTEGER), integerOf(maximum, GREATEST_INTEGER)];
  if (min === undefined || max === undefined) return undefined;
  const [scale, offset] = scalingOf(element);
  const sane = Math.abs(scale) > 1e-100 && Math.abs(scale) < 1e100 && Math.abs(offset) < 1e100;
  if (!sane || min > max || min < LEAST_INTEGER || max > GREATEST_INTEGER) return undefined;
  return {
    ...common,
    float: false,
    bits: min === max ? 0 : (max - min).toString(2).length,
    min: Number(min),
    max: Number(max),
    base: [Number(min >> 32n), Number(BigInt.asUintN(32, min))],
    scale,
    offset,
  };
}

function scalingOf({ attributes }: XmlElement): [scale: number, offset: number] {
  if (attributes.type !== 'ScaledInteger') return [1, 0];
  return [Number(attributes.scale ?? 1), Number(attributes.offset ?? 0)];
}

/** The value of a number element. An empty one is 0. */
export function numberOf(element: XmlElement | undefined, absent: number): number {
  if (!element) return absent;
  const [scale, offset] = scalingOf(element);
  return Number(element.text) * scale + offset;
}

/** The 32 bits that start at `bit`. */
function wordAt(view: DataView, bit: number): number {
  const at = bit >>> 3;
  const shift = bit & 7;
  return (view.getInt32(at, true) >>> shift) | ((view.getUint8(at + 4) << 1) << (31 - shift));
}

/** Fills `out` with values before scale and offset. A loop for each width keeps this fast. */
export function unpack(
  view: DataView,
  firstBit: number,
  field: FieldCoding,
  out: Float64Array,
): void {
  const { bits, min } = field;
  const count = out.length;
  let bit = firstBit;
  if (bits === 0) {
    out.fill(min);
  } else if (field.float && bits === 32) {
    for (let i = 0, at = bit >>> 3; i < count; i++, at += 4) out[i] = view.getFloat32(at, true);
  } else if (field.float) {
    for (let i = 0, at = bit >>> 3; i < count; i++, at += 8) out[i] = view.getFloat64(at, true);
  } else if (bits <= 25) {
    const mask = (1 << bits) - 1;
    for (let i = 0; i < count; i++, bit += bits) {
      out[i] = ((view.getInt32(bit >>> 3, true) >>> (bit & 7)) & mask) + min;
    }
  } else if (bits <= 32) {
    const unused = 32 - bits;
    for (let i = 0; i < count; i++, bit += bits) {
      out[i] = ((wordAt(view, bit) << unused) >>> unused) + min;
    }
  } else {
    const unused = 64 - bits;
    const [baseHigh, baseLow] = field.base;
    for (let i = 0; i < count; i++, bit += bits) {
      const high = ((wordAt(view, bit + 32) << unused) >>> unused) + baseHigh;
      out[i] = high * WORD + ((wordAt(view, bit) >>> 0) + baseLow);
    }
  }
}

/** A field of a scan's records, as the XML declares it. */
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

const LEAST_INTEGER = -(2n ** 63n);
const GREATEST_INTEGER = 2n ** 63n - 1n;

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

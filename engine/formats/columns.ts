import type { Scratch } from '../base/scratch.ts';
import { COLUMN_TYPES } from './schema.ts';
import type { ValueType } from './schema.ts';

export type NumberColumn =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

export type Column = NumberColumn | BigUint64Array | BigInt64Array;

/** Points, one array an attribute: the form in which they leave a tree. */
export interface Points {
  readonly count: number;
  /** x, y, z triples in the scan's own coordinates, with scale and offset applied. */
  readonly positions: Float64Array;
  /** Values as stored, without the attribute's scale and offset. */
  readonly attributes: Map<string, Column>;
  /** The distance to each point's neighbours in the whole scan, as a level (see `spacing-levels.ts`). */
  readonly spacingLevels?: Uint8Array;
  /** 1 for each point of the shown selection. */
  readonly highlighted?: Uint8Array;
  /** Each point's place in its node. Absent when none has been left out. */
  readonly indices?: Uint32Array;
}

/** A new column holds zeros, or arbitrary values if it is taken from `scratch`. */
export const newColumn = (type: ValueType, count: number, scratch?: Scratch): Column =>
  scratch?.take<Column>(COLUMN_TYPES[type], count) ?? new COLUMN_TYPES[type](count);

/** 64-bit integers beyond 2^53 are rounded; every other column is returned as it is. */
export function numbersOf(column: Column): NumberColumn {
  const big = column instanceof BigUint64Array || column instanceof BigInt64Array;
  return big ? Float64Array.from(column as Iterable<bigint>, Number) : column;
}

/** A loop that meets more than a few types of array is ten times as slow, so values move as bits. */
function bitsOf({ buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: size }: Column): NumberColumn {
  const type = size === 1 ? Uint8Array : size === 2 ? Uint16Array : Int32Array;
  return new type(buffer as ArrayBuffer, byteOffset, byteLength / type.BYTES_PER_ELEMENT);
}

function pick<T extends Column>(column: T, kept: ArrayLike<number>): T {
  const picked = new (column.constructor as new (length: number) => T)(kept.length);
  const [from, to] = [bitsOf(column), bitsOf(picked)];
  const words = Math.ceil(column.BYTES_PER_ELEMENT / 4);
  for (let word = 0; word < words; word++)
    for (let i = 0; i < kept.length; i++) to[i * words + word] = from[kept[i] * words + word];
  return picked;
}

/** The points at `kept`, in that order. */
export function pickPoints(points: Points, kept: ArrayLike<number>): Points {
  const positions = new Float64Array(kept.length * 3);
  for (let i = 0; i < kept.length; i++) {
    const from = kept[i] * 3;
    positions[i * 3] = points.positions[from];
    positions[i * 3 + 1] = points.positions[from + 1];
    positions[i * 3 + 2] = points.positions[from + 2];
  }
  const columns = [...points.attributes];
  return {
    count: kept.length,
    positions,
    attributes: new Map(columns.map(([name, column]) => [name, pick(column, kept)])),
    spacingLevels: points.spacingLevels && pick(points.spacingLevels, kept),
    highlighted: points.highlighted && pick(points.highlighted, kept),
    indices: points.indices ? pick(points.indices, kept) : new Uint32Array(kept),
  };
}

export function filterPoints(points: Points, keep: (index: number) => boolean): Points {
  const kept = new Uint32Array(points.count);
  let count = 0;
  for (let i = 0; i < points.count; i++) if (keep(i)) kept[count++] = i;
  return count === points.count ? points : pickPoints(points, kept.subarray(0, count));
}

/** The buffers to transfer when `points` crosses to another thread. */
export function buffersOf(points: Points): ArrayBufferLike[] {
  const { positions, attributes, spacingLevels, highlighted, indices } = points;
  const arrays = [positions, ...attributes.values(), spacingLevels, highlighted, indices];
  return [...new Set(arrays.flatMap((array) => (array ? [array.buffer] : [])))];
}

/** The least and greatest finite value; null if there is none. */
export function finiteRange(values: ArrayLike<number>): [number, number] | null {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min && value !== -Infinity) min = value;
    if (value > max && value !== Infinity) max = value;
  }
  return min <= max ? [min, max] : null;
}

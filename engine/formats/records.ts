/**
 * Points as fixed-size rows: the form in which they enter the builder. The builder moves whole
 * rows and splits them into columns only inside a block, so a LAS record needs no decoding at all.
 */
import { AXES } from '../base/box.ts';
import { joinBytes } from '../base/join-arrays.ts';
import { viewOf } from '../io/byte-source.ts';
import { newColumn } from './columns.ts';
import type { Column, NumberColumn, Points } from './columns.ts';
import { bytesOfType } from './schema.ts';
import type { Attribute, Schema, ValueType } from './schema.ts';

/** Where an attribute lies in a row. All values are little-endian. */
export interface Field {
  readonly byteOffset: number;
  /** For an unsigned value that takes only part of one byte. */
  readonly bitOffset?: number;
  readonly bitCount?: number;
}

/** A row starts with its stored x, y and z, which are always finite. */
export interface RecordLayout {
  readonly stride: number;
  readonly positionType: 'i32' | 'f64';
  /** One for each attribute of the schema, in its order. */
  readonly fields: readonly Field[];
}

export interface RecordShape {
  readonly schema: Schema;
  readonly layout: RecordLayout;
}

/** Lays attributes out one after the other, behind the position. */
export function packedLayout(
  attributes: readonly Attribute[],
  positionType: RecordLayout['positionType'],
): RecordLayout {
  let stride = 3 * bytesOfType(positionType);
  const fields = attributes.map(({ type }) => {
    const field = { byteOffset: stride };
    stride += bytesOfType(type);
    return field;
  });
  return { stride, positionType, fields };
}

export const countRecords = (rows: Uint8Array, layout: RecordLayout): number =>
  Math.floor(rows.length / layout.stride);

/** Fills `out` with one value from each row. A loop for each type keeps reads monomorphic. */
export function readColumn(
  view: DataView,
  stride: number,
  field: Field,
  type: ValueType,
  out: Column,
): void {
  const n = out.length;
  const numbers = out as NumberColumn;
  const bigs = out as BigInt64Array;
  const shift = field.bitOffset ?? 0;
  const mask = (1 << (field.bitCount ?? 8)) - 1;
  let at = field.byteOffset;
  let i = 0;
  // prettier-ignore
  switch (type) {
    case 'u8': for (; i < n; i++, at += stride) numbers[i] = (view.getUint8(at) >> shift) & mask; break;
    case 'i8': for (; i < n; i++, at += stride) numbers[i] = view.getInt8(at); break;
    case 'u16': for (; i < n; i++, at += stride) numbers[i] = view.getUint16(at, true); break;
    case 'i16': for (; i < n; i++, at += stride) numbers[i] = view.getInt16(at, true); break;
    case 'u32': for (; i < n; i++, at += stride) numbers[i] = view.getUint32(at, true); break;
    case 'i32': for (; i < n; i++, at += stride) numbers[i] = view.getInt32(at, true); break;
    case 'u64': for (; i < n; i++, at += stride) bigs[i] = view.getBigUint64(at, true); break;
    case 'i64': for (; i < n; i++, at += stride) bigs[i] = view.getBigInt64(at, true); break;
    case 'f32': for (; i < n; i++, at += stride) numbers[i] = view.getFloat32(at, true); break;
    case 'f64': for (; i < n; i++, at += stride) numbers[i] = view.getFloat64(at, true); break;
  }
}

/** Writes one value into each row. Bit fields are merged into rows that start as zeros. */
export function writeColumn(
  view: DataView,
  stride: number,
  field: Field,
  type: ValueType,
  values: Column,
): void {
  const n = values.length;
  const numbers = values as NumberColumn;
  const bigs = values as BigInt64Array;
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  const shift = field.bitOffset ?? 0;
  const mask = (1 << (field.bitCount ?? 8)) - 1;
  let at = field.byteOffset;
  let i = 0;
  // prettier-ignore
  switch (type) {
    case 'u8': case 'i8': for (; i < n; i++, at += stride) bytes[at] |= (numbers[i] & mask) << shift; break;
    case 'u16': case 'i16': for (; i < n; i++, at += stride) view.setInt16(at, numbers[i], true); break;
    case 'u32': case 'i32': for (; i < n; i++, at += stride) view.setInt32(at, numbers[i], true); break;
    case 'u64': case 'i64': for (; i < n; i++, at += stride) view.setBigInt64(at, bigs[i], true); break;
    case 'f32': for (; i < n; i++, at += stride) view.setFloat32(at, numbers[i], true); break;
    case 'f64': for (; i < n; i++, at += stride) view.setFloat64(at, numbers[i], true); break;
  }
}

/** x, y, z triples as stored, without scale and offset. */
export function storedPositions(rows: Uint8Array, layout: RecordLayout): Float64Array {
  const positions = new Float64Array(countRecords(rows, layout) * 3);
  const view = viewOf(rows);
  const wide = layout.positionType === 'f64';
  for (let to = 0, at = 0; to < positions.length; to += 3, at += layout.stride) {
    positions[to] = wide ? view.getFloat64(at, true) : view.getInt32(at, true);
    positions[to + 1] = wide ? view.getFloat64(at + 8, true) : view.getInt32(at + 4, true);
    positions[to + 2] = wide ? view.getFloat64(at + 16, true) : view.getInt32(at + 8, true);
  }
  return positions;
}

/** Applies the schema's scale and offset to stored positions, in place. */
export function scalePositions(positions: Float64Array, { scale, offset }: Schema): Float64Array {
  for (let at = 0; at < positions.length; at += 3) {
    positions[at] = positions[at] * scale[0] + offset[0];
    positions[at + 1] = positions[at + 1] * scale[1] + offset[1];
    positions[at + 2] = positions[at + 2] * scale[2] + offset[2];
  }
  return positions;
}

/** Splits rows into columns: those in `names`, or all. */
export function pointsOfRecords(
  rows: Uint8Array,
  { schema, layout }: RecordShape,
  names?: readonly string[],
): Points {
  const count = countRecords(rows, layout);
  const attributes = new Map<string, Column>();
  schema.attributes.forEach(({ name, type }, index) => {
    if (names && !names.includes(name)) return;
    const column = newColumn(type, count);
    readColumn(viewOf(rows), layout.stride, layout.fields[index], type, column);
    attributes.set(name, column);
  });
  return { count, positions: scalePositions(storedPositions(rows, layout), schema), attributes };
}

function writePositions(view: DataView, { count, positions }: Points, shape: RecordShape): void {
  const { stride, positionType } = shape.layout;
  const wide = positionType === 'f64';
  for (const axis of AXES) {
    const [offset, scale] = [shape.schema.offset[axis], shape.schema.scale[axis]];
    for (let i = 0, at = axis * (wide ? 8 : 4); i < count; i++, at += stride) {
      const value = (positions[i * 3 + axis] - offset) / scale;
      // `Math.round` branches, which is slow on values that round either way.
      const whole = Math.floor(value + 0.5);
      if (wide) view.setFloat64(at, value, true);
      else if (whole === (whole | 0)) view.setInt32(at, whole, true);
      else throw new RangeError('a position does not fit the scale and offset of its records');
    }
  }
}

/** Joins columns into rows. An attribute that `points` lacks is zero. */
export function recordsOfPoints(points: Points, { schema, layout }: RecordShape): Uint8Array {
  const rows = new Uint8Array(points.count * layout.stride);
  const view = viewOf(rows);
  writePositions(view, points, { schema, layout });
  schema.attributes.forEach(({ name, type }, index) => {
    const column = points.attributes.get(name);
    if (column) writeColumn(view, layout.stride, layout.fields[index], type, column);
  });
  return rows;
}

/** Copies `parts` end to end. A single part is returned as it is. */
export const joinRecords = (parts: readonly Uint8Array[]): Uint8Array =>
  parts.length === 1 ? parts[0] : joinBytes(parts);

/** Whether the stored positions of a schema are whole numbers. */
export const isIntegral = ({ step, scale }: RecordShape['schema']): boolean =>
  step === Math.max(...scale.map(Math.abs));

/** Turns rows into a block. The loops are plain and repetitive on purpose: they are hot. */
import { AXES, emptyBox } from '../formats/box.ts';
import type { Box } from '../formats/box.ts';
import { numbersOf } from '../formats/columns.ts';
import { readColumn } from '../formats/records.ts';
import type { Field, RecordShape } from '../formats/records.ts';
import { bytesOfType } from '../formats/schema.ts';
import type { ValueType } from '../formats/schema.ts';
import type { ValueRange } from '../formats/tree-format.ts';
import { checksum } from '../io/checksum.ts';
import { withScratch } from '../io/scratch.ts';
import type { Scratch } from '../io/scratch.ts';
import { DRAWN_ATTRIBUTES, FIRST_ATTRIBUTE_COLUMN, SPACING_COLUMN } from './block-layout.ts';
import { Head, headerWords, writeEntry } from './block-layout.ts';
import { constantColumn, encodeFloats, encodeIntegers, encodePatterns } from './column-encoder.ts';
import { finiteRange, integerRange } from './column-encoder.ts';
import type { ColumnOutput, EncodedColumn } from './column-encoder.ts';

export interface EncodedBlock {
  readonly byteLength: number;
  /** The bytes that hold the header, the positions and the drawn attributes. */
  readonly drawnByteLength: number;
  readonly box: Box;
  readonly ranges: ValueRange[];
}

/** The most words that a block of `count` points can take. */
export function maxBlockWords(count: number, { schema }: RecordShape): number {
  const wide = schema.attributes.filter(({ type }) => bytesOfType(type) === 8).length;
  return headerWords(schema) + count * (7 + schema.attributes.length + wide);
}

/** Rows in the builder's order, side by side in cache, with four readable bytes after the last. */
interface BlockRows {
  readonly view: DataView;
  readonly stride: number;
  /** For each byte of a row, the bits in which some row differs from the first. */
  readonly varying: Uint8Array;
}

/** Which bits of the four bytes at `byteOffset` differ between rows. */
function varyingBits(view: DataView, stride: number, count: number, byteOffset: number): number {
  const first = view.getInt32(byteOffset, true);
  let bits = 0;
  for (let at = byteOffset, end = count * stride; at < end; at += stride) {
    bits |= view.getInt32(at, true) ^ first;
  }
  return bits;
}

function blockRows(view: DataView, count: number, { layout }: RecordShape): BlockRows {
  const { stride } = layout;
  const varying = new Uint8Array(stride + 4).fill(255);
  // Worth a pass only where several small fields share four bytes, as the flags of LAS do.
  const small = layout.fields.filter((field) => field.bitCount).map((field) => field.byteOffset);
  if (small.length > 0) {
    const byteOffset = Math.min(...small);
    const bits = varyingBits(view, stride, count, byteOffset);
    new DataView(varying.buffer).setInt32(byteOffset, bits, true);
  }
  return { view, stride, varying };
}

function encodeIntegerField(
  { view, stride, varying }: BlockRows,
  field: Field,
  type: ValueType,
  output: ColumnOutput,
): EncodedColumn {
  const { byteOffset, bitOffset = 0, bitCount = 8 * bytesOfType(type) } = field;
  const left = 32 - bitOffset - bitCount;
  const right = 32 - bitCount;
  // Flipping the top bit lets a signed shift extract an unsigned field, less `bias`.
  const flip = type[0] === 'u' ? 1 << 31 : 0;
  const bias = flip ? 2 ** (bitCount - 1) : 0;

  let min = ((view.getInt32(byteOffset, true) << left) ^ flip) >> right;
  let max = min;
  const differing = new DataView(varying.buffer).getInt32(byteOffset, true);
  if ((differing << left) >> right === 0) return constantColumn(min + bias, output.start);

  const values = output.spare;
  for (let i = 0, at = byteOffset; i < values.length; i++, at += stride) {
    const value = ((view.getInt32(at, true) << left) ^ flip) >> right;
    values[i] = value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return encodeIntegers(values, min, max, bias, output);
}

function encodeField(
  rows: BlockRows,
  field: Field,
  type: ValueType,
  output: ColumnOutput,
  floats: Float64Array,
): EncodedColumn {
  if (type === 'f32' || type === 'f64') {
    readColumn(rows.view, rows.stride, field, type, floats);
    return encodeFloats(floats, output);
  }
  if (type !== 'u64' && type !== 'i64') return encodeIntegerField(rows, field, type, output);
  const Bigs = type === 'u64' ? BigUint64Array : BigInt64Array;
  const bigs = new Bigs(floats.buffer as ArrayBuffer, 0, floats.length);
  readColumn(rows.view, rows.stride, field, type, bigs);
  const pairs = new Uint32Array(floats.buffer, 0, floats.length * 2);
  return { ...encodePatterns(pairs, output), range: finiteRange(numbersOf(bigs)) };
}

function encode(
  view: DataView,
  spacingLevels: Uint8Array,
  shape: RecordShape,
  words: Int32Array,
  scratch: Scratch,
): EncodedBlock {
  const { schema, layout } = shape;
  const count = spacingLevels.length;
  const rows = blockRows(view, count, shape);
  const floats = scratch.take(Float64Array, count);
  const spare = scratch.take(Int32Array, count);
  const spareHigh = scratch.take(Int32Array, count);
  let start = headerWords(schema);

  const put = (column: number, encoder: (output: ColumnOutput) => EncodedColumn): ValueRange => {
    const { header, range, end } = encoder({ words, start, spare, spareHigh });
    writeEntry(words, column, { ...header, start, checksum: checksum(words, start, end) });
    start = end;
    return range;
  };

  const box = emptyBox();
  for (const axis of AXES) {
    const field = { byteOffset: axis * bytesOfType(layout.positionType) };
    const range = put(axis, (out) => encodeField(rows, field, layout.positionType, out, floats))!;
    const ends = range.map((stored) => stored * schema.scale[axis] + schema.offset[axis]);
    box.min[axis] = Math.min(...ends);
    box.max[axis] = Math.max(...ends);
  }
  spare.set(spacingLevels);
  put(SPACING_COLUMN, (output) => encodeIntegers(spare, ...integerRange(spare), 0, output));

  const ranges: ValueRange[] = [];
  const putAttributes = (drawn: boolean): void =>
    schema.attributes.forEach(({ name, type }, index) => {
      if (DRAWN_ATTRIBUTES.includes(name) !== drawn) return;
      ranges[index] = put(FIRST_ATTRIBUTE_COLUMN + index, (output) =>
        encodeField(rows, layout.fields[index], type, output, floats),
      );
    });
  putAttributes(true);
  const drawnByteLength = start * 4;
  putAttributes(false);

  words[Head.POINTS] = count;
  words[Head.COLUMNS] = FIRST_ATTRIBUTE_COLUMN + schema.attributes.length;
  words[Head.CHECKSUM] = checksum(words, Head.POINTS, headerWords(schema));
  return { byteLength: start * 4, drawnByteLength, box, ranges };
}

/**
 * Encodes one row for each of `spacingLevels` into the start of `words`.
 * `view` must reach four bytes past the last row.
 */
export const encodeBlock = (
  view: DataView,
  spacingLevels: Uint8Array,
  shape: RecordShape,
  words: Int32Array,
): EncodedBlock => withScratch((scratch) => encode(view, spacingLevels, shape, words, scratch));

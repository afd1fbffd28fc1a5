/** Turns rows into a block: transposes them into columns of words, and cuts the fields from those. */
import { AXES, emptyBox } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { checksum } from '../../base/checksum.ts';
import { finiteRange, numbersOf } from '../../formats/columns.ts';
import type { Column } from '../../formats/columns.ts';
import type { Field, RecordShape } from '../../formats/records.ts';
import { bytesOfType, COLUMN_TYPES } from '../../formats/schema.ts';
import type { ValueType } from '../../formats/schema.ts';
import type { ValueRange } from '../../formats/tree-format.ts';
import {
  DRAWN_ATTRIBUTES,
  FIRST_ATTRIBUTE_COLUMN,
  Head,
  headerWords,
  SPACING_COLUMN,
  writeEntry,
} from './block-layout.ts';
import { encodeFloats, encodeIntegers, encodePatterns, encodeSingles } from './column-encoder.ts';
import type { ColumnOutput, EncodedColumn } from './column-encoder.ts';
import type { Kernel, Pointer } from './kernel.ts';
import { isSmallInteger, WordColumns } from './word-columns.ts';

/** Points in a kernel's memory, most important first. `kernels/importance.ts` describes a tag. */
export interface RankedPoints {
  /** The addresses of their rows. */
  readonly order: Pointer;
  readonly tags: Pointer;
  readonly count: number;
}

export interface EncodedBlock {
  /** A view of the kernel's memory, valid until that is next used. */
  readonly words: Int32Array;
  /** The bytes that hold the header, the positions and the drawn attributes. */
  readonly drawnByteLength: number;
  readonly box: Box;
  readonly ranges: ValueRange[];
}

function encodeField(
  columns: WordColumns,
  field: Field,
  type: ValueType,
  output: ColumnOutput,
  wide: Pointer,
): EncodedColumn {
  const { kernel, count, spare, spareHigh } = output;
  if (isSmallInteger(type)) {
    const { min, max, bias } = columns.integers(field, type, spare);
    return encodeIntegers(min, max, bias, output);
  }
  const low = columns.word(field.byteOffset, spare);
  const singles = type === 'f32' && kernel.view(Float32Array, low, count);
  // Widening would change the bits of a signalling NaN, and decimals have no negative zero.
  if (singles && (singles.includes(NaN) || kernel.words(low, count).includes(1 << 31))) {
    return encodeSingles(low, finiteRange(singles), output);
  }
  if (singles) kernel.loops.fromFloat32(low, count, wide);
  else kernel.loops.interleave(low, columns.word(field.byteOffset + 4, spareHigh), count, wide);
  if (type !== 'u64' && type !== 'i64') return encodeFloats(wide, output);
  const integers = kernel.view<Column>(COLUMN_TYPES[type], wide, count);
  return encodePatterns(wide, finiteRange(numbersOf(integers)), output);
}

/** There must be at least one point. The caller frees what this allocates. */
export function encodeBlock(
  kernel: Kernel,
  points: RankedPoints,
  { schema, layout }: RecordShape,
): EncodedBlock {
  const { count } = points;
  const columns = new WordColumns(kernel, points.order, count, layout.stride);
  const [spare, spareHigh, wide] = [4, 4, 8].map((bytes) => kernel.allocate(bytes * count));
  const columnCount = FIRST_ATTRIBUTE_COLUMN + schema.attributes.length;
  const mostWords = headerWords(schema) + 2 * count * columnCount;
  const first = kernel.allocate(4 * mostWords);
  const words = kernel.words(first, mostWords);
  let used = headerWords(schema);

  const put = (column: number, encode: (output: ColumnOutput) => EncodedColumn): ValueRange => {
    const { header, range, end } = encode({
      kernel,
      count,
      start: first + 4 * used,
      spare,
      spareHigh,
    });
    const start = used;
    used = (end - first) / 4;
    writeEntry(words, column, header, start, kernel.checksum(first + 4 * start, used - start));
    return range;
  };

  const box = emptyBox();
  for (const axis of AXES) {
    const field = { byteOffset: axis * bytesOfType(layout.positionType) };
    const range = put(axis, (output) =>
      encodeField(columns, field, layout.positionType, output, wide),
    )!;
    const ends = range.map((stored) => stored * schema.scale[axis] + schema.offset[axis]);
    box.min[axis] = Math.min(...ends);
    box.max[axis] = Math.max(...ends);
  }
  // The spacing level is the lowest byte of a tag.
  kernel.loops.extractField(points.tags, points.tags, 0, count, 24, 1 << 31, 24, spare);
  const [finest, coarsest] = kernel.results;
  put(SPACING_COLUMN, (output) => encodeIntegers(finest, coarsest, 128, output));

  const ranges: ValueRange[] = [];
  const putAttributes = (drawn: boolean): void =>
    schema.attributes.forEach(({ name, type }, index) => {
      if (DRAWN_ATTRIBUTES.includes(name) !== drawn) return;
      ranges[index] = put(FIRST_ATTRIBUTE_COLUMN + index, (output) =>
        encodeField(columns, layout.fields[index], type, output, wide),
      );
    });
  putAttributes(true);
  const drawnByteLength = 4 * used;
  putAttributes(false);

  words[Head.POINTS] = count;
  words[Head.COLUMNS] = columnCount;
  words[Head.CHECKSUM] = checksum(words, Head.POINTS, headerWords(schema));
  return { words: words.subarray(0, used), drawnByteLength, box, ranges };
}

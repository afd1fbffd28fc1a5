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
import {
  constantColumn,
  encodeFloats,
  encodeIntegers,
  encodePatterns,
  encodeSingles,
} from './column-encoder.ts';
import type { ColumnOutput, EncodedColumn } from './column-encoder.ts';
import type { Kernel, Pointer } from './kernel.ts';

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

/** Column `n` holds bytes `4n` to `4n + 3` of every row. */
class WordColumns {
  readonly #kernel: Kernel;
  readonly #count: number;
  readonly #first: Pointer;
  readonly #pitch: number;
  readonly #varying: number[] = [];

  constructor(kernel: Kernel, { order, count }: RankedPoints, stride: number) {
    const groups = Math.ceil(stride / 16);
    this.#kernel = kernel;
    this.#count = count;
    this.#pitch = 16 * Math.ceil(count / 4);
    // One more, as a field's word may run on into the column after the last.
    this.#first = kernel.allocate((4 * groups + 1) * this.#pitch);
    for (let group = 0; group < groups; group++) {
      kernel.loops.gatherWords(order, count, 16 * group, this.#at(16 * group), this.#pitch);
    }
  }

  /** Writes `((word << left) ^ flip) >> right` of the word at `byteOffset`; see `extractField`. */
  extract(byteOffset: number, [left, flip, right]: readonly number[], out: Pointer): void {
    const [low, shift] = [this.#at(byteOffset), 8 * (byteOffset % 4)];
    this.#kernel.loops.extractField(
      low,
      low + this.#pitch,
      shift,
      this.#count,
      left,
      flip,
      right,
      out,
    );
  }

  /** A column with the word at `byteOffset`, which is `spare` unless the word is aligned. */
  word(byteOffset: number, spare: Pointer): Pointer {
    if (byteOffset % 4 === 0) return this.#at(byteOffset);
    this.extract(byteOffset, [0, 0, 0], spare);
    return spare;
  }

  /** The first row's byte, if the bits of `mask` in it are the same in every row. */
  constantByte(byteOffset: number, mask: number): number | undefined {
    const column = this.#at(byteOffset);
    const varying = (this.#varying[byteOffset >> 2] ??= this.#kernel.loops.varyingBits(
      column,
      this.#count,
    ));
    if ((varying >> (8 * (byteOffset % 4))) & mask) return undefined;
    return this.#kernel.bytes(column, 4)[byteOffset % 4] & mask;
  }

  #at(byteOffset: number): Pointer {
    return this.#first + (byteOffset >> 2) * this.#pitch;
  }
}

function encodeIntegerField(
  columns: WordColumns,
  field: Field,
  type: ValueType,
  output: ColumnOutput,
): EncodedColumn {
  const { byteOffset, bitOffset = 0, bitCount = 8 * bytesOfType(type) } = field;
  const constant =
    type === 'u8'
      ? columns.constantByte(byteOffset, ((1 << bitCount) - 1) << bitOffset)
      : undefined;
  if (constant !== undefined) return constantColumn(constant >> bitOffset, output.start);

  // Flipping the top bit lets a signed shift extract an unsigned field, less a bias.
  const unsigned = type[0] === 'u';
  const shifts = [32 - bitOffset - bitCount, unsigned ? 1 << 31 : 0, 32 - bitCount];
  columns.extract(byteOffset, shifts, output.spare);
  const { results } = output.kernel;
  return encodeIntegers(results[0], results[1], unsigned ? 2 ** (bitCount - 1) : 0, output);
}

function encodeField(
  columns: WordColumns,
  field: Field,
  type: ValueType,
  output: ColumnOutput,
  wide: Pointer,
): EncodedColumn {
  if (type !== 'f32' && bytesOfType(type) < 8)
    return encodeIntegerField(columns, field, type, output);
  const { kernel, count, spare, spareHigh } = output;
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
  const columns = new WordColumns(kernel, points, layout.stride);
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

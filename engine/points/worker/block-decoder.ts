import { AXES } from '../../base/box.ts';
import { checksum, wordsOf } from '../../base/checksum.ts';
import type { Scratch } from '../../base/scratch.ts';
import { newColumn } from '../../formats/columns.ts';
import type { Column, NumberColumn, Points } from '../../formats/columns.ts';
import type { Schema, ValueType } from '../../formats/schema.ts';
import { packedWords } from './bit-packing.ts';
import {
  Coding,
  FIRST_ATTRIBUTE_COLUMN,
  Head,
  headerWords,
  readEntry,
  SPACING_COLUMN,
} from './block-layout.ts';
import type { ColumnEntry } from './block-layout.ts';
import { withSmallKernel } from './kernel.ts';
import type { Kernel, Pointer } from './kernel.ts';

/** Far above any block that the builder makes; a stored count beyond it is damage. */
const MAX_BLOCK_POINTS = 1 << 22;

export class DamagedBlock extends Error {}

/** Decodes the columns of one block, one at a time, in a kernel's memory. */
class ColumnDecoder {
  readonly #kernel: Kernel;
  readonly #words: Int32Array;
  readonly #count: number;
  readonly #low: Pointer;
  readonly #high: Pointer;
  readonly #packed: Pointer;
  readonly #values: Pointer;

  constructor(kernel: Kernel, words: Int32Array, count: number) {
    this.#kernel = kernel;
    this.#words = words;
    this.#count = count;
    [this.#low, this.#high, this.#packed, this.#values] = [4, 4, 8, 8].map((bytes) =>
      kernel.allocate(bytes * count),
    );
  }

  /** The values as float64, or 64-bit patterns bit for bit. They last until the next call. */
  numbers(entry: ColumnEntry): Pointer {
    this.#unpack(entry);
    const { loops } = this.#kernel;
    const [low, count, values] = [this.#low, this.#count, this.#values];
    const { coding, base, baseHigh, multiplier, decimals } = entry;
    if (coding === Coding.NUMBER) {
      loops.toNumbers(low, count, base, multiplier, Number(`1e${decimals}`), values);
    } else if (coding === Coding.FLOAT32) {
      loops.toIntegers(low, count, base, multiplier, 4, low);
      loops.fromFloat32(low, count, values);
    } else {
      loops.addLeast(low, this.#high, count, base, baseHigh, values);
    }
    return values;
  }

  column(entry: ColumnEntry, type: ValueType, room?: Scratch): Column {
    const [kernel, count] = [this.#kernel, this.#count];
    const column = newColumn(type, count, room);
    const { byteLength, BYTES_PER_ELEMENT: width } = column;
    const bytes = new Uint8Array(column.buffer, 0, byteLength);
    const { coding, decimals, base, multiplier } = entry;
    const codedAsItIs =
      type === 'f32' ? coding === Coding.FLOAT32 : coding === Coding.NUMBER && decimals === 0;
    if (width === 8) {
      bytes.set(kernel.bytes(this.numbers(entry), byteLength));
    } else if (codedAsItIs) {
      this.#unpack(entry);
      kernel.loops.toIntegers(this.#low, count, base, multiplier, width, this.#low);
      bytes.set(kernel.bytes(this.#low, byteLength));
    } else {
      (column as NumberColumn).set(kernel.view(Float64Array, this.numbers(entry), count));
    }
    return column;
  }

  /** Checks a column, and leaves its packed values in `#low` and `#high`. */
  #unpack(entry: ColumnEntry): void {
    const [kernel, words, count] = [this.#kernel, this.#words, this.#count];
    const { start, bits } = entry;
    const [lowBits, highBits] = [Math.min(bits, 32), Math.max(bits - 32, 0)];
    const lowWords = packedWords(count, lowBits);
    const end = start + lowWords + packedWords(count, highBits);
    const inside = bits <= 64 && start >= 0 && end <= words.length;
    if (!inside) throw new DamagedBlock();
    kernel.words(this.#packed, end - start).set(words.subarray(start, end));
    if (kernel.checksum(this.#packed, end - start) !== entry.checksum) throw new DamagedBlock();
    kernel.loops.unpackBits(this.#packed, count, lowBits, this.#low);
    if (entry.coding !== Coding.NUMBER && entry.coding !== Coding.FLOAT32) {
      kernel.loops.unpackBits(this.#packed + 4 * lowWords, count, highBits, this.#high);
    }
  }
}

/**
 * Decodes the positions and the attributes in `names`, or all, into `room` or else new arrays.
 * Throws `DamagedBlock`.
 */
export function decodeBlock(
  bytes: Uint8Array,
  schema: Schema,
  names?: readonly string[],
  room?: Scratch,
): Points {
  const words = wordsOf(bytes);
  const count = words[Head.POINTS];
  const whole =
    words.length >= headerWords(schema) &&
    words[Head.CHECKSUM] === checksum(words, Head.POINTS, headerWords(schema));
  if (!whole || count < 0 || count > MAX_BLOCK_POINTS) throw new DamagedBlock();

  return withSmallKernel((kernel) => {
    const decoder = new ColumnDecoder(kernel, words, count);
    const triples = kernel.allocate(24 * count);
    for (const axis of AXES) {
      const [scale, offset] = [schema.scale[axis], schema.offset[axis]];
      const values = decoder.numbers(readEntry(words, axis));
      kernel.loops.spreadAxis(values, count, scale, offset, triples + 8 * axis);
    }
    const positions = room?.take(Float64Array, count * 3) ?? new Float64Array(count * 3);
    positions.set(kernel.view(Float64Array, triples, count * 3));
    const spacingLevels = decoder.column(
      readEntry(words, SPACING_COLUMN),
      'u8',
      room,
    ) as Uint8Array;

    const attributes = new Map<string, Column>();
    schema.attributes.forEach(({ name, type }, index) => {
      if (names && !names.includes(name)) return;
      const entry = readEntry(words, FIRST_ATTRIBUTE_COLUMN + index);
      attributes.set(name, decoder.column(entry, type, room));
    });
    return { count, positions, attributes, spacingLevels };
  });
}

/** Rows in a kernel's memory, transposed so that SIMD loops can take their fields apart. */
import type { Field } from '../../formats/records.ts';
import { bytesOfType } from '../../formats/schema.ts';
import type { ValueType } from '../../formats/schema.ts';
import type { Kernel, Pointer } from './kernel.ts';

/** Of signed words, to each of which `bias` must be added. */
export interface IntegerRange {
  readonly min: number;
  readonly max: number;
  readonly bias: number;
}

export const isSmallInteger = (type: ValueType): boolean => type !== 'f32' && bytesOfType(type) < 8;

/** Column `n` holds bytes `4n` to `4n + 3` of every row. */
export class WordColumns {
  readonly #kernel: Kernel;
  readonly #count: number;
  readonly #first: Pointer;
  readonly #pitch: number;
  readonly #varying: number[] = [];

  /** `order` holds the addresses of the rows. */
  constructor(kernel: Kernel, order: Pointer, count: number, stride: number) {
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

  /** Writes an integer field of up to 32 bits to `out`, unless it is the same in every row. */
  integers(field: Field, type: ValueType, out: Pointer): IntegerRange {
    const { byteOffset, bitOffset = 0, bitCount = 8 * bytesOfType(type) } = field;
    const mask = ((1 << bitCount) - 1) << bitOffset;
    const constant = type === 'u8' ? this.#constantByte(byteOffset, mask) : undefined;
    if (constant !== undefined) return { min: 0, max: 0, bias: constant >> bitOffset };

    // Flipping the top bit lets a signed shift extract an unsigned field, less a bias.
    const unsigned = type[0] === 'u';
    this.#extract(
      byteOffset,
      [32 - bitOffset - bitCount, unsigned ? 1 << 31 : 0, 32 - bitCount],
      out,
    );
    const { results } = this.#kernel;
    return { min: results[0], max: results[1], bias: unsigned ? 2 ** (bitCount - 1) : 0 };
  }

  /** Writes `((word << left) ^ flip) >> right` of the word at `byteOffset`; see `extractField`. */
  #extract(byteOffset: number, [left, flip, right]: readonly number[], out: Pointer): void {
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
    this.#extract(byteOffset, [0, 0, 0], spare);
    return spare;
  }

  /** The first row's byte, if the bits of `mask` in it are the same in every row. */
  #constantByte(byteOffset: number, mask: number): number | undefined {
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

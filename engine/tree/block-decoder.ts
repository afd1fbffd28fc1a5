import { AXES } from '../formats/box.ts';
import { newColumn } from '../formats/columns.ts';
import type { Column, NumberColumn, Points } from '../formats/columns.ts';
import type { Schema } from '../formats/schema.ts';
import { checksum, wordsOf } from '../io/checksum.ts';
import { withScratch } from '../io/scratch.ts';
import type { Scratch } from '../io/scratch.ts';
import { packedWords, unpackBits } from './bit-packing.ts';
import { FIRST_ATTRIBUTE_COLUMN, Head, SPACING_COLUMN } from './block-layout.ts';
import { Coding, headerWords, readEntry } from './block-layout.ts';
import type { ColumnEntry } from './block-layout.ts';

/** Far above any block that the builder makes; a stored count beyond it is damage. */
const MAX_BLOCK_POINTS = 1 << 22;

export class DamagedBlock extends Error {}

interface Spare {
  readonly low: Uint32Array;
  readonly high: Uint32Array;
  readonly floats: Float64Array;
}

/** Leaves the column's values in `spare.floats`; 64-bit patterns are left there bit for bit. */
function unpackColumn(words: Int32Array, entry: ColumnEntry, { low, high, floats }: Spare): void {
  const { start, bits, base, multiplier } = entry;
  const count = low.length;
  const middle = start + packedWords(count, Math.min(bits, 32));
  const end = middle + packedWords(count, Math.max(bits - 32, 0));
  const inside = bits <= 64 && start >= 0 && end <= words.length;
  if (!inside || checksum(words, start, end) !== entry.checksum) throw new DamagedBlock();
  unpackBits(words, start, Math.min(bits, 32), low);

  if (entry.coding === Coding.NUMBER) {
    for (let i = 0; i < count; i++) floats[i] = base + low[i] * multiplier;
    const power = Number(`1e${entry.decimals}`);
    if (power > 1) for (let i = 0; i < count; i++) floats[i] /= power;
  } else if (entry.coding === Coding.FLOAT32) {
    for (let i = 0; i < count; i++) low[i] = base + low[i] * multiplier;
    floats.set(new Float32Array(low.buffer, 0, count));
  } else {
    unpackBits(words, middle, Math.max(bits - 32, 0), high);
    const pairs = new Uint32Array(floats.buffer, 0, count * 2);
    for (let i = 0; i < count; i++) {
      const sum = base + low[i];
      pairs[2 * i] = sum;
      pairs[2 * i + 1] = entry.baseHigh + high[i] + Number(sum > 0xffffffff);
    }
  }
}

function spreadAxis(values: Float64Array, schema: Schema, axis: number, into: Float64Array): void {
  const [scale, offset] = [schema.scale[axis], schema.offset[axis]];
  for (let i = 0; i < values.length; i++) into[i * 3 + axis] = values[i] * scale + offset;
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

  return withScratch((scratch) => {
    const floats = scratch.take(Float64Array, count);
    const [low, high] = [scratch.take(Uint32Array, count), scratch.take(Uint32Array, count)];
    const unpack = (column: number): Float64Array => {
      unpackColumn(words, readEntry(words, column), { low, high, floats });
      return floats;
    };

    const positions = room?.take(Float64Array, count * 3) ?? new Float64Array(count * 3);
    for (const axis of AXES) spreadAxis(unpack(axis), schema, axis, positions);
    const spacingLevels = new Uint8Array(unpack(SPACING_COLUMN));

    const attributes = new Map<string, Column>();
    schema.attributes.forEach(({ name, type }, index) => {
      if (names && !names.includes(name)) return;
      const column = newColumn(type, count, room);
      const values = unpack(FIRST_ATTRIBUTE_COLUMN + index);
      const { coding } = readEntry(words, FIRST_ATTRIBUTE_COLUMN + index);
      if (type === 'f32' && coding === Coding.FLOAT32)
        new Uint32Array(column.buffer, 0, count).set(low);
      else if (type !== 'u64' && type !== 'i64') (column as NumberColumn).set(values);
      else new Uint8Array(column.buffer).set(new Uint8Array(values.buffer, 0, count * 8));
      attributes.set(name, column);
    });
    return { count, positions, attributes, spacingLevels };
  });
}

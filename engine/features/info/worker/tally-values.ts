/** The count, range and mean of columns, and of the fields of rows. */
import { numbersOf } from '../../../formats/columns.ts';
import type { Column } from '../../../formats/columns.ts';
import type { Field } from '../../../formats/records.ts';
import { COLUMN_TYPES } from '../../../formats/schema.ts';
import type { ValueType } from '../../../formats/schema.ts';
import { withSmallKernel } from '../../../points/worker/kernel.ts';
import type { Kernel, Pointer } from '../../../points/worker/kernel.ts';
import { isSmallInteger, WordColumns } from '../../../points/worker/word-columns.ts';
import { mergeTallies } from '../model/tallies.ts';
import type { Tally } from '../model/tallies.ts';

export type TypedField = Field & { readonly type: ValueType };

/** Rows are taken this many bytes at a time, so that all passes over them stay in the cache. */
const PIECE_BYTES = 128 << 10;
const NO_VALUES: Tally = { count: 0, min: Infinity, max: -Infinity, mean: 0 };

function tallyFloats(kernel: Kernel, values: Pointer, length: number): Tally {
  const count = kernel.loops.tallyFloats(values, length);
  const { results } = kernel;
  return { count, min: results[0], max: results[1], mean: results[2] };
}

/** Leaves out the values for which `skipped` is not 0. */
export const tallyColumn = (column: Column, skipped?: Uint8Array): Tally =>
  withSmallKernel((kernel) => {
    const pointer = kernel.allocate(8 * column.length);
    const values = kernel.view(Float64Array, pointer, column.length);
    values.set(numbersOf(column));
    for (let i = 0; skipped && i < values.length; i++) if (skipped[i]) values[i] = NaN;
    return tallyFloats(kernel, pointer, values.length);
  });

function tallyField(
  kernel: Kernel,
  columns: WordColumns,
  count: number,
  field: TypedField,
  [low, high, wide]: readonly Pointer[],
): Tally {
  const { type, byteOffset } = field;
  if (isSmallInteger(type)) {
    const { min, max, bias } = columns.integers(field, type, low);
    const sum = min === max ? min * count : kernel.loops.sumIntegers(low, count);
    return { count, min: min + bias, max: max + bias, mean: (sum + bias * count) / count };
  }
  const words = columns.word(byteOffset, low);
  if (type === 'f32') kernel.loops.fromFloat32(words, count, wide);
  else kernel.loops.interleave(words, columns.word(byteOffset + 4, high), count, wide);
  if (type === 'u64' || type === 'i64') {
    const numbers = numbersOf(kernel.view<Column>(COLUMN_TYPES[type], wide, count));
    kernel.view(Float64Array, wide, count).set(numbers);
  }
  return tallyFloats(kernel, wide, count);
}

/** One tally for each field, of the values as stored. Leaves out the rows for which `skipped` is not 0. */
export const tallyRows = (
  rows: Uint8Array,
  stride: number,
  fields: readonly TypedField[],
  skipped?: Uint8Array,
): Tally[] =>
  withSmallKernel((kernel) => {
    const tallies = fields.map(() => NO_VALUES);
    const [total, most] = [Math.floor(rows.length / stride), Math.ceil(PIECE_BYTES / stride)];
    const [start, order, ...room] = [stride, 4, 4, 4, 8].map((size) =>
      kernel.allocate(size * most),
    );
    for (let first = 0; first < total; first += most) {
      const length = Math.min(most, total - first);
      const piece = rows.subarray(first * stride, (first + length) * stride);
      kernel.bytes(start, piece.length).set(piece);
      let count = length;
      if (first === 0 || skipped) {
        const addresses = kernel.words(order, length);
        count = 0;
        for (let i = 0; i < length; i++) {
          if (!skipped?.[first + i]) addresses[count++] = start + i * stride;
        }
      }
      if (count === 0) continue;
      kernel.scope(() => {
        const columns = new WordColumns(kernel, order, count, stride);
        for (let at = 0; at < fields.length; at++) {
          const own = tallyField(kernel, columns, count, fields[at], room);
          tallies[at] = mergeTallies(tallies[at], own);
        }
      });
    }
    return tallies;
  });

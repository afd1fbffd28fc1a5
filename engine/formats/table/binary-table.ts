/** Turns binary values, at any offsets and in either byte order, into rows. */
import { AXES } from '../../base/box.ts';
import type { Scratch } from '../../base/scratch.ts';
import { viewOf } from '../../io/byte-source.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { joinRecords } from '../records.ts';
import type { RecordLayout } from '../records.ts';
import { RANGE_BYTES, runOfRange, sampleRuns } from '../scan-format.ts';
import type { ReadContext, RowReader, Run } from '../scan-format.ts';
import { bytesOfType } from '../schema.ts';
import type { ValueType } from '../schema.ts';
import { withFieldKernel } from './field-kernel.ts';
import type { FieldKernel } from './field-kernel.ts';

/** One value of every point. */
export interface BinaryColumn {
  readonly type: ValueType;
  readonly byteOffset: number;
  readonly stride: number;
}

export interface BinaryTable {
  /** In the order of a row: x, y, z, then the attributes, whose types do not change. */
  readonly columns: readonly BinaryColumn[];
  readonly littleEndian: boolean;
}

/** Converted at a time: few enough to stay in the cache from one column to the next. */
const BATCH_BYTES = 256 << 10;

export function numberAt(view: DataView, at: number, type: ValueType, little: boolean): number {
  // prettier-ignore
  switch (type) {
    case 'f32': return view.getFloat32(at, little);
    case 'f64': return view.getFloat64(at, little);
    case 'u8': return view.getUint8(at);
    case 'i8': return view.getInt8(at);
    case 'u16': return view.getUint16(at, little);
    case 'i16': return view.getInt16(at, little);
    case 'u32': return view.getUint32(at, little);
    case 'i32': return view.getInt32(at, little);
    case 'u64': return Number(view.getBigUint64(at, little));
    case 'i64': return Number(view.getBigInt64(at, little));
  }
}

/** Whether x, y and z are floats of one size that lie side by side in a record. */
const isFloatTriple = ([x, ...others]: readonly BinaryColumn[]): boolean =>
  x.type[0] === 'f' &&
  x.stride >= 3 * bytesOfType(x.type) &&
  others
    .slice(0, 2)
    .every(
      ({ type, byteOffset, stride }, index) =>
        type === x.type &&
        stride === x.stride &&
        byteOffset === x.byteOffset + (index + 1) * bytesOfType(type),
    );

/** Converts `count` records from `first` on, to a view of the kernel's memory. */
function convertBatch(
  kernel: FieldKernel,
  bytes: Uint8Array,
  { start: first, length: count }: Run,
  { columns, littleEndian }: BinaryTable,
  { stride: step, fields }: RecordLayout,
): Uint8Array {
  const { copyAxis, copyPositions, copyValues } = kernel.loops;
  const swap = Number(!littleEndian);
  const rows = kernel.allocate(count * step);
  /** Where each stretch of `bytes` has been copied to. Columns that interleave share one. */
  const copies = new Map<string, number>();
  function argumentsOf({ type, byteOffset, stride }: BinaryColumn, to: number): number[] {
    const start = byteOffset - (byteOffset % stride) + first * stride;
    const key = `${start} ${stride}`;
    if (!copies.has(key))
      copies.set(key, kernel.copyIn(bytes.subarray(start, start + (count + 1) * stride)));
    const from = copies.get(key)! + (byteOffset % stride);
    const end = rows + count * step;
    return [from, stride, bytesOfType(type), rows + to, end, step];
  }
  // Each attribute overwrites a little of what follows it, so the order matters, and x comes later.
  fields.forEach(({ byteOffset }, index) =>
    copyValues(...argumentsOf(columns[3 + index], byteOffset), swap),
  );
  const checks =
    littleEndian && isFloatTriple(columns)
      ? [copyPositions(...argumentsOf(columns[0], 0))]
      : AXES.map((axis) => {
          const [isFloat, isSigned] = ['f', 'i'].map((own) =>
            Number(columns[axis].type[0] === own),
          );
          return copyAxis(...argumentsOf(columns[axis], 8 * axis), swap, isFloat, isSigned);
        });
  const converted = kernel.bytes(rows, count * step);
  return checks.some(Number.isNaN) ? keepFinite(converted, step) : converted;
}

/** Closes up the rows that have a finite position. */
function keepFinite(rows: Uint8Array, stride: number): Uint8Array {
  const view = viewOf(rows);
  const finite = (at: number): boolean => Number.isFinite(view.getFloat64(at, true));
  let end = 0;
  for (let at = 0; at < rows.length; at += stride) {
    if (!finite(at) || !finite(at + 8) || !finite(at + 16)) continue;
    if (end < at) rows.copyWithin(end, at, at + stride);
    end += stride;
  }
  return rows.subarray(0, end);
}

/** The rows of `count` records, without those whose position is not finite. */
export function rowsOfBinary(
  bytes: Uint8Array,
  count: number,
  table: BinaryTable,
  layout: RecordLayout,
  scratch: Scratch,
): Uint8Array {
  const rows = scratch.take(Uint8Array, count * layout.stride);
  const size = Math.ceil(BATCH_BYTES / Math.max(layout.stride, table.columns[0].stride));
  let end = 0;
  for (let batch = 0; batch * size < count; batch++) {
    withFieldKernel((kernel) => {
      const converted = convertBatch(kernel, bytes, runOfRange(batch, size, count), table, layout);
      rows.set(converted, end);
      end += converted.length;
    });
  }
  return rows.subarray(0, end);
}

/** Records of one size, end to end in a file. */
export interface FixedRecords extends BinaryTable {
  readonly start: number;
  readonly stride: number;
  readonly count: number;
  readonly rangePoints: number;
}

export const pointsPerRange = (recordBytes: number, layout: RecordLayout): number =>
  Math.ceil(RANGE_BYTES / Math.max(recordBytes, layout.stride));

/** Of `claimed` records from `start` on, those that the file holds. */
export function fixedRecords(
  source: ByteSource,
  table: BinaryTable,
  layout: RecordLayout,
  start: number,
  claimed: number,
): FixedRecords {
  const { stride } = table.columns[0];
  const count = Math.min(claimed, Math.max(0, Math.floor((source.size - start) / stride)));
  return { ...table, start, stride, count, rangePoints: pointsPerRange(stride, layout) };
}

export function fixedReader(
  source: ByteSource,
  records: FixedRecords,
  layout: RecordLayout,
  { signal, scratch }: ReadContext,
): RowReader {
  const { stride, rangePoints } = records;

  async function readRuns(runs: readonly Run[]): Promise<Uint8Array> {
    const count = runs.reduce((sum, run) => sum + run.length, 0);
    // Runs are read side by side, so one that fails could leave others writing to released scratch.
    const into = runs.length === 1 ? scratch.take(Uint8Array, count * stride) : undefined;
    const reads = runs.map(({ start, length }) =>
      source.read(records.start + start * stride, length * stride, { signal, into }),
    );
    return rowsOfBinary(joinRecords(await Promise.all(reads)), count, records, layout, scratch);
  }

  return {
    read: (range) => readRuns([runOfRange(range, rangePoints, records.count)]),
    sample(request) {
      const runLength = Math.min(request.runLength, Math.ceil(rangePoints / request.runs) * 4);
      return readRuns(sampleRuns(records.count, { ...request, runLength }));
    },
  };
}

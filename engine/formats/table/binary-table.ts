/** Turns binary values, at any offsets and in either byte order, into rows. */
import type { Scratch } from '../../base/scratch.ts';
import { viewOf } from '../../io/byte-source.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { joinRecords } from '../records.ts';
import type { RecordLayout } from '../records.ts';
import { RANGE_BYTES, runOfRange, sampleRuns } from '../scan-format.ts';
import type { ReadContext, RowReader, Run } from '../scan-format.ts';
import { bytesOfType } from '../schema.ts';
import type { ValueType } from '../schema.ts';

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

/** Points converted at a time: few enough to stay in the cache from one column to the next. */
const BATCH = 1024;

interface Pass {
  readonly input: DataView;
  readonly output: DataView;
  readonly little: boolean;
  readonly outputStride: number;
}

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

/** Widens one axis to float64. Returns NaN if some value is not finite, and otherwise 0. */
function copyAxis(pass: Pass, column: BinaryColumn, first: number, to: number, n: number): number {
  const { input, output, little, outputStride } = pass;
  const { type, stride } = column;
  const single = type === 'f32';
  let at = column.byteOffset + first * stride;
  let check = 0;
  for (let i = 0; i < n; i++, at += stride, to += outputStride) {
    const value = single ? input.getFloat32(at, little) : numberAt(input, at, type, little);
    output.setFloat64(to, value, true);
    check += value * 0;
  }
  return check;
}

/** Copies values as bit patterns, so one loop for each size is enough. */
function copyValues(pass: Pass, column: BinaryColumn, first: number, to: number, n: number): void {
  const { input, output, little, outputStride: step } = pass;
  const { stride } = column;
  const end = to + n * step;
  let at = column.byteOffset + first * stride;
  // prettier-ignore
  switch (bytesOfType(column.type)) {
    case 1: for (; to < end; at += stride, to += step) output.setUint8(to, input.getUint8(at)); break;
    case 2: for (; to < end; at += stride, to += step) output.setInt16(to, input.getInt16(at, little), true); break;
    case 4: for (; to < end; at += stride, to += step) output.setInt32(to, input.getInt32(at, little), true); break;
    default:
      for (; to < end; at += stride, to += step) {
        output.setInt32(to, input.getInt32(little ? at : at + 4, little), true);
        output.setInt32(to + 4, input.getInt32(little ? at + 4 : at, little), true);
      }
  }
}

/** Closes up the rows in `[from, to)` that have a finite position, and returns their end. */
function keepFinite(rows: Uint8Array, from: number, to: number, stride: number): number {
  const view = viewOf(rows);
  const finite = (at: number): boolean => Number.isFinite(view.getFloat64(at, true));
  let end = from;
  for (let at = from; at < to; at += stride) {
    if (!finite(at) || !finite(at + 8) || !finite(at + 16)) continue;
    if (end < at) rows.copyWithin(end, at, at + stride);
    end += stride;
  }
  return end;
}

/** The rows of `count` records, without those whose position is not finite. */
export function rowsOfBinary(
  bytes: Uint8Array,
  count: number,
  { columns, littleEndian: little }: BinaryTable,
  { stride, fields }: RecordLayout,
  scratch: Scratch,
): Uint8Array {
  const rows = scratch.take(Uint8Array, count * stride);
  const pass = { input: viewOf(bytes), output: viewOf(rows), little, outputStride: stride };
  let end = 0;
  for (let first = 0; first < count; first += BATCH) {
    const n = Math.min(BATCH, count - first);
    let check = 0;
    for (let i = 0; i < 3; i++) check += copyAxis(pass, columns[i], first, end + 8 * i, n);
    for (let i = 0; i < fields.length; i++) {
      copyValues(pass, columns[3 + i], first, end + fields[i].byteOffset, n);
    }
    end = check === 0 ? end + n * stride : keepFinite(rows, end, end + n * stride, stride);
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

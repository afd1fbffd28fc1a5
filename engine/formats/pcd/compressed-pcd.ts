/** `binary_compressed`: one LZF stream that holds all values of a field before those of the next. */
import { ScanError } from '../../base/scan-error.ts';
import { viewOf } from '../../io/byte-source.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { joinRecords } from '../records.ts';
import type { RecordLayout } from '../records.ts';
import { runOfRange, sampleRuns } from '../scan-format.ts';
import type { ReadContext, RowReader, Run, ScanPlan } from '../scan-format.ts';
import { pointsPerRange, rowsOfBinary } from '../table/binary-table.ts';
import { claimIfShort, shapeOfColumns } from '../table/table-shape.ts';
import { binaryStart } from '../text/header-lines.ts';
import { bytesOfField, bytesOfFields, columnsOf, isPadding } from './header.ts';
import type { PcdColumn, PcdHeader } from './header.ts';
import { indexLzf, MAX_RATIO, readLzf } from './lzf.ts';
import type { LzfIndex } from './lzf.ts';

export interface CompressedRecords {
  readonly index: LzfIndex;
  readonly columns: readonly PcdColumn[];
  readonly stride: number;
  /** The points that the fields have room for, and those whose every value the file holds. */
  readonly claimed: number;
  readonly count: number;
  readonly rangePoints: number;
}

const SIZES_BYTES = 8;
/** Each run of a sample costs inflating from a checkpoint, once for each field. */
const SAMPLE_RUNS = 48;

async function readSizes(
  source: ByteSource,
  { data, claimed }: PcdHeader,
  signal: AbortSignal,
): Promise<{ packed: number; size: number }> {
  if (claimed === 0) return { packed: 0, size: 0 };
  const sizes = viewOf(await source.read(binaryStart(source.name, data), SIZES_BYTES, { signal }));
  if (sizes.byteLength < SIZES_BYTES)
    throw new ScanError(source.name, 'the file ends before its data');
  const [packed, size] = [sizes.getUint32(0, true), sizes.getUint32(4, true)];
  if (size <= packed * MAX_RATIO) return { packed, size };
  throw new ScanError(source.name, `its ${packed} compressed bytes cannot inflate to ${size}`);
}

export async function planCompressed(
  source: ByteSource,
  header: PcdHeader,
  signal: AbortSignal,
): Promise<Omit<ScanPlan<{ compressed: CompressedRecords }>, 'format'>> {
  const { claimed, data } = header;
  const { packed, size } = await readSizes(source, header, signal);
  // Some writers declare padding but do not store it.
  const fields = [header.fields, header.fields.filter((field) => !isPadding(field))].find(
    (stored) => bytesOfFields(stored) * claimed === size,
  );
  if (!fields) {
    throw new ScanError(
      source.name,
      `its ${size} bytes of data are not those of ${claimed} points`,
    );
  }
  const columns = columnsOf(source.name, fields);
  const shape = shapeOfColumns(columns);

  const start = data.start + SIZES_BYTES;
  const index = await indexLzf(source, start, Math.min(source.size, start + packed), size, signal);
  const inflated = index.at(-1)!.outputOffset;
  if (inflated < size && start + packed <= source.size) {
    throw new ScanError(source.name, 'its compressed data is damaged');
  }
  const present = columns.map(({ field, fieldOffset }) =>
    Math.floor((inflated - fieldOffset * claimed) / bytesOfField(field)),
  );
  const count = Math.min(claimed, ...present);
  if (count <= 0 && claimed > 0) {
    const cause = 'as they are stored field by field';
    throw new ScanError(
      source.name,
      `the file is cut short: none of its ${claimed} points is whole, ${cause}`,
    );
  }
  const stride = bytesOfFields(fields);
  const rangePoints = pointsPerRange(stride, shape.layout);
  return {
    ...shape,
    source: source.ref,
    rangeCount: Math.ceil(count / rangePoints),
    estimatedPoints: count,
    claimedPoints: claimIfShort(claimed, count),
    warnings: [],
    detail: { compressed: { index, columns, stride, claimed, count, rangePoints } },
  };
}

export function compressedReader(
  source: ByteSource,
  { index, columns, stride, claimed, count, rangePoints }: CompressedRecords,
  layout: RecordLayout,
  { signal, scratch }: ReadContext,
): RowReader {
  async function readRun({ start, length }: Run): Promise<Uint8Array> {
    const bytes = scratch.take(Uint8Array, length * stride);
    const fields = new Map(
      columns.map(({ field, fieldOffset }) => [fieldOffset, bytesOfField(field)]),
    );
    for (const [offset, size] of fields) {
      const into = bytes.subarray(offset * length, (offset + size) * length);
      await readLzf(source, index, offset * claimed + start * size, into, signal);
    }
    const placed = columns.map(({ type, field, fieldOffset, innerOffset }) => ({
      type,
      byteOffset: fieldOffset * length + innerOffset,
      stride: bytesOfField(field),
    }));
    return rowsOfBinary(bytes, length, { columns: placed, littleEndian: true }, layout, scratch);
  }

  return {
    read: (range) => readRun(runOfRange(range, rangePoints, count)),
    async sample(request) {
      const runs = Math.min(request.runs, SAMPLE_RUNS);
      const points = Math.min(request.runs * request.runLength, rangePoints);
      const fewer = { ...request, runs, runLength: Math.ceil(points / runs) };
      const parts = [];
      for (const run of sampleRuns(count, fewer)) parts.push(await readRun(run));
      return joinRecords(parts);
    },
  };
}

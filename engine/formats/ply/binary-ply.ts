/** The vertices of a binary PLY file. */
import type { ByteSource } from '../../io/byte-source.ts';
import { joinRecords } from '../records.ts';
import type { RecordLayout } from '../records.ts';
import { RANGE_BYTES, sampleRuns } from '../scan-format.ts';
import type { ReadContext, RowReader, SampleRequest, ScanPlan } from '../scan-format.ts';
import { bytesOfType } from '../schema.ts';
import { fixedRecords, pointsPerRange, rowsOfBinary } from '../table/binary-table.ts';
import type { BinaryTable, FixedRecords } from '../table/binary-table.ts';
import { claimIfShort, shapeOfColumns, standardColumns } from '../table/table-shape.ts';
import { binaryStart } from '../text/header-lines.ts';
import type { Element, PlyHeader } from './header.ts';
import { findPieces, listLayout, passRecords, PIECE_BYTES } from './list-records.ts';
import type { ListLayout, Piece } from './list-records.ts';

/** Vertices with lists. `table` describes them once the lists are taken out. */
export interface ListedRecords {
  readonly table: BinaryTable;
  readonly lists: ListLayout;
  readonly pieces: readonly Piece[];
  readonly rangePieces: number;
}

export type BinaryDetail = { fixed: FixedRecords } | { listed: ListedRecords };

type BinaryPlan = Omit<ScanPlan<BinaryDetail>, 'format' | 'warnings'>;

const hasLists = ({ properties }: Element): boolean =>
  properties.some(({ countType }) => countType);

const countOf = (pieces: readonly Piece[]): number =>
  pieces.reduce((sum, piece) => sum + piece.count, 0);

async function startOfVertices(
  source: ByteSource,
  { before, data, littleEndian }: PlyHeader,
  signal: AbortSignal,
): Promise<number> {
  let start = binaryStart(source.name, data);
  for (const element of before) {
    const layout = listLayout(element.properties, littleEndian);
    if (hasLists(element)) {
      const pieces = await findPieces(source, layout, start, element.count, signal);
      start = countOf(pieces) < element.count ? source.size : pieces.at(-1)!.end;
    } else start += element.count * layout.parts[0].plainBytes;
  }
  return start;
}

export async function planBinary(
  source: ByteSource,
  header: PlyHeader,
  signal: AbortSignal,
): Promise<BinaryPlan> {
  const { vertices, littleEndian } = header;
  const placed = [];
  let stride = 0;
  for (const { name, type, countType } of vertices.properties) {
    if (countType) continue;
    placed.push({ name, type, byteOffset: stride });
    stride += bytesOfType(type);
  }
  const columns = standardColumns(source.name, placed).map((column) => ({ ...column, stride }));
  const shape = shapeOfColumns(columns);
  const table = { columns, littleEndian };
  const start = await startOfVertices(source, header, signal);
  const planOf = (count: number, rangeCount: number, detail: BinaryDetail): BinaryPlan => ({
    ...shape,
    source: source.ref,
    rangeCount,
    estimatedPoints: count,
    claimedPoints: claimIfShort(vertices.count, count),
    detail,
  });

  if (!hasLists(vertices)) {
    const fixed = fixedRecords(source, table, shape.layout, start, vertices.count);
    return planOf(fixed.count, Math.ceil(fixed.count / fixed.rangePoints), { fixed });
  }
  const lists = listLayout(vertices.properties, littleEndian);
  const pieces = await findPieces(source, lists, start, vertices.count, signal);
  const fitting = pointsPerRange(stride, shape.layout) / (pieces[0]?.count ?? 1);
  const rangePieces = Math.ceil(Math.min(fitting, RANGE_BYTES / PIECE_BYTES));
  const listed = { table, lists, pieces, rangePieces };
  return planOf(countOf(pieces), Math.ceil(pieces.length / rangePieces), { listed });
}

export function listedReader(
  source: ByteSource,
  { table, lists, pieces, rangePieces }: ListedRecords,
  layout: RecordLayout,
  { signal, scratch }: ReadContext,
): RowReader {
  async function readPieces(own: readonly Piece[]): Promise<Uint8Array> {
    const parts = [];
    for (const { start, end, count: wanted } of own) {
      const bytes = await source.read(start, end - start, { signal });
      const plain = scratch.take(Uint8Array, wanted * table.columns[0].stride);
      const { count } = passRecords(source.name, bytes, lists, wanted, plain);
      parts.push(rowsOfBinary(plain, count, table, layout, scratch));
    }
    return joinRecords(parts);
  }

  /** A run can only start where a piece does, so a small file gives fewer and longer ones. */
  function sample(request: SampleRequest): Promise<Uint8Array> {
    const wanted = Math.ceil(request.runLength * Math.max(1, request.runs / pieces.length));
    const runs = sampleRuns(pieces.length, { ...request, runLength: 1 }).map((run) => {
      const { start, end, count } = pieces[run.start];
      const share = Math.min(1, wanted / count);
      return {
        start,
        end: start + Math.ceil((end - start) * share),
        count: Math.min(count, wanted),
      };
    });
    return readPieces(runs);
  }

  return {
    read: (range) => readPieces(pieces.slice(range * rangePieces, (range + 1) * rangePieces)),
    sample,
  };
}

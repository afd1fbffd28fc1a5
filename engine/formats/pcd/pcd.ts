/** PCD, the Point Cloud Library's format. `VIEWPOINT` describes the sensor, and is not applied. */
import type { ByteSource } from '../../io/byte-source.ts';
import { readingWith } from '../scan-format.ts';
import type { ScanFormat, ScanPlan } from '../scan-format.ts';
import { fixedReader, fixedRecords } from '../table/binary-table.ts';
import type { FixedRecords } from '../table/binary-table.ts';
import { claimIfShort, shapeOfColumns } from '../table/table-shape.ts';
import { binaryStart } from '../text/header-lines.ts';
import { lineReader } from '../text/line-ranges.ts';
import { planAscii, pointParser } from './ascii-pcd.ts';
import type { AsciiDetail } from './ascii-pcd.ts';
import { compressedReader, planCompressed } from './compressed-pcd.ts';
import type { CompressedRecords } from './compressed-pcd.ts';
import { bytesOfFields, columnsOf, readPcdHeader } from './header.ts';
import type { PcdHeader } from './header.ts';

type Detail = AsciiDetail | { fixed: FixedRecords } | { compressed: CompressedRecords };

function planBinary(
  source: ByteSource,
  { fields, claimed, data }: PcdHeader,
): Omit<ScanPlan<Detail>, 'format'> {
  const stride = bytesOfFields(fields);
  const named = columnsOf(source.name, fields);
  const shape = shapeOfColumns(named);
  const columns = named.map(({ type, fieldOffset, innerOffset }) => ({
    type,
    byteOffset: fieldOffset + innerOffset,
    stride,
  }));
  const table = { columns, littleEndian: true };
  const fixed = fixedRecords(source, table, shape.layout, binaryStart(source.name, data), claimed);
  return {
    ...shape,
    source: source.ref,
    rangeCount: Math.ceil(fixed.count / fixed.rangePoints),
    estimatedPoints: fixed.count,
    claimedPoints: claimIfShort(claimed, fixed.count),
    warnings: [],
    detail: { fixed },
  };
}

export const pcd: ScanFormat<Detail> = {
  async plan(source, _options, context) {
    const header = await readPcdHeader(source, context.signal);
    const format = 'pcd';
    if (header.encoding === 'ascii')
      return { ...(await planAscii(source, header, context)), format };
    if (header.encoding === 'binary') return { ...planBinary(source, header), format };
    return { ...(await planCompressed(source, header, context.signal)), format };
  },

  ...readingWith<Detail>((source, plan, context) => {
    const { detail, layout } = plan;
    if ('fixed' in detail) return fixedReader(source, detail.fixed, layout, context);
    if ('compressed' in detail) return compressedReader(source, detail.compressed, layout, context);
    return lineReader(source, plan, detail.ranges, pointParser(detail), context);
  }),
};

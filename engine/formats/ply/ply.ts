/** PLY, as text or in either byte order. This reads its vertices, and `mesh/ply-faces.ts` its faces. */
import type { ByteSource } from '../../io/byte-source.ts';
import type { RecordShape } from '../records.ts';
import { readingWith } from '../scan-format.ts';
import type { ReadContext, RowReader, ScanFormat, ScanPlan } from '../scan-format.ts';
import { fixedReader } from '../table/binary-table.ts';
import { lineReader } from '../text/line-ranges.ts';
import { quoted } from '../text/lines.ts';
import { planAscii, vertexParser } from './ascii-ply.ts';
import type { AsciiDetail } from './ascii-ply.ts';
import { listedReader, planBinary } from './binary-ply.ts';
import type { BinaryDetail } from './binary-ply.ts';
import { readPlyHeader } from './header.ts';
import { rowsWithSplatColour, shapeWithSplatColour } from './splat-colour.ts';

/** `splats` is the shape of the file's own rows, if the plan's have colour added. */
type Detail = (AsciiDetail | BinaryDetail) & { splats?: RecordShape };

/** Plans the properties as the file stores them, with no colour derived. */
async function planStored(source: ByteSource, context: ReadContext): Promise<ScanPlan<Detail>> {
  const header = await readPlyHeader(source, context.signal);
  const plan = header.ascii
    ? await planAscii(source, header, context)
    : { ...(await planBinary(source, header, context.signal)), warnings: [] };
  const lists = header.vertices.properties.filter(({ countType }) => countType);
  const dropped = lists.map(({ name }) => `the list ${quoted(name)} of each point was left out`);
  const faces = header.after.find(({ name }) => name === 'face');
  const schema = faces ? { ...plan.schema, faceCount: faces.count } : plan.schema;
  return { ...plan, schema, format: 'ply', warnings: [...dropped, ...plan.warnings] };
}

function storedReader(source: ByteSource, plan: ScanPlan<Detail>, context: ReadContext): RowReader {
  const { detail, layout } = plan;
  if ('fixed' in detail) return fixedReader(source, detail.fixed, layout, context);
  if ('listed' in detail) return listedReader(source, detail.listed, layout, context);
  return lineReader(source, plan, detail.ranges, vertexParser(detail), context);
}

export const ply: ScanFormat<Detail> = {
  async plan(source, _options, context) {
    const plan = await planStored(source, context);
    const { schema, layout, detail } = plan;
    const coloured = shapeWithSplatColour(plan);
    return coloured
      ? { ...plan, ...coloured, detail: { ...detail, splats: { schema, layout } } }
      : plan;
  },

  ...readingWith<Detail>((source, plan, context) => {
    const { splats } = plan.detail;
    const reader = storedReader(source, splats ? { ...plan, ...splats } : plan, context);
    if (!splats) return reader;
    const coloured = (rows: Uint8Array): Uint8Array =>
      rowsWithSplatColour(rows, splats, context.scratch);
    return {
      read: (range) => reader.read(range).then(coloured),
      sample: (request) => reader.sample(request).then(coloured),
    };
  }),
};

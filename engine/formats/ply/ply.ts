/** PLY, as text or in either byte order. This reads its vertices, and `mesh/ply-faces.ts` its faces. */
import type { RecordShape } from '../records.ts';
import type { ScanFormat } from '../scan-format.ts';
import { readFixed, sampleFixed } from '../table/binary-table.ts';
import { readLineRange, sampleLines } from '../text/line-ranges.ts';
import { quoted } from '../text/lines.ts';
import { planAscii, vertexParser } from './ascii-ply.ts';
import type { AsciiDetail } from './ascii-ply.ts';
import { planBinary, readListed, sampleListed } from './binary-ply.ts';
import type { BinaryDetail } from './binary-ply.ts';
import { readPlyHeader } from './header.ts';
import { rowsWithSplatColour, shapeWithSplatColour } from './splat-colour.ts';

type StoredDetail = AsciiDetail | BinaryDetail;

/** Reads the properties as the file stores them, with no colour derived. */
const stored: ScanFormat<StoredDetail> = {
  async plan(source, _options, context) {
    const header = await readPlyHeader(source, context.signal);
    const plan = header.ascii
      ? await planAscii(source, header, context)
      : { ...(await planBinary(source, header, context.signal)), warnings: [] };
    const lists = header.vertices.properties.filter(({ countType }) => countType);
    const dropped = lists.map(({ name }) => `the list ${quoted(name)} of each point was left out`);
    const faces = header.after.find(({ name }) => name === 'face');
    const schema = faces ? { ...plan.schema, faceCount: faces.count } : plan.schema;
    return { ...plan, schema, format: 'ply', warnings: [...dropped, ...plan.warnings] };
  },

  read(source, plan, range, context) {
    const { detail, layout } = plan;
    if ('fixed' in detail) return readFixed(source, detail.fixed, layout, range, context);
    if ('listed' in detail) return readListed(source, detail.listed, layout, range, context);
    return readLineRange(source, plan, detail.ranges, vertexParser(detail), range, context);
  },

  sample(source, plan, request, context) {
    const { detail, layout } = plan;
    if ('fixed' in detail) return sampleFixed(source, detail.fixed, layout, request, context);
    if ('listed' in detail) return sampleListed(source, detail.listed, layout, request, context);
    return sampleLines(source, plan, detail.ranges, vertexParser(detail), request, context);
  },
};

/** `splats` is the shape of the file's own rows, if the plan's have colour added. */
export const ply: ScanFormat<StoredDetail & { splats?: RecordShape }> = {
  async plan(source, options, context) {
    const plan = await stored.plan(source, options, context);
    const { schema, layout, detail } = plan;
    const coloured = shapeWithSplatColour(plan);
    return coloured
      ? { ...plan, ...coloured, detail: { ...detail, splats: { schema, layout } } }
      : plan;
  },

  async read(source, plan, range, context) {
    const { splats } = plan.detail;
    const rows = await stored.read(source, splats ? { ...plan, ...splats } : plan, range, context);
    return splats ? rowsWithSplatColour(rows, splats, context.scratch) : rows;
  },

  async sample(source, plan, request, context) {
    const { splats } = plan.detail;
    const rows = await stored.sample(
      source,
      splats ? { ...plan, ...splats } : plan,
      request,
      context,
    );
    return splats ? rowsWithSplatColour(rows, splats, context.scratch) : rows;
  },
};

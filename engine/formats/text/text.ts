/** Columns of numbers as people save them: XYZ, TXT, CSV, ASC and PTS. */
import type { ByteSource } from '../../io/byte-source.ts';
import { readingWith } from '../scan-format.ts';
import type { ScanFormat } from '../scan-format.ts';
import { claimedCount, claimIfShort } from '../table/table-shape.ts';
import { assignColumns } from './assign-columns.ts';
import { holdsCount } from './count-lines.ts';
import { COUNTED_BYTES } from './declared-lines.ts';
import { examine, HEAD_BYTES, spanOfText, withoutColumnNumbers } from './detect-table.ts';
import { lineRanges, lineReader } from './line-ranges.ts';
import type { LineRanges } from './line-ranges.ts';
import { readTextLines, textOf, walkLines } from './lines.ts';
import type { TextLine, TextSpan } from './lines.ts';
import { probeLines, trimCutLine } from './probe.ts';
import { SKIP, tableParser } from './table-parser.ts';
import type { Adjust, LineParser, Table } from './table-parser.ts';
import { withoutTotalsRow } from './totals-row.ts';

interface Detail {
  readonly ranges: LineRanges;
  readonly table: Table;
  readonly counted: boolean;
}

/** The points that the counts of a PTS file claim. In a large file only the first is read. */
async function claimOf(
  source: ByteSource,
  span: TextSpan,
  first: TextLine,
  signal: AbortSignal,
): Promise<number | undefined> {
  const countIn = (text: string): number =>
    claimedCount(source.name, /\d+/.exec(text)![0], 'points');
  let claimed = countIn(first.text);
  if (span.end - span.start > COUNTED_BYTES) return claimed;
  let records = 0;
  await walkLines(source, span, signal, (lines, from, to) => {
    if (holdsCount(lines.bytes, from, to)) claimed += countIn(textOf(lines, from, to));
    else records++;
  });
  return claimIfShort(claimed, records);
}

const skipCounts: Adjust = (values, count) =>
  count === 1 && Number.isInteger(values[0]) && values[0] >= 0 ? SKIP : count;

const parserOf = ({ table, counted }: Omit<Detail, 'ranges'>): LineParser =>
  tableParser(table, counted ? skipCounts : undefined);

export const text: ScanFormat<Detail> = {
  async plan(source, options, context) {
    const { signal } = context;
    const whole = await spanOfText(source, signal);
    const head = await readTextLines(source, whole, whole.start, HEAD_BYTES, signal);
    const probe = await probeLines(source, whole, signal);
    const findings = examine(source.name, head, probe, whole);
    const { shape, table, warnings, onlyNumbers } = assignColumns(findings, options.columns);

    const { start, count, counted } = findings;
    const own = { shape, parse: parserOf({ table, counted }), separator: table.separator };
    // Looking for quoted line breaks takes time, so a table of plain numbers skips it.
    const quotedBreaks =
      !onlyNumbers ||
      probe.lines.some((line) => line.byteOffset >= start && line.text.includes('"'));
    const span = { ...whole, start, quotedBreaks };
    const below = await withoutColumnNumbers(source, span, findings, signal);
    const sample = { ...findings, position: table.cells.slice(0, 3), lineBytes: probe.lineBytes };
    const body = await withoutTotalsRow(source, below.span, sample, signal);
    const trimmed = await trimCutLine(source, body.span, probe, own, context);
    const { ranges, ...sizes } = lineRanges(trimmed.span, probe.lineBytes, shape);
    return {
      ...shape,
      ...sizes,
      format: 'text',
      source: source.ref,
      claimedPoints: count && (await claimOf(source, trimmed.span, count, signal)),
      warnings: [...warnings, ...below.warnings, ...body.warnings, ...trimmed.warnings],
      detail: { ranges, table, counted },
    };
  },

  ...readingWith<Detail>((source, plan, context) =>
    lineReader(source, plan, plan.detail.ranges, parserOf(plan.detail), context),
  ),
};

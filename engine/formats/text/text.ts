/** Columns of numbers as people save them: XYZ, TXT, CSV, ASC and PTS. */
import type { ByteSource } from '../../io/byte-source.ts';
import { ScanError } from '../../io/scan-error.ts';
import { isStandard, POSITION_NAMES, standardNames } from '../attribute-names.ts';
import type { ScanFormat } from '../scan-format.ts';
import { claimedCount, claimIfShort } from '../table-shape.ts';
import { assignColumns } from './assign-columns.ts';
import type { Evidence } from './assign-columns.ts';
import { isFiller, PLAIN, splitCells } from './cells.ts';
import { holdsCount } from './count-lines.ts';
import { COUNTED_BYTES } from './declared-lines.ts';
import { couldBePoint, countCells, detectDialect } from './dialect.ts';
import { lineRanges, readLineRange, sampleLines } from './line-ranges.ts';
import type { LineRanges } from './line-ranges.ts';
import { quoted, readTextLines, spanOfFile, textOf, walkLines } from './lines.ts';
import type { TextLine, TextSpan } from './lines.ts';
import { findPreamble, headerOf, isCountLine } from './preamble.ts';
import type { Header } from './preamble.ts';
import { probeLines, trimCutLine } from './probe.ts';
import type { Probe } from './probe.ts';
import { SKIP, tableParser } from './table-parser.ts';
import type { Adjust, LineParser, Table } from './table-parser.ts';

interface Detail {
  readonly ranges: LineRanges;
  readonly table: Table;
  readonly counted: boolean;
}

/** The points must start within this many bytes. */
const HEAD_BYTES = 64 << 10;
const SHOWN_ROWS = 8;
const MAX_TITLES_OVER_POINTS = 12;

const notPoints = (file: string): ScanError =>
  new ScanError(file, 'this is not a point cloud in a known format');

async function spanOfText(source: ByteSource, signal: AbortSignal): Promise<TextSpan> {
  const bytes = await source.read(0, 1024, { signal });
  const span = spanOfFile(bytes, source.size);
  const text = new TextDecoder(span.encoding).decode(bytes);
  const controls = [...text].filter((letter) => letter < ' ' && !/\s/.test(letter));
  const isMarkup = /^\s*([{<]|\[\s*[-\d[{"])/.test(text);
  if (controls.length > 2 || isMarkup) throw notPoints(source.name);
  if (/^\s*ncols\s+\d+\s+nrows\s/i.test(text)) {
    throw new ScanError(source.name, 'this is a raster grid, not a point cloud', 'unsupported');
  }
  return span;
}

interface Findings extends Evidence {
  readonly start: number;
  readonly count?: TextLine;
}

/** With no points to bear it out, a row of names must be more than a sentence about x, y and z. */
function loneHeaderOf({ text }: TextLine): Header | undefined {
  const header = headerOf(text, PLAIN.separator);
  if (!header) return undefined;
  const known = standardNames(header.names).filter(isStandard).length;
  const isList = !/\w +\w+ +\w/.test(text) && header.names.every(({ length }) => length < 40);
  return isList || 2 * known > header.names.length ? header : undefined;
}

/** A file with no points is valid if it says so: by a row of names, or a count of 0. */
function examineEmpty(file: string, head: readonly TextLine[], end: number): Findings {
  const found = { file, counted: false, rows: [], firstRows: [], start: end };
  const content = head.filter(({ text }) => !isFiller(text));
  const isWhole = end <= HEAD_BYTES;
  if (isWhole && content.length === 1 && content[0].text.trim() === '0') {
    const header = { line: '', names: POSITION_NAMES };
    return { ...found, header, dialect: { ...PLAIN, width: 3 } };
  }
  const line = head.slice(0, MAX_TITLES_OVER_POINTS).find(loneHeaderOf);
  if (!line) throw notPoints(file);
  const below = content.find(
    ({ byteOffset, text }) => byteOffset > line.byteOffset && text.trim() !== '0',
  );
  if (below) {
    const reason = `the row below its header does not hold three plain numbers: ${quoted(below.text)}`;
    throw new ScanError(file, reason);
  }
  if (!isWhole) throw notPoints(file);
  const header = loneHeaderOf(line)!;
  return { ...found, header, dialect: { ...PLAIN, width: header.names.length } };
}

function examine(file: string, head: readonly TextLine[], probe: Probe, span: TextSpan): Findings {
  const all = probe.lines.filter(({ text }) => !isFiller(text));
  const dialect = detectDialect(all.map(({ text }) => text));
  if (!dialect) return examineEmpty(file, head, span.end);
  const preamble = findPreamble(head, dialect);
  if (!preamble) throw notPoints(file);

  const { firstPoint, header, count } = preamble;
  const start = head[firstPoint].byteOffset;
  const body = all.filter(({ byteOffset, text }) => byteOffset >= start && !isCountLine(text));
  const points = body.filter(({ text }) => couldBePoint(countCells(text, dialect), dialect));
  const titles = head.slice(0, firstPoint).filter(({ text }) => !isFiller(text)).length;
  const buried = titles > points.length + MAX_TITLES_OVER_POINTS;
  if (!header && (buried || 2 * points.length < body.length)) throw notPoints(file);

  const cellsOf = ({ text }: TextLine): string[] => splitCells(text, dialect.separator);
  const rows = points.map(cellsOf).filter(({ length }) => length === dialect.width);
  const first = head.slice(firstPoint).filter(({ text }) => !isFiller(text));
  const firstRows = first.slice(0, SHOWN_ROWS).map(cellsOf);
  return { file, dialect, header, counted: Boolean(count), rows, firstRows, start, count };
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
    const { shape, table, warnings } = assignColumns(findings, options.columns);

    const { start, count, counted } = findings;
    const own = { shape, parse: parserOf({ table, counted }), separator: table.separator };
    const points = { ...whole, start };
    const ending = start < whole.end ? probe : { ...probe, openLine: undefined };
    const trimmed = await trimCutLine(source, points, ending, own, context);
    const { ranges, ...sizes } = lineRanges(trimmed.span, probe.lineBytes, shape);
    return {
      ...shape,
      ...sizes,
      format: 'text',
      source: source.ref,
      claimedPoints: count && (await claimOf(source, trimmed.span, count, signal)),
      warnings: [...warnings, ...trimmed.warnings],
      detail: { ranges, table, counted },
    };
  },

  read: (source, plan, range, context) =>
    readLineRange(source, plan, plan.detail.ranges, parserOf(plan.detail), range, context),

  sample: (source, plan, request, context) =>
    sampleLines(source, plan, plan.detail.ranges, parserOf(plan.detail), request, context),
};

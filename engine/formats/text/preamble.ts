/** Tells the points from what people put above them: titles, names, units and a count. */
import { hasPosition, standardNames, withoutUnits } from '../attribute-names.ts';
import { MAX_COLUMNS } from '../table-shape.ts';
import { isComment, isFiller, splitCells } from './cells.ts';
import type { Dialect } from './cells.ts';
import { couldBePoint, countCells, SEPARATORS } from './dialect.ts';
import { SPACE } from './lines.ts';
import type { TextLine } from './lines.ts';

export interface Header {
  readonly line: string;
  readonly names: readonly string[];
}

export interface Preamble {
  /** The index of the first line that is meant as a point. */
  readonly firstPoint: number;
  readonly header?: Header;
  /** The line above the points, if it holds a single integer, as in PTS. */
  readonly count?: TextLine;
}

export const isCountLine = (line: string): boolean => /^\s*\d+[\s,;]*$/.test(line);

/** Such as `Origin: 10 20 30`. */
const isLabelled = (line: string): boolean => /^\s*"?\p{L}[\p{L} _]*[:=]["\s,;]/u.test(line);

function namesIn(line: string, separator: number): string[] {
  const bare = line.replace(/^\s*[#/%]+ */, '').replace(/^(columns|fields|format) *: */i, '');
  const names = splitCells(separator === SPACE ? withoutUnits(bare) : bare, separator);
  while (names.at(-1) === '') names.pop();
  return names.slice(0, MAX_COLUMNS + 1);
}

/** The names of a line that has some for x, y and z. It need not be separated as the points are. */
export function headerOf(line: string, separator: number): Header | undefined {
  for (const candidate of [separator, ...SEPARATORS]) {
    const names = namesIn(line, candidate);
    if (names.length >= 3 && hasPosition(standardNames(names))) return { line: line.trim(), names };
  }
  return undefined;
}

/** A row of names in which x, y and z cannot be found. Among blanks, it might just be a title. */
function unknownHeader(line: string, separator: number, width: number): Header | undefined {
  const names = namesIn(line, separator);
  if (names.length < Math.max(3, width - 1) || names.length > width) return undefined;
  const known = standardNames(names).some((name, i) => name !== names[i] || /^[xyz]$/.test(name));
  const isTitle =
    isComment(line) || isLabelled(line) || names.some((name) => /^[\d./-]+$/.test(name));
  const isRow = separator !== SPACE && !isTitle;
  return isRow || (known && names.length === width) ? { line: line.trim(), names } : undefined;
}

export function findPreamble(
  head: readonly TextLine[],
  dialect: Dialect & { width: number },
): Preamble | undefined {
  const { separator, width } = dialect;
  const sure = head.findIndex(({ text }) => {
    if (isFiller(text) || isLabelled(text)) return false;
    const counts = countCells(text, dialect);
    const fits = counts.cells === width || (counts.startsWithNumber && counts.cells > width);
    return fits && couldBePoint(counts, dialect) && !headerOf(text, separator);
  });
  if (sure < 0) return undefined;

  const above = head.slice(0, sure);
  const named = above.findLastIndex(({ text }) => headerOf(text, separator));
  // A damaged first point must be reported, not taken for a title.
  const damaged = above.findIndex(({ text }, index) => {
    if (index <= named || isFiller(text) || isLabelled(text) || isCountLine(text)) return false;
    const { cells, numbers, words } = countCells(text, dialect);
    return numbers > 0 && (words === 0 || (cells === width && numbers > words));
  });
  const firstPoint = damaged < 0 ? sure : damaged;
  const titles = above.slice(0, firstPoint);
  const last = titles.findLast(({ text }) => !isFiller(text));
  const header =
    named >= 0
      ? headerOf(above[named].text, separator)
      : titles.map(({ text }) => unknownHeader(text, separator, width)).findLast(Boolean);
  return { firstPoint, header, count: last && isCountLine(last.text) ? last : undefined };
}

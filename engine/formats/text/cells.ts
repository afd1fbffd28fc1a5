/** Lines as text, split into cells: for looking at a file, and for the rare odd cell. */
import { COMMA, POINT } from './decimal.ts';
import { SPACE } from './lines.ts';

/** Both are character codes. A `separator` of `SPACE` stands for any run of spaces and tabs. */
export interface Dialect {
  readonly separator: number;
  readonly decimalMark: number;
}

export const PLAIN: Dialect = { separator: SPACE, decimalMark: POINT };

/** A spreadsheet's errors start with `#` too, but stand for a value. */
const COMMENT = /^\s*"?(#(?!N\/A|(DIV\/0|VALUE|REF|NUM|NULL)!|NAME\?)|\/\/|%|```)/;
const NO_CONTENT = /^[\s,;|"\p{Cc}]*$/u;

export const isComment = (line: string): boolean => COMMENT.test(line);

/** Comments and rows without content can stand anywhere. */
export const isFiller = (line: string): boolean => isComment(line) || NO_CONTENT.test(line);

const unquoted = (cell: string): string =>
  /^(".*"|'.*')$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;

export function splitCells(line: string, separator: number): string[] {
  if (separator === SPACE) return (line.match(/(?:"[^"]*")+[^ \t]*|[^ \t]+/g) ?? []).map(unquoted);
  const mark = String.fromCharCode(separator);
  const cells = [];
  for (let from = 0; from <= line.length;) {
    const inQuotes = /^ *(?:"[^"]*")+/.exec(line.slice(from))?.[0].length ?? 0;
    const next = line.indexOf(mark, from + inQuotes);
    const to = next < 0 ? line.length : next;
    cells.push(unquoted(line.slice(from, to).trim()));
    from = to + 1;
  }
  return cells;
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const NOT_A_NUMBER = /^[-+]?(nan(\(\w*\))?|1\.#(IND|QNAN|SNAN)\d*)$/i;
const INFINITE = /^[-+]?(inf|infinity|∞|1\.#INF\d*)$/i;
const MISSING = /^(|-|n\/?a|#n\/a|null|none)$/i;

/** Whether a cell says that there is no value. */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** The number in a cell, which may be NaN or infinite; undefined if it holds none. */
export function numberOfCell(cell: string, decimalMark: number): number | undefined {
  if (decimalMark === COMMA && cell.includes('.')) return undefined;
  const text = (decimalMark === COMMA ? cell.replace(',', '.') : cell).replaceAll('\u2212', '-');
  if (NUMBER.test(text)) return Number(text);
  if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(text) ? NaN : undefined;
}

/** Whether a cell is a number only under the decimal mark that its file does not use. */
export const hasOtherMark = (cell: string, decimalMark: number): boolean =>
  numberOfCell(cell, decimalMark) === undefined &&
  numberOfCell(cell, decimalMark === COMMA ? POINT : COMMA) !== undefined;

/** How many digits follow the decimal mark. */
export const placesOf = (cell: string): number => /[.,](\d*)/.exec(cell)?.[1].length ?? 0;

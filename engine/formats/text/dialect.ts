/** Finds the separator and the decimal mark under which lines make a table of numbers. */
import { isMissing, numberOfCell, splitCells } from './cells.ts';
import type { Dialect } from './cells.ts';
import { COMMA, POINT } from './decimal.ts';
import { SPACE, TAB } from './lines.ts';

const SEMICOLON = 59;
const BAR = 124;

/** In order of preference. Tabs come before blanks as they keep empty cells and spaced names. */
export const SEPARATORS = [SEMICOLON, TAB, COMMA, BAR, SPACE];

const JUDGED_LINES = 120;

export interface CellCounts {
  readonly cells: number;
  readonly numbers: number;
  readonly words: number;
  readonly startsWithNumber: boolean;
}

export function countCells(line: string, { separator, decimalMark }: Dialect): CellCounts {
  const cells = splitCells(line, separator);
  const numeric = cells.map((cell) => numberOfCell(cell, decimalMark) !== undefined);
  const numbers = numeric.filter(Boolean).length;
  const words = cells.length - numbers - cells.filter(isMissing).length;
  return { cells: cells.length, numbers, words, startsWithNumber: numeric[0] };
}

/** Among blanks, a few numbers in many words are prose. */
export const couldBePoint = (counts: CellCounts, { separator }: Dialect): boolean =>
  counts.numbers >= 3 &&
  (separator !== SPACE || counts.startsWithNumber || counts.numbers > counts.words);

/** The most frequent value; the earliest of equals. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** The dialect that finds the most numbers in rows of one width, if any finds a point. */
export function detectDialect(lines: readonly string[]): (Dialect & { width: number }) | undefined {
  const step = Math.ceil(lines.length / JUDGED_LINES);
  const judged = lines.filter((_, index) => index % step === 0);
  const marks = judged.some((line) => line.includes(',')) ? [POINT, COMMA] : [POINT];
  let best: (Dialect & { width: number }) | undefined;
  let bestScore = -Infinity;
  for (const separator of SEPARATORS) {
    for (const decimalMark of marks) {
      const dialect = { separator, decimalMark };
      const counts = judged.map((line) => countCells(line, dialect));
      const rows = counts.filter((row) => couldBePoint(row, dialect));
      if (rows.length === 0) continue;
      const width = commonest(rows.map(({ cells }) => cells));
      const regular = rows.filter(({ cells }) => cells === width);
      const score = regular.reduce((sum, row) => sum + row.numbers - row.words / 64, 0);
      if (score <= bestScore) continue;
      best = { ...dialect, width };
      bestScore = score;
    }
  }
  return best;
}

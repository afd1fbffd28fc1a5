/** Matrices as the text that CloudCompare and PDAL use: sixteen numbers, row by row. */
import type { PointPair } from './fit-pairs.ts';

const FOUR = [0, 1, 2, 3];

/** Four lines of four numbers, with every digit, from sixteen numbers column by column. */
export const formatMatrix = (matrix: readonly number[]): string =>
  FOUR.map((row) => FOUR.map((column) => matrix[4 * column + row]).join(' ')).join('\n');

/** The inverse of `formatMatrix`. Numbers are separated by white space or commas. */
export function parseMatrix(text: string): number[] {
  const numbers = text
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  if (
    numbers.length !== 16 ||
    !numbers.every(Number.isFinite) ||
    `${numbers.slice(12)}` !== '0,0,0,1'
  ) {
    throw new SyntaxError('A matrix is four rows of four numbers, of which the last is 0 0 0 1.');
  }
  return FOUR.flatMap((column) => FOUR.map((row) => numbers[4 * row + column]));
}

/** What a spreadsheet writes for an error, such as `#REF!`, starts no comment. */
const COMMENT = /#(?![A-Z/0]+[!?]|N\/A).*/;

/**
 * Reads control points: on each line x, y and z in the moving scan, and then where that point
 * belongs. Numbers are separated by white space, commas or semicolons, and between semicolons they
 * may have decimal commas. `#` starts a comment.
 */
export const parsePointPairs = (text: string): PointPair[] =>
  text.split(/\r\n?|\n/).flatMap((line, index): PointPair[] => {
    const bare = line.replace(COMMENT, '').replaceAll('"', '').trim();
    const cells =
      bare.split(/\s*;\s*/).filter(Boolean).length === 6 ? bare.replaceAll(',', '.') : bare;
    const content = cells.replace(/[\s,;]+$/, '');
    if (content === '') return [];
    const numbers = content.split(/\s*[,;]\s*|\s+/).map((cell) => (cell ? Number(cell) : NaN));
    if (numbers.length !== 6 || !numbers.every(Number.isFinite)) {
      throw new SyntaxError(
        `Line ${index + 1} must have six numbers: x, y, z, and where that point belongs.`,
      );
    }
    const [x, y, z, u, v, w] = numbers;
    return [{ moving: [x, y, z], fixed: [u, v, w] }];
  });

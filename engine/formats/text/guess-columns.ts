/** What the columns of a file without names hold, judged by their values. */
import { COLOUR_NAMES, NORMAL_NAMES, POSITION_NAMES } from '../attribute-names.ts';
import { hasOtherMark, isMissing, numberOfCell } from './cells.ts';
import type { Dialect } from './cells.ts';
import { COMMA } from './decimal.ts';

/** One column of the probed rows. */
export interface ColumnSample {
  readonly kind: 'numbers' | 'words' | 'empty';
  /** The first cell that is no number. */
  readonly word?: string;
  /** NaN where a row has no number. */
  readonly values: readonly number[];
  readonly min: number;
  readonly max: number;
  readonly integers: boolean;
  /** Whether every cell is just digits, perhaps with a sign. */
  readonly bare: boolean;
}

export function sampleColumn(cells: readonly string[], decimalMark: number): ColumnSample {
  const parsed = cells.map((cell) => numberOfCell(cell, decimalMark));
  // Numbers with the wrong mark must be reported, not left out as text.
  const numbers = cells.filter(
    (cell, row) => parsed[row] !== undefined || hasOtherMark(cell, decimalMark),
  ).length;
  const words = cells.length - numbers - cells.filter(isMissing).length;
  const values = parsed.map((value) => value ?? NaN);
  const finite = values.filter(Number.isFinite);
  return {
    kind: words > numbers ? 'words' : numbers > 0 ? 'numbers' : 'empty',
    word: cells.find((cell, row) => parsed[row] === undefined && !isMissing(cell)),
    values,
    min: Math.min(...finite),
    max: Math.max(...finite),
    integers: finite.every(Number.isInteger),
    bare: cells.every((cell) => /^[-+]?\d+$/.test(cell)),
  };
}

/** Unit vectors, but for those that are zero or missing. */
function areNormals([x, y, z]: readonly ColumnSample[]): boolean {
  const all = x.values.map((value, row) => Math.hypot(value, y.values[row], z.values[row]));
  const lengths = all.filter((length) => length > 0);
  const units = lengths.filter((length) => Math.abs(length - 1) < 0.02);
  return units.length > 0.95 * lengths.length;
}

function areColours(channels: readonly ColumnSample[]): boolean {
  if (channels.some(({ min }) => min < 0)) return false;
  const brightest = Math.max(...channels.map(({ max }) => max));
  if (brightest <= 1) return true;
  if (brightest > 65535 || !channels.every(({ integers }) => integers)) return false;
  // Channels have the same depth; an intensity beside a return number or a class does not.
  const varied = channels.filter(({ max }) => max > 0);
  if (brightest > 255) return varied.every(({ max }) => max > 255);
  return channels[0].values.length < 16 || varied.every(({ max }) => max * 12 > brightest);
}

/** Whether the first column numbers the points, as in a surveyor's list. */
function startsWithNumbering([first, ...rest]: readonly ColumnSample[]): boolean {
  if (!first.bare || rest.length < 3 || rest[2].kind !== 'numbers') return false;
  const { values } = first;
  const rising = values.every((value, row) => row === 0 || value > values[row - 1]);
  if (rest[0].bare || rest[1].bare)
    return rising && values.length > 16 && values[1] === values[0] + 1;
  return rising || !rest[2].bare;
}

/** Names for neighbouring columns that are not normals; undefined if they could be several things. */
function nameGroup(group: readonly ColumnSample[], counted: boolean): string[] | undefined {
  if (group.length === 1) return ['intensity'];
  if (group.length <= 2) return group.map(() => '');
  if (group.length === 3) return areColours(group) ? COLOUR_NAMES : undefined;
  if (group.length > 4) return undefined;
  const colourFirst = areColours(group.slice(0, 3));
  const colourLast = areColours(group.slice(1));
  // PTS fixes the order.
  if (colourLast && (counted || !colourFirst)) return ['intensity', ...COLOUR_NAMES];
  if (colourFirst && group[3].min === 255 && group[3].max === 255)
    return [...COLOUR_NAMES, 'alpha'];
  if (colourFirst && !colourLast) return [...COLOUR_NAMES, 'intensity'];
  return counted ? ['intensity', ...COLOUR_NAMES] : undefined;
}

/** A name for each column, empty where it has no known meaning; or why there is no telling. */
export function guessColumns(
  all: readonly ColumnSample[],
  { separator }: Dialect,
  counted: boolean,
): { names: string[] } | { doubt: string } {
  const columns = all.filter(({ kind }) => kind !== 'empty');
  if (columns.length < 3 || columns.slice(0, 3).some(({ kind }) => kind === 'words')) {
    return { doubt: 'its first three columns are not all numbers' };
  }
  const halves = columns.length >= 6 && [1, 3, 5].every((index) => columns[index].min >= 0);
  if (separator === COMMA && halves && columns.every(({ bare }) => bare)) {
    return {
      doubt:
        'its commas could separate columns or be decimal commas, which need semicolons between them',
    };
  }
  if (!counted && startsWithNumbering(columns)) {
    return { doubt: 'its first column could be x or the number of the point' };
  }

  const extras = columns.slice(3).filter(({ kind }) => kind === 'numbers');
  const starts = [extras.length - 3, ...extras.keys()].filter(
    (i) => i >= 0 && i + 3 <= extras.length,
  );
  const normals = starts.find((start) => areNormals(extras.slice(start, start + 3)));
  const before = nameGroup(extras.slice(0, normals), counted);
  const after = normals === undefined ? [] : nameGroup(extras.slice(normals + 3), counted);
  if (!before || !after || before.some((name) => name && after.includes(name))) {
    const places = `${all.indexOf(extras[0]) + 1} to ${all.indexOf(extras.at(-1)!) + 1}`;
    return { doubt: `it is not clear which of columns ${places} are colour, intensity or normals` };
  }
  const named = [...columns.slice(0, 3), ...extras];
  const names = [
    ...POSITION_NAMES,
    ...before,
    ...(normals === undefined ? [] : NORMAL_NAMES),
    ...after,
  ];
  return { names: all.map((column) => names[named.indexOf(column)] ?? '') };
}

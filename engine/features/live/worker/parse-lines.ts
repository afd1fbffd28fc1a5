/** Reads the text of a live source: one point a line, after an optional line of column names. */
import { joinBytes } from '../../../base/join-arrays.ts';
import type { Column } from '../../../formats/columns.ts';

/** What carries over from one piece of the text to the next. */
export interface LinesState {
  readonly names?: readonly string[];
  /** How many lines have been read. */
  readonly lines: number;
  /** The start of a line whose end has not come yet. */
  readonly rest?: Uint8Array;
}

export interface ParsedLines {
  readonly state: LinesState;
  readonly positions: Float64Array;
  readonly attributes: Record<string, Column>;
  /** What is wrong with the line at which reading stopped. The points before it are given. */
  readonly fault?: string;
}

const LINE_FEED = 10;
const MAX_LINE_BYTES = 4096;
const AXES = ['x', 'y', 'z'];
const USUAL_NAMES: Record<number, string[] | undefined> = {
  3: AXES,
  4: [...AXES, 'intensity'],
  6: [...AXES, 'red', 'green', 'blue'],
  7: [...AXES, 'intensity', 'red', 'green', 'blue'],
};
const KNOWN_NAMES = [...USUAL_NAMES[7]!, 'classification'];
const SHORT_NAMES = new Map(Object.entries({ r: 'red', g: 'green', b: 'blue' }));
const BYTE_NAMES = ['red', 'green', 'blue', 'classification'];
const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan)$/i;

function namesOf(cells: readonly string[]): string[] {
  const names = cells.map((cell) => {
    const lower = cell.toLowerCase();
    return SHORT_NAMES.get(lower) ?? (KNOWN_NAMES.includes(lower) ? lower : cell);
  });
  if (!AXES.every((axis) => names.includes(axis)) || new Set(names).size < names.length)
    throw new Error('is neither a point nor a list of distinct column names with x, y and z');
  return names;
}

function valuesOf(cells: readonly string[], names: readonly string[]): number[] {
  if (cells.length !== names.length)
    throw new Error(`has ${cells.length} values, and not ${names.length}`);
  return cells.map((cell, column) => {
    if (!NUMBER.test(cell)) throw new Error(`has "${cell.slice(0, 20)}" in place of a number`);
    const value = Number(cell);
    if (BYTE_NAMES.includes(names[column]) && (value & 255) !== value)
      throw new Error(`has ${cell} for ${names[column]}, and not a whole number from 0 to 255`);
    return value;
  });
}

function columnsOf(rows: number[][], names: readonly string[]): Omit<ParsedLines, 'state'> {
  const axes = AXES.map((axis) => names.indexOf(axis));
  const attributes = names.flatMap((name, column): [string, Column][] => {
    if (AXES.includes(name)) return [];
    const values = rows.map((row) => row[column]);
    if (BYTE_NAMES.includes(name)) return [[name, new Uint8Array(values)]];
    return [[name, name === 'intensity' ? new Float32Array(values) : new Float64Array(values)]];
  });
  return {
    positions: new Float64Array(rows.flatMap((row) => axes.map((column) => row[column]))),
    attributes: Object.fromEntries(attributes),
  };
}

export function parseLines(input: { state: LinesState; chunks: Uint8Array[] }): ParsedLines {
  let { names, lines } = input.state;
  const bytes = joinBytes([input.state.rest ?? new Uint8Array(), ...input.chunks]);
  const end = bytes.lastIndexOf(LINE_FEED) + 1;
  const rows: number[][] = [];
  let fault: string | undefined;
  try {
    for (const line of new TextDecoder().decode(bytes.subarray(0, end)).split('\n').slice(0, -1)) {
      lines++;
      const text = line.trim();
      if (!text || text.startsWith('#')) continue;
      const cells = text.split(/[,;]/.test(text) ? /[,;]/ : /\s+/).map((cell) => cell.trim());
      if (!names && !NUMBER.test(cells[0])) {
        names = namesOf(cells);
        continue;
      }
      // A line such as "1,5 2,5 3,5" has decimal commas, and is refused as its cells are no numbers.
      names ??= USUAL_NAMES[cells.length];
      if (!names) throw new Error(`has ${cells.length} values; send a first line that names them`);
      rows.push(valuesOf(cells, names));
    }
    if (bytes.length - end > MAX_LINE_BYTES) fault = `line ${lines + 1} has no end`;
  } catch (error) {
    fault = `line ${lines} ${(error as Error).message}`;
  }
  return {
    state: { names, lines, rest: bytes.slice(end) },
    fault,
    ...columnsOf(rows, names ?? []),
  };
}

/** Turns lines into rows, and objects to any line that it cannot be sure of. */
import { MAX_COLUMNS } from '../table-shape.ts';
import { CellScanner, Role } from './cell-scanner.ts';
import { hasOtherMark, isFiller, splitCells } from './cells.ts';
import type { Dialect } from './cells.ts';
import { CR, endOfLine, LF, offsetOf, textOf } from './lines.ts';
import type { Lines } from './lines.ts';
import type { RowWriter } from './row-writer.ts';

/** How the cells of a line make a row. Plain data. */
export interface Table extends Dialect {
  /** The cell of x, y, z and each attribute. */
  readonly cells: readonly number[];
  readonly width: number;
  /** Whether free text, of any number of cells, may follow the first `width`. */
  readonly openEnded?: boolean;
  /** Cells that need not be numbers. */
  readonly ignored?: readonly number[];
  /** The line of names, which comes again where files have been joined. */
  readonly header?: string;
}

/** Changes a line's values in place. Returns their new count, or `SKIP` if the line is no point. */
export type Adjust = (values: Float64Array, count: number) => number;
export const SKIP = -1;

export type LineParser = (lines: Lines, writer: RowWriter) => void;

/** The message says what is wrong with the line. */
export class LineFault extends Error {
  readonly text: string;
  readonly byteOffset: number;

  constructor(text: string, byteOffset: number, message: string) {
    super(message);
    this.text = text;
    this.byteOffset = byteOffset;
  }
}

const HASH = 35;
const PERCENT = 37;
const SLASH = 47;

function rolesOf({ cells, width, openEnded, ignored = [] }: Table): Uint8Array {
  const roles = new Uint8Array(MAX_COLUMNS).fill(Role.VALUE, 0, openEnded ? width : undefined);
  for (const cell of ignored) roles[cell] = Role.IGNORED;
  for (const cell of cells.slice(0, 3)) roles[cell] = Role.POSITION;
  return roles;
}

function faultOf(line: string, cell: number, { separator, decimalMark }: Dialect): string {
  const mixed = hasOtherMark(splitCells(line, separator)[cell] ?? '', decimalMark);
  return `${mixed ? 'mixes decimal commas and points' : 'has no number'} in column ${cell + 1}`;
}

export function tableParser(table: Table, adjust?: Adjust): LineParser {
  const { width, header } = table;
  const widest = table.openEnded ? Infinity : width;
  const scanner = new CellScanner(table, rolesOf(table), width);
  const { values } = scanner;
  const cells = Int32Array.from(table.cells);

  function refuseUnlessFiller(lines: Lines, from: number, to: number, cause: string): void {
    const text = textOf(lines, from, to);
    if (isFiller(text) || text.trim() === header) return;
    throw new LineFault(text, offsetOf(lines, from), cause);
  }

  return (lines, writer) => {
    const { bytes, end } = lines;
    for (let at = lines.start; at < end; at++) {
      const first = bytes[at];
      if (first === LF || first === CR) continue;
      const from = at;
      if (first === HASH || first === SLASH || first === PERCENT) {
        at = endOfLine(bytes, from);
        if (isFiller(textOf(lines, from, at))) continue;
      }
      at = scanner.scan(lines, from);
      if (scanner.fault >= 0) {
        refuseUnlessFiller(lines, from, at, faultOf(textOf(lines, from, at), scanner.fault, table));
        continue;
      }
      const count = adjust ? adjust(values, scanner.count) : scanner.count;
      if (count === SKIP) continue;
      if (count < width || count > widest) {
        const found = count === 1 ? '1 value' : `${count} values`;
        refuseUnlessFiller(lines, from, at, `has ${found} instead of ${width}`);
        continue;
      }
      const misfit = writer.add(values, cells);
      if (misfit >= 0) {
        refuseUnlessFiller(lines, from, at, `does not fit the type of column ${misfit + 1}`);
      }
    }
  };
}

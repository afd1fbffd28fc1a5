/** Decides what each column of a text file holds: by the user's word, its names or its values. */
import { ScanError } from '../../io/scan-error.ts';
import {
  COLOUR_NAMES,
  hasPosition,
  isLongitude,
  inRowOrder,
  standardNames,
} from '../attribute-names.ts';
import { axisWeightsOf } from '../crs/axis-weights.ts';
import { crsOfCode } from '../crs/crs-text.ts';
import type { RecordShape } from '../records.ts';
import type { ValueType } from '../schema.ts';
import { checkColumnCount, shapeOfColumns } from '../table-shape.ts';
import { isComment } from './cells.ts';
import type { Dialect } from './cells.ts';
import { guessColumns, sampleColumn } from './guess-columns.ts';
import type { ColumnSample } from './guess-columns.ts';
import { quoted, SPACE } from './lines.ts';
import type { Header } from './preamble.ts';
import type { Table } from './table-parser.ts';

const SKIPPED = '-';
const GROUPED_DIGITS = /^[-+]?\d{1,3}([.,'\s]\d{3})+([.,]\d+)?$/;
const WGS84 = 4326;

export interface Evidence {
  readonly file: string;
  readonly dialect: Dialect & { width: number };
  readonly header?: Header;
  /** Whether a count leads the points, as in PTS. */
  readonly counted: boolean;
  /** Cells of rows from all over the file, and of its first rows. */
  readonly rows: readonly string[][];
  readonly firstRows: readonly string[][];
}

function ambiguity({ file, header, firstRows }: Evidence, doubt: string): ScanError {
  const reason = `${doubt}; say what each column holds with --columns, as in --columns -,x,y,z,intensity`;
  const rows = header ? [[...header.names], ...firstRows] : [...firstRows];
  return new ScanError(file, reason, 'ambiguous', rows);
}

/** A title or comment that merely mentions x, y and z in their usual order says nothing new. */
function isMereMention({ line, names }: Header, { separator }: Dialect): boolean {
  const inOrder = standardNames(names).join().includes('x,y,z');
  return inOrder && (isComment(line) || separator === SPACE);
}

function namesOf(
  evidence: Evidence,
  samples: readonly ColumnSample[],
  given: readonly string[] | undefined,
): readonly string[] {
  const { header, dialect, counted } = evidence;
  const filled = samples.findLastIndex(({ kind }) => kind !== 'empty') + 1;
  if (given) {
    if (given.length > samples.length) {
      throw ambiguity(evidence, `it has ${samples.length} columns, but ${given.length} were named`);
    }
    if (!hasPosition(standardNames(given))) throw ambiguity(evidence, 'x, y and z must be named');
    return samples.map((_, index) => given[index] || SKIPPED);
  }
  if (header) {
    const { names, line } = header;
    // A description at the end of a row falls into several cells where blanks separate.
    const described = samples[names.length - 1]?.kind === 'words' && dialect.separator === SPACE;
    if (!hasPosition(standardNames(names))) {
      throw ambiguity(evidence, `its header ${quoted(line)} does not name x, y and z`);
    }
    if (names.length <= samples.length && (names.length >= filled || described)) {
      return samples.map((_, index) => names[index] ?? SKIPPED);
    }
    if (!isMereMention(header, dialect)) {
      throw ambiguity(evidence, `its header has ${names.length} names for ${filled} columns`);
    }
  }
  const guess = guessColumns(samples, dialect, counted);
  if ('doubt' in guess) throw ambiguity(evidence, guess.doubt);
  return guess.names;
}

export function assignColumns(
  evidence: Evidence,
  given: readonly string[] | undefined,
): { shape: RecordShape; table: Table; warnings: string[] } {
  const { file, dialect, header, rows } = evidence;
  checkColumnCount(file, dialect.width);
  const samples = Array.from({ length: dialect.width }, (_, cell) =>
    sampleColumn(
      rows.map((row) => row[cell]),
      dialect.decimalMark,
    ),
  );
  const written = namesOf(evidence, samples, given);
  const all = standardNames(written).map((name, cell) => {
    const { kind, integers } = samples[cell];
    // Float32 holds colour of any depth, and makes the commonest rows a quarter smaller.
    const type: ValueType = integers && COLOUR_NAMES.includes(name) ? 'f32' : 'f64';
    const unnamed = written[cell] === '' || (written[cell] === SKIPPED && !given);
    const vacant = kind === 'empty' && unnamed;
    return { name, type, cell, kind, vacant, skipped: written[cell] === SKIPPED || vacant };
  });
  const wordy = all.filter(({ kind, skipped }) => kind === 'words' && !skipped);
  const columns = inRowOrder(all.filter((column) => !column.skipped && !wordy.includes(column)));
  const lost = wordy.find(({ name }) => /^[xyz]$/.test(name));
  if (lost) {
    const word = samples[lost.cell].word!;
    const holds = `column ${lost.cell + 1} should hold ${lost.name}, but`;
    if (!GROUPED_DIGITS.test(word)) throw ambiguity(evidence, `${holds} is text: ${quoted(word)}`);
    throw new ScanError(file, `${holds} ${quoted(word)} has thousands separators; save it without`);
  }

  // Rows may differ in how many empty cells and words they end with.
  const needed = all.findLastIndex(
    (column) => columns.includes(column) || column.kind === 'numbers',
  );
  const rest = all.slice(needed + 1);
  const table: Table = {
    ...dialect,
    cells: columns.map(({ cell }) => cell),
    width: needed + 1,
    openEnded: rest.some(({ vacant }) => !vacant),
    ignored: all.filter((column) => !columns.includes(column)).map(({ cell }) => cell),
    header: header?.line,
  };

  const warnings = wordy.map(({ name }) => `the column ${quoted(name)} is text and was left out`);
  const shape = shapeOfColumns(columns);
  const [x, y] = columns.map(({ cell }) => samples[cell]);
  const inDegrees = x.min >= -180 && x.max <= 360 && y.min >= -90 && y.max <= 90;
  if (!inDegrees || !isLongitude(written[columns[0].cell])) return { shape, table, warnings };
  warnings.push('longitude and latitude are taken to be WGS 84, and heights to be metres');
  const crs = crsOfCode(WGS84);
  const schema = { ...shape.schema, crs, axisWeights: axisWeightsOf(crs, (y.min + y.max) / 2) };
  return { shape: { ...shape, schema }, table, warnings };
}

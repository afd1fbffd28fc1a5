/** PTX: a grid of cells for each station, in the scanner's own frame, with its pose. */
import { AXES } from '../../base/box.ts';
import type { Vec3 } from '../../base/box.ts';
import { ScanError } from '../../base/scan-error.ts';
import { COLOUR_NAMES, NORMAL_NAMES, POSITION_NAMES } from '../attribute-names.ts';
import { NO_POSE, poseOfAxes, rigidPose } from '../poses.ts';
import { readingWith } from '../scan-format.ts';
import type { ScanFormat } from '../scan-format.ts';
import type { Attribute, Pose } from '../schema.ts';
import { shapeOfColumns } from '../table/table-shape.ts';
import { INVALID_COLOUR, INVALID_INTENSITY } from '../unmeasured.ts';
import { DERIVED } from './cell-scanner.ts';
import { placesOf, PLAIN, splitCells } from './cells.ts';
import { POWERS } from './decimal.ts';
import { countLineEnds } from './line-numbers.ts';
import { lineRanges, lineReader } from './line-ranges.ts';
import type { LineRanges } from './line-ranges.ts';
import { offsetOf, SPACE, spanOfFile, unitBytes } from './lines.ts';
import { probeLines, trimCutLine } from './probe.ts';
import type { Probe } from './probe.ts';
import { findBlocks } from './ptx-blocks.ts';
import type { PtxBlock } from './ptx-blocks.ts';
import { SKIP, tableParser } from './table-parser.ts';
import type { Adjust, LineParser } from './table-parser.ts';

interface Detail {
  readonly ranges: LineRanges;
  readonly blocks: readonly PtxBlock[];
  /** The decimals that posed coordinates are rounded to. */
  readonly places: number;
  /** The names of a row's values. */
  readonly names: readonly string[];
}

/** What follows the position, by the number of values in a line. */
const EXTRAS: Record<number, string[] | undefined> = {
  3: [],
  4: ['intensity'],
  6: COLOUR_NAMES,
  7: ['intensity', ...COLOUR_NAMES],
  10: ['intensity', ...COLOUR_NAMES, ...NORMAL_NAMES],
};

const STATION = DERIVED;
const NOTHING = DERIVED + 1;
const ONE = DERIVED + 2;

/** Each flag is 1 in the blocks that lack a value which other blocks have. */
const INVALID_FLAGS = new Map([
  [INVALID_COLOUR, 'red'],
  [INVALID_INTENSITY, 'intensity'],
]);

const namesOfBlock = ({ width }: PtxBlock): string[] => [
  ...POSITION_NAMES,
  ...(EXTRAS[width] ?? []),
];

function posing(block: PtxBlock, station: number, places: number): Adjust {
  const pose = Float64Array.from(block.pose);
  const power = POWERS[places];
  const hasNormals = block.width === 10;
  return (values, count) => {
    const x = values[0];
    const y = values[1];
    const z = values[2];
    if (count >= 3 && x === 0 && y === 0 && z === 0) return SKIP;
    for (let axis = 0; axis < 3; axis++) {
      const posed = x * pose[axis] + y * pose[3 + axis] + z * pose[6 + axis] + pose[9 + axis];
      values[axis] = Math.floor(posed * power + 0.5) / power;
    }
    if (hasNormals) {
      const nx = values[7];
      const ny = values[8];
      const nz = values[9];
      for (let axis = 0; axis < 3; axis++) {
        values[7 + axis] = nx * pose[axis] + ny * pose[3 + axis] + nz * pose[6 + axis];
      }
    }
    values[STATION] = station;
    values[NOTHING] = 0;
    values[ONE] = 1;
    return count;
  };
}

function parserOf({ blocks, places, names }: Omit<Detail, 'ranges'>): LineParser {
  let current: { block: PtxBlock; parse: LineParser } | undefined;

  function parserOfBlock(block: PtxBlock, station: number): LineParser {
    if (current?.block === block) return current.parse;
    const own = namesOfBlock(block);
    const cells = names.map((name) => {
      if (name === 'scanIndex') return STATION;
      if (INVALID_FLAGS.has(name)) return own.includes(INVALID_FLAGS.get(name)!) ? NOTHING : ONE;
      return own.includes(name) ? own.indexOf(name) : NOTHING;
    });
    const table = { ...PLAIN, cells, width: own.length };
    current = { block, parse: tableParser(table, posing(block, station, places)) };
    return current.parse;
  }

  return (lines, writer, log) => {
    const placeOf = (byteOffset: number): number =>
      (byteOffset - lines.byteOffset) / unitBytes(lines);
    const [from, to] = [offsetOf(lines, lines.start), offsetOf(lines, lines.end)];
    // The line ends of the headers between the blocks count too.
    let passed = lines.start;
    blocks.forEach((block, station) => {
      if (block.start >= to || block.end <= from) return;
      const start = block.start > from ? placeOf(block.start) : lines.start;
      const end = block.end < to ? placeOf(block.end) : lines.end;
      log.lineEnds += countLineEnds(lines, passed, start);
      parserOfBlock(block, station)({ ...lines, origin: lines.start, start, end }, writer, log);
      passed = end;
    });
    log.lineEnds += countLineEnds(lines, passed, lines.end);
  };
}

/** As many decimals as the cells have, but at least micrometres and at most nanometres. */
function placesFor({ lines }: Probe, blocks: readonly PtxBlock[]): number {
  const cells = lines.filter(({ byteOffset }) =>
    blocks.some(({ start, end }) => byteOffset >= start && byteOffset < end),
  );
  const coordinates = cells.flatMap(({ text }) => splitCells(text, SPACE).slice(0, 3));
  return Math.min(9, Math.max(6, ...coordinates.map(placesOf)));
}

function columnsOf(blocks: readonly PtxBlock[]): Attribute[] {
  const present = new Set(blocks.flatMap(namesOfBlock));
  const columns = [...POSITION_NAMES, ...EXTRAS[10]!]
    .filter((name) => present.has(name))
    .map((name): Attribute => ({ name, type: COLOUR_NAMES.includes(name) ? 'f32' : 'f64' }));
  const flags = [...INVALID_FLAGS]
    .filter(
      ([, name]) => present.has(name) && blocks.some((own) => !namesOfBlock(own).includes(name)),
    )
    .map(([name]): Attribute => ({ name, type: 'u8' }));
  return [...columns, ...flags, { name: 'scanIndex', type: 'u16' }];
}

/** A header's matrix has few decimals, so it is a rotation only to within this. */
const MATRIX_TOLERANCE = 1e-3;

/** Some writers pose the points themselves, and leave the scanner's place in its own line only. */
function poseOfBlock({ pose, scanner }: PtxBlock): Pose | null {
  const rowOf = (row: number): Vec3 => pose.slice(3 * row, 3 * row + 3) as Vec3;
  const translation = rowOf(3).some(Boolean) ? rowOf(3) : scanner;
  const own = rigidPose(poseOfAxes(AXES.map(rowOf), translation), MATRIX_TOLERANCE);
  const { rotation } = own ?? NO_POSE;
  const isPosed = translation.some(Boolean) || `${rotation}` !== `${NO_POSE.rotation}`;
  return isPosed ? { rotation, translation } : null;
}

export const ptx: ScanFormat<Detail> = {
  async plan(source, _options, context) {
    const { signal } = context;
    const whole = spanOfFile(await source.read(0, 4, { signal }), source.size);
    const { blocks, cutHeader } = await findBlocks(source, whole, signal);
    if (blocks.length === 0) throw new ScanError(source.name, 'the file ends within its header');

    const last = blocks.at(-1)!;
    const span = { ...whole, start: blocks[0].start, end: last.end };
    const probe = await probeLines(source, span, signal);
    const columns = columnsOf(blocks);
    const shape = shapeOfColumns(columns);
    const places = placesFor(probe, blocks);
    const reading = { blocks, places, names: columns.map(({ name }) => name) };
    const own = { shape, parse: parserOf(reading), separator: SPACE };
    const trimmed = await trimCutLine(source, { ...span, start: last.start }, probe, own, context);
    if (trimmed.span.end < span.end) last.cells--;

    const warnings = [...trimmed.warnings];
    const short = blocks.findIndex(({ cells, claimed }) => cells < claimed);
    if (short >= 0) {
      const { cells, claimed } = blocks[short];
      const counts = `it has ${cells} of the ${claimed} cells that its header claims`;
      warnings.push(`block ${short + 1} is cut short: ${counts}`);
    }
    if (cutHeader)
      warnings.push(`the file is cut short in the header of block ${blocks.length + 1}`);

    const { ranges, ...sizes } = lineRanges(
      { ...span, end: trimmed.span.end },
      probe.lineBytes,
      shape,
    );
    const stations = blocks.map((_, index) => `Scan ${index + 1}`);
    return {
      ...sizes,
      layout: shape.layout,
      schema: {
        ...shape.schema,
        step: 1 / POWERS[places],
        stations,
        poses: blocks.map(poseOfBlock),
      },
      format: 'ptx',
      source: source.ref,
      warnings,
      detail: { ...reading, ranges },
    };
  },

  ...readingWith<Detail>((source, plan, context) =>
    lineReader(source, plan, plan.detail.ranges, parserOf(plan.detail), context),
  ),
};

/** The workers' half of an export: one node, or one range of a raw scan, at a time. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { joinBytes } from '../../../base/join-arrays.ts';
import { bytesOfFragments, loadFragments } from '../../../building/fragments.ts';
import type { Fragment, SpillFile } from '../../../building/fragments.ts';
import { COLOUR_NAMES } from '../../../formats/attribute-names.ts';
import { finiteRange, numbersOf, pickPoints } from '../../../formats/columns.ts';
import type { Points } from '../../../formats/columns.ts';
import type { RangeNotes } from '../../../formats/range-notes.ts';
import type { Attribute, Schema } from '../../../formats/schema.ts';
import { missingValuesOf } from '../../../formats/unmeasured.ts';
import { conform } from '../../../formats/writing/merge-attributes.ts';
import { tallyOfPoints, tallyOfRows } from '../../../formats/writing/tally.ts';
import { measureRanges } from '../../../formats/writing/value-ranges.ts';
import type {
  Encoding,
  Grid,
  PointEncoder,
  PointRanges,
  ScanRanges,
  Tally,
} from '../../../formats/writing/writer.ts';
import { WRITERS } from '../../../formats/writing/writers.ts';
import type { ExportFormat } from '../../../formats/writing/writers.ts';
import { relate } from '../../../points/region.ts';
import { partOfSpill } from '../model/spilled-bytes.ts';
import type { SpilledBytes } from '../model/spilled-bytes.ts';
import { pointsByTile } from '../model/tiles.ts';
import type { TileIndex } from '../model/tiles.ts';
import { pointsOfRows, readPart, withRows } from './read-part.ts';
import type { PartInput, PartPoints } from './read-part.ts';
import { spillBytes } from './spill-rows.ts';

export type { Conversion, Part, Shaping } from './read-part.ts';

type EncodeInput = PartInput & { format: ExportFormat; encoding: Encoding };

export interface SplitPart extends Pick<EncodedPart, 'read' | 'losses' | 'notes'> {
  readonly tiles: readonly { index: TileIndex; tally: Tally; bytes: SpilledBytes }[];
}

export interface PartSurvey {
  readonly survey: PointRanges;
  /** For a raw scan: of all the part's points, in the region or not. */
  readonly ranges?: ScanRanges;
}

export interface EncodedPart extends Tally {
  readonly bytes: Uint8Array;
  /** The points read, in the region or not. */
  readonly read: number;
  readonly losses: readonly string[];
  /** Of a range of a raw scan. */
  readonly notes?: RangeNotes;
}

/** The attributes that a writer scales or judges by their range in the whole scan. */
const RANGED_NAMES = [...COLOUR_NAMES, 'intensity', 'scanAngle', 'gpsTime'];

function rangesOf(points: Points, schema: Schema): ScanRanges {
  const ranged = schema.attributes.filter(({ name }) => RANGED_NAMES.includes(name));
  return new Map(
    ranged.map(({ name }) => {
      const values = numbersOf(points.attributes.get(name)!);
      const missing = missingValuesOf(points, schema, name);
      return [name, finiteRange(missing ? values.filter((_, at) => !missing[at]) : values)];
    }),
  );
}

function encodePoints(
  writer: PointEncoder,
  { points: own, read }: PartPoints,
  { encoding, shaping: { schema, source } }: EncodeInput,
): EncodedPart {
  const { points, losses } = conform(own, schema.attributes, encoding.targets, source);
  return {
    ...tallyOfPoints(points),
    bytes: writer.encode(points, encoding, schema, source),
    read,
    losses,
  };
}

async function encodePart(input: EncodeInput, signal: AbortSignal): Promise<EncodedPart> {
  const { format, encoding, shaping, region } = input;
  const writer = await WRITERS[format]();
  if ('node' in input) return encodePoints(writer, await readPart(input, signal), input);
  return withRows(input, signal, async (rows, notes) => {
    const shape = { schema: shaping.schema, layout: input.plan.layout };
    const bytes = shaping.conversion
      ? undefined
      : writer.encodeRows?.(rows, shape, encoding, shaping.source);
    const tally = bytes && tallyOfRows(rows, input.plan);
    if (bytes && tally && relate(region, tally.box) === 'inside') {
      // A range's own rows are scratch memory, while rows that were given can be passed on.
      const kept = bytes === rows && !input.rows ? rows.slice() : bytes;
      return { ...tally, bytes: kept, read: tally.count, losses: [], notes };
    }
    return { ...encodePoints(writer, await pointsOfRows(rows, input), input), notes };
  });
}

export const tasks = {
  async surveyExportPart(
    input: PartInput & { attributes: readonly Attribute[]; grid?: Grid },
    { signal }: TaskContext,
  ): Promise<PartSurvey> {
    const { attributes, grid } = input;
    const { schema, source } = input.shaping;
    const { points: own, all } = await readPart(input, signal);
    const { points } = conform(own, schema.attributes, attributes, source);
    const survey = measureRanges(points, attributes, schema, grid);
    return { survey, ranges: all && rangesOf(all, schema) };
  },

  async rangesOfExportPart(input: PartInput, { signal }: TaskContext): Promise<ScanRanges> {
    const { points, all = points } = await readPart(input, signal);
    return rangesOf(all, input.shaping.schema);
  },

  async encodePart(input: EncodeInput, context: TaskContext): Promise<EncodedPart> {
    const part = await encodePart(input, context.signal);
    context.transfer(part.bytes.buffer);
    return part;
  },

  /** Encodes the points of each tile by themselves, and leaves them in one temporary file. */
  async splitPart(
    input: EncodeInput & { tileSize: number; spill: SpillFile },
    { signal }: TaskContext,
  ): Promise<SplitPart> {
    const writer = await WRITERS[input.format]();
    const { points, read, notes } = await readPart(input, signal);
    const parts = pointsByTile(points.positions, input.tileSize).map(({ index, members }) => ({
      ...encodePoints(writer, { points: pickPoints(points, members), read }, input),
      index,
    }));
    const spilled = await spillBytes(input.spill, joinBytes(parts.map(({ bytes }) => bytes)));
    let at = 0;
    const tiles = parts.map(({ index, count, box, returns, bytes }) => ({
      index,
      tally: { count, box, returns },
      bytes: partOfSpill(spilled, at, (at += bytes.length)),
    }));
    return { tiles, read, notes, losses: [...new Set(parts.flatMap(({ losses }) => losses))] };
  },

  async loadSpilled(
    { fragments }: { fragments: readonly Fragment[] },
    context: TaskContext,
  ): Promise<Uint8Array> {
    const bytes = await loadFragments(fragments, new Uint8Array(bytesOfFragments(fragments)));
    context.transfer(bytes.buffer);
    return bytes;
  },
};

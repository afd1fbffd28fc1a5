/** Streams the points of any sources into one file, in bounded memory. */
import type { TaskOptions, TaskPool } from '../../../scheduler/task-pool.ts';
import { COLOUR_NAMES } from '../../formats/attribute-names.ts';
import { emptyBox, union } from '../../formats/box.ts';
import { uniqueName } from '../../formats/schema.ts';
import type { Attribute, Crs, Schema } from '../../formats/schema.ts';
import type { ValueRange } from '../../formats/tree-format.ts';
import { isFloat, mergeAttributes } from '../../formats/writers/conform.ts';
import { mergeSurveys, NOTHING_SURVEYED } from '../../formats/writers/survey.ts';
import type { Grid, PointSurvey, Tally } from '../../formats/writers/writer.ts';
import { WRITERS } from '../../formats/writers/writers.ts';
import type { ExportFormat } from '../../formats/writers/writers.ts';
import { colourDepth } from '../../jobs/vertices.ts';
import type { Corridor } from '../profile-points.ts';
import type { EncodedPart, exportTasks, Part, Shaping } from './parts.ts';

/** Where a file goes. A `FileSystemWritableFileStream` is one. Closing it is left to its owner. */
export interface ExportOutput {
  write(chunk: { type: 'write'; position: number; data: Uint8Array<ArrayBuffer> }): unknown;
}

export interface ExportSettings {
  readonly format: ExportFormat;
  readonly signal?: AbortSignal;
  /** From 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

export interface ExportResult {
  readonly points: number;
  readonly bytes: number;
  /** What the format could not hold as it was. */
  readonly warnings: readonly string[];
}

export interface ExportSource {
  readonly name: string;
  readonly schema: Schema;
  /** Unknown for a raw scan. */
  readonly ranges?: readonly ValueRange[];
  /** The number of its dataset, from 1. */
  readonly dataset?: number;
}

type PartOptions = Omit<TaskOptions, 'shared'> & { readonly shared?: readonly string[] };

export interface PartJob<Result> {
  run(part: Part, options: PartOptions, source: number): Promise<Result>;
  collect(result: Result, source: number): void | Promise<void>;
  onProgress(fraction: number): void;
}

export interface ExportInput {
  readonly sources: readonly ExportSource[];
  readonly crs?: Crs;
  /** Whether points have been edited or moved. */
  readonly altered: boolean;
  readonly heightScale?: number;
  readonly corridor?: Corridor;
  /** Runs a job on every part, and collects the results in order. */
  read<Result>(job: PartJob<Result>): Promise<void>;
}

/** Nodes and ranges share different fields, which the type of neither input can name. */
const sharing = (options: PartOptions): TaskOptions => ({
  ...options,
  shared: [...(options.shared ?? []), 'shaping', 'encoding'] as never[],
});

const FULL_COLOUR = 65535;

/** The stored value of full brightness; 0 for no colour, or if that takes a look at the values. */
function depthOf({ schema, ranges }: ExportSource): number {
  const types = COLOUR_NAMES.map(
    (colour) => schema.attributes.find(({ name }) => name === colour)?.type,
  );
  return types.every((type) => type === 'u8') ? 255 : colourDepth(schema, ranges ?? []);
}

/** Colours stay as stored, unless the scans differ in depth. */
function colourGains(sources: readonly ExportSource[]): number[] {
  const depths = sources.map(depthOf);
  const mixed = new Set(depths.filter(Boolean)).size > 1;
  return depths.map((depth) => (depth && mixed ? FULL_COLOUR / depth : 1));
}

function shapingsOf(input: ExportInput): Shaping[] {
  const { sources, corridor, heightScale } = input;
  const gains = colourGains(sources);
  const taken = sources.flatMap(({ schema }) => schema.attributes);
  const names = ['distanceAlong', 'dataset'].map((name) => uniqueName(name, taken));
  const added: Attribute[] = corridor ? [{ name: names[0], type: 'f64' }] : [];
  if (corridor && new Set(sources.map(({ dataset }) => dataset)).size > 1) {
    added.push({ name: names[1], type: 'u16' });
  }
  return sources.map(({ schema, dataset = 1 }, index) => ({
    schema: { ...schema, attributes: [...schema.attributes, ...added] },
    colourGain: gains[index],
    heightScale,
    profile: corridor && { corridor, dataset, names },
  }));
}

function attributesOf(shapings: readonly Shaping[]): Attribute[] {
  const brightened = ({ schema, colourGain }: Shaping): Attribute[] =>
    schema.attributes.map((own) => {
      if (colourGain === 1 || !COLOUR_NAMES.includes(own.name)) return own;
      return { name: own.name, type: isFloat(own.type) ? 'f64' : 'u16' };
    });
  return mergeAttributes(shapings.map(brightened));
}

function gapsOf(sources: readonly ExportSource[]): string[] {
  const all = new Set(sources.flatMap(({ schema }) => schema.attributes.map(({ name }) => name)));
  const missing = [...all].filter((name) =>
    sources.some(({ schema }) => !schema.attributes.some((own) => own.name === name)),
  );
  if (missing.length === 0) return [];
  return [
    `not every scan has ${missing.map((name) => `"${name}"`).join(', ')}; the gaps are filled with 0`,
  ];
}

const added = (a: Tally, b: Tally): Tally => ({
  count: a.count + b.count,
  box: union(a.box, b.box),
  returns: b.returns.map((count, index) => count + (a.returns[index] ?? 0)),
});

/** `read` is the number of points looked at, in the file or not. */
export async function writeFile(
  pool: TaskPool,
  input: ExportInput,
  output: ExportOutput,
  { format, signal, onProgress }: ExportSettings,
): Promise<ExportResult & { read: number }> {
  const run = pool.client<typeof exportTasks>();
  const { sources, crs, altered } = input;
  const shapings = shapingsOf(input);
  const attributes = attributesOf(shapings);
  const warnings = new Set(gapsOf(sources));
  const warn = (warning: string): void => void warnings.add(warning);

  let surveyShare = 0;
  async function survey(grid?: Grid): Promise<PointSurvey> {
    let found = NOTHING_SURVEYED;
    surveyShare = 0.4;
    await input.read<PointSurvey>({
      run: (part, options, source) =>
        run(
          'surveyExportPart',
          { ...part, shaping: shapings[source], attributes, grid },
          sharing(options),
        ),
      collect: (own) => void (found = mergeSurveys(found, own)),
      onProgress: (fraction) => onProgress?.(surveyShare * fraction),
    });
    return found;
  }
  const name = sources.length === 1 ? sources[0].name : 'the export';
  const schemas = sources.map(({ schema }) => schema);
  const content = { name, schemas, attributes, crs, altered, survey, warn };
  const { encoding, header, trailer } = await (await WRITERS[format]()).plan(content);

  let [bytes, read] = [0, 0];
  const writeAt = async (position: number, data?: Uint8Array): Promise<void> => {
    signal?.throwIfAborted();
    if (!data?.length) return;
    bytes = Math.max(bytes, position + data.length);
    await output.write({ type: 'write', position, data: data as Uint8Array<ArrayBuffer> });
  };
  let tally: Tally = { count: 0, box: emptyBox(), returns: [] };
  await writeAt(0, header(tally));
  await input.read<EncodedPart>({
    run: (part, options, source) =>
      run('encodePart', { ...part, shaping: shapings[source], format, encoding }, sharing(options)),
    collect(part) {
      tally = added(tally, part);
      read += part.read;
      for (const own of part.rounded) warn(`the values of "${own}" beyond 2^53 are rounded`);
      return writeAt(bytes, part.bytes);
    },
    onProgress: (fraction) => onProgress?.(surveyShare + (1 - surveyShare) * fraction),
  });
  await writeAt(bytes, trailer);
  await writeAt(0, header(tally));
  return { points: tally.count, bytes, warnings: [...warnings], read };
}

/** Decides how the points of some sources are written, before any of them is. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { uniqueName } from '../../formats/schema.ts';
import type { Attribute, Schema } from '../../formats/schema.ts';
import { mergeAttributes } from '../../formats/writing/merge-attributes.ts';
import { attributeOf } from '../../formats/writing/scalings.ts';
import { namedSchema, namingOf } from '../../formats/writing/source-names.ts';
import type { PointEncoder } from '../../formats/writing/writer.ts';
import { WRITERS } from '../../formats/writing/writers.ts';
import type { ExportFormat } from '../../formats/writing/writers.ts';
import { firstPass } from './first-pass.ts';
import type { ExportInput } from './input-contract.ts';
import { posesIn } from './moved-poses.ts';
import type { ExportSettings } from './output-contract.ts';
import { plainSink } from './sinks/plain-sink.ts';
import type { SinkPlan, SinkPlanner } from './sinks/sink.ts';
import type { Shaping } from './worker/tasks.ts';

export interface ExportPlan {
  readonly sinks: SinkPlan;
  readonly shapings: readonly Shaping[];
  readonly warnings: ReadonlySet<string>;
  warn(warning: string): void;
  /** Takes the progress of all that follows the plan, from 0 to 1. */
  onProgress(fraction: number): void;
}

/** The share of the work that a first pass over the points is taken for. */
const FIRST_PASS_SHARE = 0.4;

const plain =
  (format: 'las' | 'ply' | 'csv'): SinkPlanner =>
  async (content) =>
    plainSink(await (await WRITERS[format]()).plan(content));

const PLANNERS: Record<ExportFormat, SinkPlanner> = {
  las: plain('las'),
  laz: async (content, input) => (await import('./sinks/laz-sink.ts')).planLaz(content, input),
  'copc.laz': async (content, input) =>
    (await import('./sinks/copc-sink.ts')).planCopc(content, input),
  e57: async (content, input) => (await import('./sinks/e57-sink.ts')).planE57(content, input),
  ply: plain('ply'),
  csv: plain('csv'),
};

function shapingsOf(input: ExportInput, { hasStandardFields = false }: PointEncoder): Shaping[] {
  const { sources, corridor, heightScale } = input;
  const taken = sources.flatMap(({ schema }) => schema.attributes);
  const names = ['distanceAlong', 'dataset'].map((name) => uniqueName(name, taken));
  const added: Attribute[] = corridor ? [{ name: names[0], type: 'f64' }] : [];
  if (corridor && new Set(sources.map(({ dataset }) => dataset)).size > 1) {
    added.push({ name: names[1], type: 'u16' });
  }
  return sources.map(({ schema: own, dataset = 1, placement, conversion }, source) => {
    const naming = namingOf(own, hasStandardFields);
    const poses = own.poses && posesIn(own.poses, heightScale, placement, conversion);
    const schema = { ...namedSchema(own, naming), poses };
    return {
      source,
      naming,
      schema: { ...schema, attributes: [...schema.attributes, ...added] },
      heightScale,
      conversion,
      profile: corridor && { corridor, dataset, names },
    };
  });
}

function gapsOf(schemas: readonly Schema[], attributes: readonly Attribute[]): string[] {
  const missing = attributes.filter(({ name }) => schemas.some((own) => !attributeOf(own, name)));
  if (missing.length === 0) return [];
  const names = missing.map(({ name }) => `"${name}"`).join(', ');
  const hasNoData = missing.some(({ noData }) => noData !== undefined);
  const fill = hasNoData ? 'its no-data value, or else with 0' : '0';
  return [`not every scan has ${names}; the gaps are filled with ${fill}`];
}

export async function planExport(
  pool: TaskPool,
  input: ExportInput,
  { format, onProgress, onWarning }: ExportSettings,
): Promise<ExportPlan> {
  const { sources, crs, altered } = input;
  const writer: PointEncoder = await WRITERS[format]();
  const shapings = shapingsOf(input, writer);
  const schemas = shapings.map(({ schema }) => schema);
  const attributes = mergeAttributes(schemas.map((schema) => schema.attributes));
  const warnings = new Set<string>();
  function warn(warning: string): void {
    if (!warnings.has(warning)) onWarning?.(warning);
    warnings.add(warning);
  }
  input.warnings?.forEach(warn);
  if (!writer.keepsScansApart) gapsOf(schemas, attributes).forEach(warn);

  let doneBefore = 0;
  const findings = firstPass(pool, input, { shapings, attributes }, (fraction) => {
    doneBefore = Math.max(doneBefore, FIRST_PASS_SHARE * fraction);
    onProgress?.(doneBefore);
  });
  const scanNames = sources.map(({ name }) => name);
  const name = sources.length === 1 ? sources[0].name : 'the export';
  const content = { name, scanNames, schemas, attributes, crs, altered, warn, ...findings };
  return {
    sinks: await PLANNERS[format](content, input),
    shapings,
    warnings,
    warn,
    onProgress: (fraction) => onProgress?.(doneBefore + (1 - doneBefore) * fraction),
  };
}

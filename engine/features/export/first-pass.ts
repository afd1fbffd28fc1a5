/** Finds out what a writer must know of the points before it writes the first. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { COLOUR_NAMES } from '../../formats/attribute-names.ts';
import { colourDepth } from '../../formats/colour-depth.ts';
import type { Attribute, Schema } from '../../formats/schema.ts';
import { isFloat } from '../../formats/writing/merge-attributes.ts';
import {
  attributeOf,
  FULL_16_BITS,
  FULL_8_BITS,
  hasColour,
} from '../../formats/writing/scalings.ts';
import { mergePointRanges, NO_RANGES } from '../../formats/writing/value-ranges.ts';
import type { Content, ScanRanges } from '../../formats/writing/writer.ts';
import { sharingOutput } from './input-contract.ts';
import type { ExportInput, ExportSource } from './input-contract.ts';
import type { PartSurvey, Shaping } from './worker/tasks.ts';

export type FirstPass = Pick<
  Content,
  'survey' | 'scanRanges' | 'colourDepths' | 'mixesColourDepths'
>;

function joinRanges(a: ScanRanges, b: ScanRanges): ScanRanges {
  const joined = new Map(a);
  for (const [name, range] of b) {
    const known = a.get(name);
    if (!range) continue;
    joined.set(name, known ? [Math.min(known[0], range[0]), Math.max(known[1], range[1])] : range);
  }
  return joined;
}

const storedRanges = ({ attributes }: Schema, { ranges = [] }: ExportSource): ScanRanges =>
  new Map(ranges.map((range, index) => [attributes[index].name, range]));

const hasByteColour = (schema: Schema): boolean =>
  COLOUR_NAMES.every((name) => attributeOf(schema, name)?.type === 'u8');

function depthOf(schema: Schema, ranges: ScanRanges): number {
  if (hasByteColour(schema)) return FULL_8_BITS;
  return colourDepth(
    schema,
    schema.attributes.map(({ name }) => ranges.get(name) ?? null),
  );
}

/** A tree knows its ranges. A raw scan is read for them, once, and only if a writer asks. */
export function firstPass(
  pool: TaskPool,
  input: ExportInput,
  content: { shapings: readonly Shaping[]; attributes: readonly Attribute[] },
  onProgress: (fraction: number) => void,
): FirstPass {
  const { sources, unreached = [] } = input;
  const { shapings, attributes } = content;
  const schemas = shapings.map(({ schema }) => schema);
  const ranges = sources.map((source, index) => storedRanges(schemas[index], source));
  let isAllRead = false;

  /** Reads the parts of raw scans for as long as `isWanted` holds for their source. */
  async function readRanges(isWanted: (source: number) => boolean): Promise<void> {
    const needs = (source: number): boolean => !sources[source].ranges && isWanted(source);
    if (isAllRead || !sources.some((_, source) => needs(source))) return;
    await input.read<ScanRanges>({
      run: async (part, options, source) => {
        if (!needs(source)) return new Map();
        return pool.run(
          'export.rangesOfExportPart',
          { ...part, shaping: shapings[source] },
          sharingOutput(options),
        );
      },
      collect: (own, source) => void (ranges[source] = joinRanges(ranges[source], own)),
      onProgress,
    });
  }

  let depths: Promise<number[]> | undefined;
  async function findDepths(): Promise<number[]> {
    const depthAt = (source: number): number => depthOf(schemas[source], ranges[source]);
    // One bright integer settles it, so most files are read no further than their start.
    await readRanges((source) => {
      const schema = schemas[source];
      if (!hasColour(schema) || hasByteColour(schema)) return false;
      return isFloat(attributeOf(schema, 'red')!.type) || depthAt(source) !== FULL_16_BITS;
    });
    return sources.map((_, source) => depthAt(source));
  }
  const colourDepths = (): Promise<number[]> => (depths ??= findDepths());

  return {
    async survey(grid) {
      let found = NO_RANGES;
      await input.read<PartSurvey>({
        run: (part, options, source) =>
          pool.run(
            'export.surveyExportPart',
            { ...part, shaping: shapings[source], attributes, grid },
            sharingOutput(options),
          ),
        collect(own, source) {
          found = mergePointRanges(found, own.survey);
          if (own.ranges) ranges[source] = joinRanges(ranges[source], own.ranges);
        },
        onProgress,
      });
      isAllRead = true;
      return found;
    },

    async scanRanges() {
      await readRanges(() => true);
      isAllRead = true;
      return ranges;
    },

    colourDepths,

    async mixesColourDepths() {
      if (sources.length + unreached.length < 2) return false;
      const others = unreached.map((own) => depthOf(own.schema, storedRanges(own.schema, own)));
      return new Set([...(await colourDepths()), ...others].filter(Boolean)).size > 1;
    },
  };
}

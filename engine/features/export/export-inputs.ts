/** Trees and raw scans, as what `writeFile` reads. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import type { RangeNotes } from '../../formats/range-notes.ts';
import type { ScanPlan } from '../../formats/scan-format.ts';
import type { Region } from '../../points/region.ts';
import { photographsOfPlan, photographsOfTree } from '../../reading/photograph-refs.ts';
import { inOrder, queryRegion } from '../../reading/region-query.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { EncodedPart } from './worker/tasks.ts';
import type { ExportInput } from './write-file.ts';

/** In the trees' own coordinates. */
export function treesInput(
  pool: TaskPool,
  trees: readonly QueryTree[],
  region: Region,
  signal?: AbortSignal,
): ExportInput {
  const numbered = trees.map((tree, source) => ({ ...tree, source }));
  const sources = trees.map(({ name, ref, placement }) => ({
    name,
    placement,
    schema: ref.info.schema,
    ranges: ref.info.ranges,
    photographs: photographsOfTree(ref),
  }));
  return {
    sources,
    crs: sources.find(({ schema }) => schema.crs)?.schema.crs,
    altered: trees.some(({ editsAndFilters }) => editsAndFilters.edits.steps.length > 0),
    read: ({ run, collect, onProgress }) =>
      queryRegion(pool, numbered, region, {
        run: (input, options, { source }) => run(input, options, source),
        collect: (result, { source }) => collect(result, source),
        onProgress,
        signal,
      }),
  };
}

/** Reads the file from start to end, without building it. `notes` gets those of each range. */
export function scanInput(
  pool: TaskPool,
  plan: ScanPlan,
  region: Region,
  notes: RangeNotes[] = [],
): ExportInput {
  const { schema, source, rangeCount } = plan;
  return {
    sources: [{ name: source.name, schema, photographs: photographsOfPlan(plan) }],
    crs: schema.crs,
    altered: false,
    read: ({ run, collect, onProgress }) =>
      inOrder(
        pool,
        rangeCount,
        (range) => run({ plan, range, region }, { rank: 'build', shared: ['plan'] }, 0),
        async (result, range) => {
          const own = (result as Partial<EncodedPart>).notes;
          if (own) notes[range] = own;
          await collect(result, 0);
          onProgress((range + 1) / rangeCount);
        },
      ),
  };
}

/** Colours a scan from photographs. */
import { basename, join } from 'node:path';
import { failInFile } from '../../../base/scan-error.ts';
import { buildTree } from '../../../building/build-tree.ts';
import type { BuildOptions } from '../../../building/build-tree.ts';
import { treesOfInputs } from '../../../building/node/input-trees.ts';
import { writeArchive } from '../../../building/node/write-archive.ts';
import type { TreeInfo } from '../../../formats/tree-format.ts';
import { sourceOf } from '../../../io/node/inputs.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import { photographsOfTree } from '../../../reading/photograph-refs.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import { bareTree } from '../../../reading/region-query.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { colouriseTrees } from '../colourise-trees.ts';

/** For `colouriseScan`. */
export interface ColouriseScanOptions extends JobOptions {
  /** The path or URL of a table of panoramas, whose poses are in the scan's coordinates. */
  readonly panoramas?: string;
}

/** What `colouriseScan` wrote. */
export interface ColouriseReport {
  readonly points: number;
  /** Those of them that a photograph sees. */
  readonly coloured: number;
}

async function panoramasOf(job: Job, table: string): Promise<readonly PhotographRef[]> {
  const source = sourceOf(table);
  const listing = await job.pool.run('photographs.listTable', { source }, { rank: 'overview' });
  for (const warning of listing.warnings) job.warn(source.name, warning);
  return listing.photographs;
}

/** Writes a `.still` archive of the scan's points, coloured from its own photographs and from any panoramas. */
export const colouriseScan = (
  input: string,
  output: string,
  options: ColouriseScanOptions = {},
): Promise<ColouriseReport> =>
  runJob(input, options, async (job) => {
    const { pool, signal } = job;
    const tables = options.panoramas === undefined ? [] : [options.panoramas];
    const panoramas = tables.length > 0 ? await panoramasOf(job, tables[0]) : [];
    let coloured = 0;
    async function build(building: BuildOptions, folder: string): Promise<TreeInfo[]> {
      const [{ name, refs, close }] = await treesOfInputs(job, [input], folder);
      const request = {
        ...{ name, resultName: basename(name), spillFolder: join(folder, 'samples') },
        trees: refs.map((ref) => bareTree(pool, ref)),
        photographs: [...refs.flatMap(photographsOfTree), ...panoramas],
        warn: (warning: string) => job.warn(name, warning),
      };
      const result = await job
        .step('colours', (onProgress) =>
          colouriseTrees(pool, { ...request, onProgress }, async (inputs, onProgress) => {
            const trees: TreeInfo[] = [];
            for (const own of inputs)
              trees.push((await buildTree(pool, own, { ...building, onProgress }))!);
            return trees;
          }),
        )
        .catch(failInFile(name));
      await close();
      coloured = result.coloured;
      return result.built;
    }
    const trees = await writeArchive(output, [input, ...tables], build, { signal });
    return { points: trees.reduce((sum, { points }) => sum + points, 0), coloured };
  });

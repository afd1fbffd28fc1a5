/** Measures the distance from each point of one scan to another scan. */
import { basename, join } from 'node:path';
import { failInFile } from '../../../base/scan-error.ts';
import { buildTree } from '../../../building/build-tree.ts';
import type { BuildOptions } from '../../../building/build-tree.ts';
import { isModelInput, modelOfInput } from '../../../building/node/input-model.ts';
import { treesOfInputs } from '../../../building/node/input-trees.ts';
import { placeInputs } from '../../../building/node/placed-trees.ts';
import { writeArchive } from '../../../building/node/write-archive.ts';
import type { TreeInfo } from '../../../formats/tree-format.ts';
import { totalLeftOut } from '../../../formats/unmeasured.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import { warnOfLeftOut } from '../../../reading/node/unmeasured-warnings.ts';
import type { UnmeasuredOptions } from '../../../reading/node/unmeasured-warnings.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { comparisonOperation } from '../model/compare-settings.ts';
import type { CompareSettings } from '../model/compare-settings.ts';
import { figuresOf } from '../model/figures.ts';
import type { ComparisonFigures } from '../model/figures.ts';
import { processTrees } from '../process-trees.ts';

export { formatElementTable } from '../model/deviations.ts';
export type { ElementFigures } from '../model/deviations.ts';
export type { VolumeChange } from '../model/operation.ts';
export type { ModelElement } from '../../../reading/placed-model.ts';
export * from './process-scan.ts';

export interface CompareScansOptions extends JobOptions, UnmeasuredOptions, CompareSettings {
  /** If heights have another unit than x and y, measures in that of x and y. */
  readonly convertHeights?: boolean;
}

export interface ComparisonReport extends ComparisonFigures {
  points: number;
  unit: string | null;
}

async function compareInto(
  job: Job,
  inputs: readonly string[],
  options: CompareScansOptions,
  building: BuildOptions,
  folder: string,
): Promise<{ trees: TreeInfo[]; report: ComparisonReport }> {
  const { pool } = job;
  const { convertHeights = false, includeUnmeasured } = options;
  const toFaces = options.method === 'faces' || isModelInput(inputs[1]);
  const models = toFaces ? [await modelOfInput(job, inputs[1])] : [];
  const model = models[0]?.faces?.model;
  // A wrong setting is refused before anything is built.
  comparisonOperation(options, model);
  const opened = [...(await treesOfInputs(job, toFaces ? [inputs[0]] : inputs, folder)), ...models];
  const {
    subjects,
    unit = null,
    metresPerUnit,
  } = await placeInputs(job, opened, convertHeights || toFaces);
  const operation = comparisonOperation(options, model, metresPerUnit);
  const [source, reference] = subjects.map((subject) => ({ ...subject, includeUnmeasured }));
  const name = `${basename(source.name)} (compared with ${basename(reference.name)})`;
  const request = { name, source, operation, ...(model ? { model } : { reference }) };
  const { built, ...statistics } = await job
    .step('distances', (onProgress) =>
      processTrees(
        pool,
        { ...request, spillFolder: join(folder, 'findings'), onProgress },
        async (results, onProgress) => {
          const trees: TreeInfo[] = [];
          for (const result of results)
            trees.push((await buildTree(pool, result, { ...building, onProgress }))!);
          return trees;
        },
      ),
    )
    .catch(failInFile(source.name));
  for (const input of opened) await input.close();
  const { moments, unmatched = 0, leftOut } = statistics;
  warnOfLeftOut(job, source.name, leftOut?.source, 'the comparison, and written with no distance');
  warnOfLeftOut(job, reference.name, leftOut?.reference, 'the comparison');
  const points = moments.count + unmatched + totalLeftOut(leftOut?.source);
  return { trees: built, report: { points, ...figuresOf(statistics, options), unit } };
}

/** Writes a `.still` archive of the points of `source`, with the attribute `distance` to `reference`. */
export const compareScans = (
  source: string,
  reference: string,
  output: string,
  options: CompareScansOptions = {},
): Promise<ComparisonReport> =>
  runJob(source, options, async (job) => {
    const inputs = [source, reference];
    let report!: ComparisonReport;
    const build = async (building: BuildOptions, folder: string): Promise<TreeInfo[]> => {
      const outcome = await compareInto(job, inputs, options, building, folder);
      report = outcome.report;
      return outcome.trees;
    };
    await writeArchive(output, inputs, build, { signal: job.signal });
    return report;
  });

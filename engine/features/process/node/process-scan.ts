/** Outlier removal, thinning and normals, from one file to another. See `docs/batch-jobs.md`. */
import { join } from 'node:path';
import type { Vec3 } from '../../../base/box.ts';
import { buildTree } from '../../../building/build-tree.ts';
import type { BuildOptions } from '../../../building/build-tree.ts';
import { treesOfInputs } from '../../../building/node/input-trees.ts';
import { placeInputs } from '../../../building/node/placed-trees.ts';
import { writeArchive } from '../../../building/node/write-archive.ts';
import { ScanError } from '../../../base/scan-error.ts';
import { projectorOf } from '../../../crs/reprojection.ts';
import type { TreeInfo } from '../../../formats/tree-format.ts';
import { EXPORT_FORMATS, formatOfName } from '../../../formats/writing/writers.ts';
import { refuseToOverwrite } from '../../../io/node/atomic-output.ts';
import { sourceOf } from '../../../io/node/inputs.ts';
import { filesOfInputs } from '../../../io/node/tile-lists.ts';
import { EVERYWHERE } from '../../../points/region.ts';
import { inspectFile } from '../../../reading/node/input-scans.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import { bareTree } from '../../../reading/region-query.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { isNodeOf, treesInput, withOutputFiles, writeFile } from '../../export/node/api.ts';
import type { Operation } from '../model/operation.ts';
import { normalsOperation, outlierOperation, thinOperation } from '../model/point-settings.ts';
import { processTrees } from '../process-trees.ts';

/** How outliers are told. `sigmas`, or `neighbours` without `ratio`, chooses the statistical test. */
export interface RemoveOutliersOptions extends JobOptions {
  readonly neighbours?: number;
  readonly ratio?: number;
  readonly sigmas?: number;
}

/** How far to thin. */
export interface ThinScanOptions extends JobOptions {
  /** No two points that stay are closer. In the unit of x and y, or in metres if those are degrees. */
  readonly spacing: number;
}

/** How normals are fitted, and which way they face. */
export interface EstimateNormalsOptions extends JobOptions {
  /** Default: 16. */
  readonly neighbours?: number;
  /** In the scan's coordinates. By default up, and on a wall the middle of the scan. */
  readonly towards?: Vec3;
}

/** How many points the output has, and how many of the input's it lacks. */
export interface ProcessedScan {
  readonly points: number;
  readonly removed: number;
}

const pointsIn = (trees: readonly TreeInfo[]): number =>
  trees.reduce((sum, { points }) => sum + points, 0);

/** Builds the result as the archive `path`. `output` is the name that the user gave. */
async function processInto(
  job: Job,
  input: string,
  { path, output }: { path: string; output: string },
  requested: Operation,
): Promise<ProcessedScan> {
  const { pool, signal } = job;
  let read = 0;
  async function build(building: BuildOptions, folder: string): Promise<TreeInfo[]> {
    const [opened] = await treesOfInputs(job, [input], folder);
    if (isNodeOf(sourceOf(input), output))
      throw new ScanError(output, 'the output would overwrite an input');
    const [source] = (await placeInputs(job, [opened], true)).subjects;
    const { reprojection } = source.trees[0].placement;
    let operation = requested;
    if (operation.kind === 'normals' && operation.towards && reprojection) {
      const towards = Float64Array.from(operation.towards);
      (await projectorOf(reprojection)).forward(towards);
      operation = { ...operation, towards: [...towards] as Vec3 };
    }
    const request = { name: opened.name, source, operation, spillFolder: join(folder, 'findings') };
    const { built } = await job.step('processing', (onProgress) =>
      processTrees(pool, { ...request, onProgress }, async (results, onProgress) => {
        const trees: TreeInfo[] = [];
        for (const result of results)
          trees.push(
            ...[(await buildTree(pool, result, { ...building, onProgress })) ?? []].flat(),
          );
        return trees;
      }),
    );
    await opened.close();
    read = pointsIn(opened.refs.map(({ info }) => info));
    return built;
  }
  const points = pointsIn(await writeArchive(path, [input], build, { signal }));
  return { points, removed: read - points };
}

function processScan(
  input: string,
  output: string,
  options: JobOptions,
  operation: Operation,
): Promise<ProcessedScan> {
  const format = formatOfName(output);
  if (!format && !/\.still$/i.test(output)) {
    const reason = `the output must end in .${EXPORT_FORMATS.join(', .')} or .still`;
    throw new ScanError(output, reason, 'unsupported');
  }
  return runJob(input, options, async (job) => {
    const { pool, signal } = job;
    if (!format) return processInto(job, input, { path: output, output }, operation);
    const inputFiles = await filesOfInputs([input]);
    refuseToOverwrite(output, inputFiles);
    return withOutputFiles(output, inputFiles, signal, async ({ folder, write }) => {
      const path = join(folder, 'result.still');
      const result = await processInto(job, input, { path, output }, operation);
      // What the user stated of the input is already in the result.
      const { trees = [] } = await inspectFile(
        { ...job, reading: {} },
        { kind: 'path', name: path, path },
      );
      const points = treesInput(
        pool,
        trees.map((ref) => bareTree(pool, ref)),
        EVERYWHERE,
      );
      const settings = {
        format,
        spillFolder: join(folder, 'spill'),
        onWarning: (warning: string) => job.warn(output, warning),
      };
      await job.step(output, (onProgress) =>
        write(output, (file) => writeFile(pool, points, file, { ...settings, onProgress })),
      );
      return result;
    });
  });
}

/** Writes a scan without its stray points, as `.still` or in any format of `exportScan`. */
export const removeOutliers = async (
  input: string,
  output: string,
  options: RemoveOutliersOptions = {},
): Promise<ProcessedScan> => processScan(input, output, options, outlierOperation(options));

/** Writes those of a scan's points that lie at least `spacing` apart. */
export const thinScan = async (
  input: string,
  output: string,
  options: ThinScanOptions,
): Promise<ProcessedScan> => processScan(input, output, options, thinOperation(options?.spacing));

/** Writes a scan with the attributes `nx`, `ny` and `nz`. */
export const estimateNormals = async (
  input: string,
  output: string,
  options: EstimateNormalsOptions = {},
): Promise<ProcessedScan> => processScan(input, output, options, normalsOperation(options));

/** Builds inputs of any kind into one archive, unless that has been done. */
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { errorInFile } from '../../../base/scan-error.ts';
import { ScanInput, warningsAfterReading } from '../../../building/build-input.ts';
import type { BuildOptions } from '../../../building/build-tree.ts';
import { buildTreeAsStep } from '../../../building/node/input-trees.ts';
import { writeArchive } from '../../../building/node/write-archive.ts';
import { treeInputs } from '../../../building/tree-input.ts';
import type { TreeInfo } from '../../../formats/tree-format.ts';
import { sweepTemporaryFolders } from '../../../io/node/temporary-folder.ts';
import { openSource } from '../../../io/open-source.ts';
import { haveDifferentSystems, scansOfInput } from '../../../reading/node/input-scans.ts';
import type { OpenScan } from '../../../reading/node/input-scans.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import { warnOfNoDataHeights } from '../../../reading/node/unmeasured-warnings.ts';
import { readManifest } from '../../../store/archive.ts';
import { listOfInputs, runJob } from '../../../workers/node/run-job.ts';
import { originOf } from './build-origin.ts';

export { originOf };

export interface BuildArchiveOptions extends JobOptions {
  /** Builds even if the archive is up to date. */
  readonly force?: boolean;
}

export interface BuiltArchive {
  readonly points: number;
  /** The archive had been built from these very inputs, so nothing was written. */
  readonly upToDate: boolean;
}

/** The trees of the output, if it is whole and was built from these very inputs. */
export async function finishedTrees(
  job: Job,
  inputs: readonly string[],
  output: string,
): Promise<readonly TreeInfo[] | undefined> {
  if (!existsSync(output)) return undefined;
  const manifest = await openSource({ kind: 'path', name: output, path: resolve(output) })
    .then((source) => readManifest(source))
    .catch(() => undefined);
  const same = manifest?.builtFrom && manifest.builtFrom === (await originOf(job, inputs));
  if (!same) return undefined;
  sweepTemporaryFolders(dirname(resolve(output)));
  return manifest.trees;
}

async function buildScan(
  job: Job,
  { name, inspection: { plan, trees }, close }: OpenScan,
  options: BuildOptions,
): Promise<TreeInfo[]> {
  const built: TreeInfo[] = [];
  const scan = plan && new ScanInput(job.pool, plan);
  for (const rows of scan ? [scan] : await treeInputs(job.pool, trees!)) {
    const tree = await buildTreeAsStep(job, name, rows, options);
    if (tree) built.push({ ...tree, name: basename(name) });
  }
  await close();
  const warnings = plan ? warningsAfterReading(plan, built[0]?.points ?? 0, scan?.notes) : [];
  for (const warning of warnings) job.warn(name, warning);
  for (const tree of built) warnOfNoDataHeights(job, name, tree);
  if (built.length === 0) job.warn(name, 'the file has no points');
  return built;
}

/** Writes one tree for each scan, or for each schema of a hierarchy. */
export async function buildTrees(
  job: Job,
  inputs: readonly string[],
  output: string,
): Promise<TreeInfo[]> {
  // The origin is taken before the points are read, so that a change during the build shows later.
  const builtFrom = await originOf(job, inputs);
  const build = async (options: BuildOptions, folder: string): Promise<TreeInfo[]> => {
    const trees: TreeInfo[] = [];
    for (const input of inputs) {
      try {
        for await (const scan of scansOfInput(job, input, folder)) {
          trees.push(...(await buildScan(job, scan, options)));
        }
      } catch (error) {
        throw errorInFile(input, error);
      }
    }
    return trees;
  };
  const trees = await writeArchive(output, inputs, build, { builtFrom, signal: job.signal });
  if (haveDifferentSystems(trees.map(({ schema }) => schema))) {
    job.warn(
      output,
      'the inputs have different coordinate systems; build each on its own to see them in place',
    );
  }
  return trees;
}

/** Builds scans into one `.still` archive, unless it is up to date. */
export async function buildArchive(
  inputs: string | readonly string[],
  output: string,
  options: BuildArchiveOptions = {},
): Promise<BuiltArchive> {
  const list = listOfInputs(inputs);
  return runJob(output, options, async (job) => {
    const finished = options.force ? undefined : await finishedTrees(job, list, output);
    const trees = finished ?? (await buildTrees(job, list, output));
    return { points: trees.reduce((sum, { points }) => sum + points, 0), upToDate: !!finished };
  });
}

/** Gives any input the form of trees, for jobs that query points by place. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { failInFile, ScanError } from '../../base/scan-error.ts';
import type { RangeNotes } from '../../formats/range-notes.ts';
import type { ScanPlan } from '../../formats/scan-format.ts';
import type { TreeInfo, TreeRef } from '../../formats/tree-format.ts';
import { sourceOf } from '../../io/node/inputs.ts';
import { allScansOfInput, inspectFile } from '../../reading/node/input-scans.ts';
import type { OpenScan } from '../../reading/node/input-scans.ts';
import type { Job } from '../../reading/node/job.ts';
import type { ReadModel } from '../../reading/worker/read-model.ts';
import { ScanInput, warningsAfterReading } from '../build-input.ts';
import type { BuildInput } from '../build-input.ts';
import { buildTree } from '../build-tree.ts';
import type { BuildOptions } from '../build-tree.ts';
import { writeArchive } from './write-archive.ts';

export interface InputTrees {
  readonly name: string;
  /** At least one, unless it is a model. */
  readonly refs: readonly TreeRef[];
  readonly faces?: ReadModel;
  /** Call it after the last read. It rejects if the input has changed. */
  readonly close: () => Promise<void>;
}

/** The rows of a raw scan, with what was learnt in reading them. */
export interface RawInput extends BuildInput {
  readonly notes: readonly RangeNotes[];
  /** Present if not every point that is read goes into the tree. */
  readonly pointsRead?: number;
}

/** Builds one tree as a step of the job. Undefined if there are no points. */
export const buildTreeAsStep = (
  { pool, step }: Job,
  label: string,
  rows: BuildInput,
  options: BuildOptions,
): Promise<TreeInfo | undefined> =>
  step(label, (report) =>
    buildTree(pool, rows, {
      ...options,
      onProgress: (own) => report((own.routedPoints + own.builtPoints) / (2 * own.totalPoints)),
    }),
  );

/** The trees that have points. A raw scan is built into an archive in `folder`, and then closed. */
export async function treesOfScan(
  job: Job,
  scan: OpenScan,
  folder: string,
  rowsOf = (plan: ScanPlan): RawInput => new ScanInput(job.pool, plan),
): Promise<TreeRef[]> {
  const { name } = scan;
  const { plan, trees } = scan.inspection;
  if (!plan) return trees.filter(({ info }) => info.points > 0);
  const path = join(folder, `${randomUUID()}.still`);
  const rows = rowsOf(plan);
  const [built] = await writeArchive(path, [], async (options) => {
    const tree = await buildTreeAsStep(job, name, rows, options);
    return tree ? [tree] : [];
  }).catch(failInFile(name));
  await scan.close();
  for (const warning of warningsAfterReading(
    plan,
    rows.pointsRead ?? built?.points ?? 0,
    rows.notes,
  )) {
    job.warn(name, warning);
  }
  return built ? (await inspectFile(job, { kind: 'path', name: path, path })).trees! : [];
}

/** One entry for each input. One with no points is refused. The caller removes `folder`. */
export async function treesOfInputs(
  job: Job,
  inputs: readonly string[],
  folder: string,
  rowsOf?: (plan: ScanPlan, input: number) => RawInput,
): Promise<InputTrees[]> {
  // All are opened before any is built, so that a mistake in the last name shows at once.
  const scansByInput: OpenScan[][] = [];
  for (const input of inputs) scansByInput.push(await allScansOfInput(job, input, folder));
  const opened: InputTrees[] = [];
  for (const [index, scans] of scansByInput.entries()) {
    const { name } = sourceOf(inputs[index]);
    const refs: TreeRef[] = [];
    const own = rowsOf && ((plan: ScanPlan): RawInput => rowsOf(plan, index));
    for (const scan of scans) refs.push(...(await treesOfScan(job, scan, folder, own)));
    if (refs.length === 0) throw new ScanError(name, 'the file has no points', 'empty');
    const close = async (): Promise<void> => {
      for (const scan of scans) if (scan.inspection.trees) await scan.close();
    };
    opened.push({ name, refs, close });
  }
  return opened;
}

/** Opens the inputs of an alignment in the frame of the fixed one, and leads results back to their own. */
import { tmpdir } from 'node:os';
import { perAxis } from '../../../base/box.ts';
import type { Box, Vec3 } from '../../../base/box.ts';
import { identity, invert, multiply, transformBox } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import { ScanError } from '../../../base/scan-error.ts';
import { ScanInput } from '../../../building/build-input.ts';
import { isModelInput, modelOfInput } from '../../../building/node/input-model.ts';
import { treesOfInputs } from '../../../building/node/input-trees.ts';
import type { RawInput } from '../../../building/node/input-trees.ts';
import { placeInputs } from '../../../building/node/placed-trees.ts';
import type { PlacedInput } from '../../../building/node/placed-trees.ts';
import type { Crs } from '../../../crs/crs.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';
import { withTemporaryFolder } from '../../../io/node/temporary-folder.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import type { UnmeasuredOptions } from '../../../reading/node/unmeasured-warnings.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { exportTrees } from '../../export/node/api.ts';
import type { ScanTrees } from '../sample-trees.ts';
import { sampledInput } from './sampled-input.ts';

/** Matrices are in the common frame unless they are said to be between files. */
export interface OpenScans {
  readonly job: Job;
  /** The first gives the frame. It has no trees if it is a model. */
  readonly scans: readonly (ScanTrees & PlacedInput)[];
  /** Of the common frame; null if the scans state none. */
  readonly unit: string | null;
  /** A scan's matrix as one from its file's numbers to those of the first file. */
  betweenFiles(scan: number, matrix: Matrix): Matrix;
  /** The inverse of `betweenFiles`. */
  inFrame(scan: number, matrix: Matrix): Matrix;
  /** A box in the first file's numbers, whose faces may be infinite. */
  boxInFrame(box: Box): Box;
  /** Says so if no matrix alone leads from a scan's numbers to the first file's. */
  conversionOf(scan: number): string[];
  writeMoved(scan: number, matrix: Matrix, output: string): Promise<unknown>;
}

/** What a scan's numbers are multiplied by to compare them; undefined if no matrix converts them. */
function scalingOf({ reprojections: all }: PlacedInput): Matrix | undefined {
  if (all[0]?.systems || new Set(all.map((own) => JSON.stringify(own))).size > 1) return undefined;
  const { planScale = 1, heightScale = 1 } = all[0] ?? {};
  return Object.assign(identity(), { 0: planScale, 5: planScale, 10: heightScale });
}

function inFirstFrame(
  job: Job,
  inputs: readonly string[],
  scans: OpenScans['scans'],
  unit: string | null,
  crs: Crs | undefined,
): OpenScans {
  const scalings = scans.map(scalingOf);
  const [first] = scalings;
  if (!first) {
    const reason =
      'its coordinates are not those of one flat map, so no matrix leads to them; convert it to a projected system first';
    throw new ScanError(scans[0].name, reason, 'unsupported');
  }
  const scaled = (corner: Vec3): Vec3 => perAxis((axis) => corner[axis] * first[5 * axis]);
  const converted = `the matrix applies to its points after their conversion to the system of ${scans[0].name}`;
  return {
    ...{ job, scans, unit },
    betweenFiles: (scan, matrix) =>
      multiply(invert(first), multiply(matrix, scalings[scan] ?? first)),
    inFrame: (scan, matrix) => multiply(first, multiply(matrix, invert(scalings[scan] ?? first))),
    boxInFrame: ({ min, max }) => ({ min: scaled(min), max: scaled(max) }),
    conversionOf: (scan) => (scalings[scan] ? [] : [converted]),
    writeMoved(scan, transform, output) {
      const trees = scans[scan].trees.map((tree): typeof tree => ({
        ...tree,
        placement: { ...tree.placement, transform },
        boxOf: (stored) => transformBox(transform, tree.boxOf(stored)!),
      }));
      const frame = { crs, heightScale: 1 / first[10] };
      return exportTrees(job, trees, frame, output, inputs);
    },
  };
}

/** Of a raw scan, only a sample is built into a tree, unless `needsAll` says otherwise. */
export const withScans = <Result>(
  name: string,
  inputs: readonly string[],
  options: JobOptions & UnmeasuredOptions,
  needsAll: (scan: number) => boolean,
  work: (opened: OpenScans) => Promise<Result>,
): Promise<Result> =>
  runJob(name, options, (job) => {
    const { pool, signal } = job;
    const place = { parent: tmpdir(), stem: 'stillpoint-align', name: tmpdir(), signal };
    return withTemporaryFolder(place, async (folder) => {
      const opened = isModelInput(inputs[0]) ? [await modelOfInput(job, inputs[0])] : [];
      const rowsOf = (plan: ScanPlan, scan: number): RawInput =>
        needsAll(opened.length + scan) ? new ScanInput(pool, plan) : sampledInput(pool, plan);
      opened.push(...(await treesOfInputs(job, inputs.slice(opened.length), folder, rowsOf)));
      const { crs } = opened[0].faces?.location ?? opened[0].refs[0].info.schema;
      const { subjects, unit = null } = await placeInputs(job, opened, true);
      const { includeUnmeasured } = options;
      const scans = subjects.map((subject) => ({ ...subject, includeUnmeasured }));
      const result = await work(inFirstFrame(job, inputs, scans, unit, crs));
      for (const input of opened) await input.close();
      return result;
    });
  });

/** Finds the motion that brings one scan onto another, and writes the moved scan. */
import type { Box, Vec3 } from '../../../base/box.ts';
import { evenScaleOf } from '../../../base/even-scale.ts';
import { identity } from '../../../base/matrices.ts';
import { ScanError } from '../../../base/scan-error.ts';
import { isModelInput } from '../../../building/node/input-model.ts';
import { checkedBox } from '../../../points/box-region.ts';
import type { Region } from '../../../points/region.ts';
import type { JobOptions } from '../../../reading/node/job.ts';
import type { UnmeasuredOptions } from '../../../reading/node/unmeasured-warnings.ts';
import { exportFormatOf } from '../../export/node/api.ts';
import { alignStations } from '../align-stations.ts';
import { alignTrees } from '../align-trees.ts';
import type {
  Alignment,
  AlignmentLink,
  FreeDirection,
  JointAlignment,
} from '../model/alignment.ts';
import { fitPairs } from '../model/fit-pairs.ts';
import type { PairFit, PairFitOptions, PointPair } from '../model/fit-pairs.ts';
import { levelPlane } from '../model/level-plane.ts';
import type { Levelling } from '../model/level-plane.ts';
import { withScans } from './open-scans.ts';

export { formatMatrix, parseMatrix, parsePointPairs } from '../model/matrix-text.ts';
export type { Alignment, AlignmentLink, FreeDirection, JointAlignment };
export type { Levelling, PairFit, PairFitOptions, PointPair };

export interface AlignScansOptions extends JobOptions, UnmeasuredOptions {
  /** Where to write the moved scan, in the fixed scan's system. Its extension gives the format. */
  readonly output?: string;
  /** Improves the fit of scans that already lie close together, and searches for no other. */
  readonly refine?: boolean;
  /** Like `refine`, from where this matrix puts the moving scan. It has the form of the result's. */
  readonly start?: readonly number[];
  /** Like `refine`, on the points in this box of the fixed scan's coordinates, such as stable ground. */
  readonly box?: Box;
}

export interface AlignmentReport extends Alignment {
  /** Of `rms`; null if the scans state none. */
  readonly unit: string | null;
}

/** Finds the rigid motion that takes `moving` onto `fixed`. Rejects with a `ScanError` if none is credible. */
export async function alignScans(
  moving: string,
  fixed: string,
  options: AlignScansOptions = {},
): Promise<AlignmentReport> {
  const { output, refine } = options;
  if (output !== undefined) exportFormatOf(output);
  const box = checkedBox(options.box);
  if (box && options.start)
    throw new TypeError('"box" needs scans that lie together, with no "start"');
  const needsAll = (scan: number): boolean =>
    box !== undefined || (scan === 1 && output !== undefined);
  return withScans(moving, [fixed, moving], options, needsAll, async (opened) => {
    const { job, scans, unit } = opened;
    const inPlace = refine || box ? identity() : undefined;
    const start = options.start ? opened.inFrame(1, [...options.start]) : inPlace;
    if (start && !(Math.abs(evenScaleOf(start) - 1) < 1e-3)) {
      throw new ScanError(
        moving,
        'the matrix to start from must only turn and move',
        'unsupported',
      );
    }
    const region: Region | undefined = box && { kind: 'box', ...opened.boxInFrame(box) };
    const sides = {
      fixed: scans[0].model ?? { ...scans[0], region },
      moving: { ...scans[1], region },
    };
    const found = await job.step('aligning', (onProgress) =>
      alignTrees(job.pool, { ...sides, start, onProgress }),
    );
    if (output !== undefined) await opened.writeMoved(1, found.matrix, output);
    const warnings = [...found.warnings, ...opened.conversionOf(1)];
    for (const warning of warnings) job.warn(scans[1].name, warning);
    return { ...found, matrix: opened.betweenFiles(1, found.matrix), unit, warnings };
  });
}

/** How to align a set of scans. */
export interface AlignAllOptions
  extends JobOptions, UnmeasuredOptions, Pick<AlignScansOptions, 'refine'> {
  /** Where to write each moved scan, in the order of the inputs. The first, which stays, is not written. */
  readonly outputs?: readonly string[];
}

/** Aligns scans pair by pair onto the first, and spreads the error over the loops. */
export async function alignAllScans(
  inputs: readonly string[],
  options: AlignAllOptions = {},
): Promise<JointAlignment & Pick<AlignmentReport, 'unit'>> {
  const { outputs, refine } = options;
  if (!Array.isArray(inputs) || inputs.length < 2) throw new TypeError('Give two scans or more.');
  if (outputs && new Set(outputs).size !== inputs.length) {
    throw new TypeError('Each scan needs an output of its own name.');
  }
  if (isModelInput(inputs[0])) {
    throw new ScanError(
      inputs[0],
      'a set of stations is aligned onto a scan; align each to a model by itself',
      'unsupported',
    );
  }
  outputs?.forEach(exportFormatOf);
  const needsAll = (scan: number): boolean => scan > 0 && outputs !== undefined;
  return withScans(inputs[0], inputs, options, needsAll, async (opened) => {
    const { job, scans, unit } = opened;
    const { matrices, links } = await job.step('aligning', (onProgress) =>
      alignStations(job.pool, scans, { onProgress, refine }),
    );
    for (const { moving, fixed, warnings } of links) {
      for (const own of warnings) job.warn(scans[moving].name, `on ${scans[fixed].name}, ${own}`);
    }
    for (const [scan, matrix] of matrices.entries()) {
      const warnings = matrix ? opened.conversionOf(scan) : ['it fits none of the other scans'];
      for (const warning of warnings) job.warn(scans[scan].name, warning);
      if (matrix && needsAll(scan)) await opened.writeMoved(scan, matrix, outputs![scan]);
    }
    return {
      matrices: matrices.map((own, scan) => own && opened.betweenFiles(scan, own)),
      links,
      unit,
    };
  });
}

/** The rigid motion that fits three or more pairs of points best, with each pair's residual. */
export const fitPointPairs = async (
  pairs: readonly PointPair[],
  options?: PairFitOptions,
): Promise<PairFit> => fitPairs(pairs, options);

/** The least turn that makes the plane through three or more points level. */
export const fitLevelling = async (points: readonly Vec3[]): Promise<Levelling> =>
  levelPlane(points);

/** Directs an alignment: a global search on the coarse levels, and then ICP on patches of the fine ones. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { boxOfPositions, diagonalOf, unionAll } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { invert, transformPoint } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { PlacedModel } from '../../reading/placed-model.ts';
import { describeFreeDirections } from './model/alignment.ts';
import type { Alignment, Anchor } from './model/alignment.ts';
import { sampleTrees, WHOLE_SCAN } from './sample-trees.ts';
import type { ScanTrees } from './sample-trees.ts';

export interface AlignJob {
  readonly moving: ScanTrees;
  readonly fixed: ScanTrees | PlacedModel;
  /** Refines this motion, and searches for no other. */
  readonly start?: Matrix;
  /** About how many points of each scan are held at a time. */
  readonly samplePoints?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

const SAMPLE_POINTS = 300_000;
/** Patches are read once either scan has this many times the sample's points. */
const PATCHES_FROM_SAMPLES = 3;
/** What a worker needs for each sampled point of both scans, at most. */
const WORKING_BYTES = 600;
/** The progress at the end of each stage. */
const PROGRESS = { sampled: 0.15, found: 0.75, patchesRead: 0.9 };
/** Scans whose sizes differ by more than this may be in different units. */
const SUSPECT_RATIO = 2.5;
const DOUBTFUL =
  'much of the shared surface does not coincide, so the site has changed or the fit is wrong; check it';
const AMBIGUOUS = 'another position fits about as well, as in a symmetrical room; check the fit';

const pointsOf = (side: ScanTrees | PlacedModel): number =>
  'trees' in side ? side.trees.reduce((sum, { ref }) => sum + ref.info.points, 0) : Infinity;

/** Around a scan's points without its strays. */
export const focusOf = ({ trees }: ScanTrees): Box =>
  unionAll(trees.flatMap(({ ref, boxOf }) => boxOf(ref.info.focus) ?? []));

/** The scans are readable, but do not fit each other. */
export class NoFitError extends ScanError {}

function noFit({ moving, fixed, start }: AlignJob, fixedSample: Float64Array): NoFitError {
  const fixedBox = 'trees' in fixed ? focusOf(fixed) : boxOfPositions(fixedSample);
  const sizes = [focusOf(moving), fixedBox].map(diagonalOf);
  const ratio = Math.max(...sizes) / Math.min(...sizes);
  const advice = start
    ? 'they must already lie close together, and share surface that has not changed'
    : ratio > SUSPECT_RATIO && ratio < Infinity
      ? `one is ${Number(ratio.toPrecision(2))} times the size of the other, so check that they are in one unit`
      : 'they must be roughly level and share about 40% of their surface';
  return new NoFitError(
    moving.name,
    `no credible fit to ${fixed.name} was found; ${advice}`,
    'unsupported',
  );
}

/** Rejects with a `NoFitError` if no fit is credible. */
export async function fitTrees(
  pool: TaskPool,
  job: AlignJob,
): Promise<{ alignment: Alignment; anchors: Anchor[] }> {
  const { signal, onProgress, start, samplePoints = SAMPLE_POINTS } = job;
  const options = { rank: 'build', signal, memoryBytes: WORKING_BYTES * samplePoints } as const;
  const [moving, fixed] = await Promise.all(
    [job.moving, job.fixed].map(async (side) => {
      const sample = await ('trees' in side
        ? sampleTrees(pool, side, [WHOLE_SCAN], samplePoints, signal)
        : pool.run('align.sampleFaces', { model: side, points: samplePoints }, options));
      if (sample.length > 0) return sample;
      const where = job.moving.region ? ' in the chosen part' : '';
      throw new ScanError(side.name, `it has no measured points to align by${where}`, 'empty');
    }),
  );
  onProgress?.(PROGRESS.sampled);

  const counts = [job.moving, job.fixed].map(pointsOf);
  const points = Math.min(...counts);
  const refinesLater =
    'trees' in job.fixed && Math.max(...counts) > PATCHES_FROM_SAMPLES * samplePoints;
  const found = await pool.run(
    'align.search',
    {
      moving,
      fixed,
      points,
      start,
      refinesLater,
      isModel: !('trees' in job.fixed),
    },
    {
      ...options,
      onProgress: (own) =>
        onProgress?.(PROGRESS.sampled + own * (PROGRESS.found - PROGRESS.sampled)),
    },
  );
  if (!found) throw noFit(job, fixed);
  onProgress?.(PROGRESS.found);

  let { alignment } = found;
  if (refinesLater && 'trees' in job.fixed && found.patches.length > 0) {
    const { matrix } = alignment;
    const movedBack = found.patches.map((ball) => ({
      ...ball,
      centre: transformPoint(invert(matrix), ball.centre),
    }));
    const inPatches = await Promise.all([
      sampleTrees(pool, job.moving, movedBack, samplePoints, signal),
      sampleTrees(pool, job.fixed, found.patches, samplePoints, signal),
    ]);
    onProgress?.(PROGRESS.patchesRead);
    const [own, other] = inPatches.every(({ length }) => length > 0) ? inPatches : [moving, fixed];
    const input = { moving: own, fixed: other, matrix, radius: found.patches[0].radius };
    alignment = { ...alignment, ...(await pool.run('align.refineInPatches', input, options)) };
  }
  signal?.throwIfAborted();
  onProgress?.(1);
  const warnings = [
    found.ambiguous && AMBIGUOUS,
    found.doubtful && DOUBTFUL,
    describeFreeDirections(alignment),
  ];
  return {
    alignment: { ...alignment, warnings: warnings.flatMap((warning) => warning || []) },
    anchors: found.anchors,
  };
}

/** Rejects with a `ScanError` if no fit is credible. */
export const alignTrees = async (pool: TaskPool, job: AlignJob): Promise<Alignment> =>
  (await fitTrees(pool, job)).alignment;

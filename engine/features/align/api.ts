/** Finds the motion that brings one scan onto another. See `docs/alignment.md`. */
import type { Vec3 } from '../../base/box.ts';
import { coreOf } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Viewer } from '../../viewer.ts';
import type { AlignOptions } from './align-datasets.ts';
import type { Alignment, AlignmentLink, FreeDirection, JointAlignment } from './model/alignment.ts';
import type { PairFit, PairFitOptions, PointPair } from './model/fit-pairs.ts';
import type { Levelling } from './model/level-plane.ts';

export { formatMatrix, parseMatrix, parsePointPairs } from './model/matrix-text.ts';
export type { Alignment, AlignmentLink, AlignOptions, FreeDirection, JointAlignment };
export type { Levelling, PairFit, PairFitOptions, PointPair };

/**
 * Finds the rigid motion, in scene coordinates, that takes `moving` from where it stands onto
 * `fixed`. It moves nothing: pass the matrix to `placementOf(viewer, moving).apply`. It rejects
 * with a `ScanError` if no fit is credible.
 */
export async function findAlignment(
  viewer: Viewer,
  moving: Dataset,
  fixed: Dataset,
  options: AlignOptions = {},
): Promise<Alignment> {
  const { alignDatasets } = await import('./align-datasets.ts');
  return alignDatasets(coreOf(viewer).scene, moving, fixed, options);
}

/**
 * Aligns two or more scans pair by pair, and spreads the error over the loops. The first stays where
 * it is. It moves nothing: pass the matrices to `placementOf(viewer, ...datasets).applyEach`.
 */
export async function findJointAlignment(
  viewer: Viewer,
  datasets: readonly Dataset[],
  options: AlignOptions = {},
): Promise<JointAlignment> {
  const { alignAllDatasets } = await import('./align-datasets.ts');
  return alignAllDatasets(coreOf(viewer).scene, datasets, options);
}

/** The least turn that makes the plane through three or more points level. */
export const fitLevelling = async (points: readonly Vec3[]): Promise<Levelling> =>
  (await import('./model/level-plane.ts')).levelPlane(points);

/** The rigid motion that fits three or more pairs of points best, with each pair's residual. */
export const fitPointPairs = async (
  pairs: readonly PointPair[],
  options?: PairFitOptions,
): Promise<PairFit> => (await import('./model/fit-pairs.ts')).fitPairs(pairs, options);

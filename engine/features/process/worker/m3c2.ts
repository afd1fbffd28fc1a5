/**
 * M3C2 (Lague, Brodu and Leroux, 2013) for the points of one tile. All that it needs of the
 * neighbours are sums, so they are read in batches of bounded size, however large the scales are.
 */
import { grown } from '../../../base/box.ts';
import type { Box, Vec3 } from '../../../base/box.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import type { Kernel } from '../../../points/worker/kernel.ts';
import type { SortedPoints } from '../../../points/worker/nearest.ts';
import { normalOfCovariance } from '../../../points/worker/plane-fit.ts';
import { largestCount, nodesTouching } from '../model/cloud.ts';
import type { Cloud } from '../model/cloud.ts';
import { M3C2_NAMES } from '../model/operation.ts';
import type { M3c2Operation, VolumeChange } from '../model/operation.ts';
import { appendInside, measuredPositionsOf, placedNodes } from './cloud-reader.ts';
import { BallSum, CylinderSum, MomentTree } from './moment-tree.ts';
import { orientationOf } from './visitors.ts';

export interface M3c2Request {
  readonly cloud: Cloud;
  readonly reference: Cloud;
  readonly operation: M3c2Operation;
  /** What walls face unless the operation has `towards`. */
  readonly centre: Vec3;
  readonly batchPoints: number;
  readonly kernel: Kernel;
  readonly signal: AbortSignal;
}

/** The two-tailed 95% quantile of the normal distribution. */
const Z_95 = 1.96;
/** With fewer points in either cylinder, their spread is too uncertain to call a change significant. */
const LEAST_SIGNIFICANT_POINTS = 4;
const LEAST_NORMAL_POINTS = 3;

/** Visits trees that together hold the cloud's points in `box`. `isAll` says that there is only one. */
function forEachBatch(
  cloud: Cloud,
  box: Box,
  { batchPoints, kernel, signal }: M3c2Request,
  visit: (tree: MomentTree, isAll: boolean) => void,
): Promise<void> {
  const nodes = nodesTouching(cloud, box);
  return withScratchAsync(async (scratch) => {
    const batch = scratch.take(Float64Array, 3 * (batchPoints + largestCount(cloud, nodes)));
    let [end, read, batches] = [0, 0, 0];
    for await (const node of placedNodes(cloud, nodes, signal)) {
      end = appendInside(measuredPositionsOf(node), box, batch, end);
      const isLast = ++read === nodes.length;
      if (end === 0 || (end < 3 * batchPoints && !isLast)) continue;
      const isAll = ++batches === 1 && isLast;
      kernel.scope(() => visit(new MomentTree(kernel, batch.subarray(0, end)), isAll));
      end = 0;
    }
  });
}

/** Writes the oriented normal of each ball, or NaN if it has too few points. */
function fitNormals(
  positions: Float64Array,
  balls: Float64Array,
  { operation: { towards }, centre }: M3c2Request,
  normals: Float64Array,
): void {
  const [covariance, normal] = [new Float64Array(6), new Float64Array(4)];
  const signOf = orientationOf(towards, centre);
  for (let at = 0, ball = 0; at < positions.length; at += 3, ball += BallSum.LENGTH) {
    const count = balls[ball + BallSum.COUNT];
    for (let row = 0, cell = 0; row < 3; row++) {
      const mean = balls[ball + BallSum.X + row] / count;
      for (let column = row; column < 3; column++, cell++) {
        covariance[cell] =
          balls[ball + BallSum.XX + cell] - mean * balls[ball + BallSum.X + column];
      }
    }
    normalOfCovariance(covariance, normal);
    const sign = count < LEAST_NORMAL_POINTS ? NaN : signOf(normal, positions, at);
    for (let axis = 0; axis < 3; axis++) normals[at + axis] = sign * normal[axis];
  }
}

const meanAt = (sums: Float64Array, at: number): number =>
  sums[at + CylinderSum.AXIAL] / sums[at + CylinderSum.COUNT];

/** The variance of a cylinder's mean, as PDAL and CloudCompare estimate it. NaN for one point. */
function varianceOfMeanAt(sums: Float64Array, at: number): number {
  const count = sums[at + CylinderSum.COUNT];
  const scatter = sums[at + CylinderSum.SQUARES] - sums[at + CylinderSum.AXIAL] * meanAt(sums, at);
  return count > 1 ? Math.max(0, scatter) / (count * count) : NaN;
}

/**
 * The area of surface that a ball's centre stands for. Its points count by 1 - (distance / radius)²,
 * as a plain count would jump with each row of a scanner's grid that enters the ball.
 */
function areaAt(balls: Float64Array, at: number, radius: number): number {
  const squares = balls[at + BallSum.XX] + balls[at + BallSum.YY] + balls[at + BallSum.ZZ];
  const weight = balls[at + BallSum.COUNT] - squares / (radius * radius);
  return (Math.PI * radius * radius) / (2 * weight);
}

/** Writes the values of `M3C2_NAMES` for each core point, in the order that they had before sorting. */
export function measureChange(
  { positions, order, box }: SortedPoints,
  request: M3c2Request,
  values: Float32Array,
): Promise<VolumeChange> {
  const { normalRadius, cylinderRadius, halfLength } = request.operation.scales;
  const { registrationError = 0, maxDistance = Infinity } = request.operation;
  const reach = Math.hypot(cylinderRadius, halfLength);
  return withScratchAsync(async (scratch) => {
    const volume = { gained: 0, lost: 0 };
    if (order.length === 0) return volume;
    const zeros = (width: number): Float64Array =>
      scratch.take(Float64Array, width * order.length).fill(0);
    const [balls, normals] = [zeros(BallSum.LENGTH), zeros(3)];
    const [own, other] = [zeros(CylinderSum.LENGTH), zeros(CylinderSum.LENGTH)];
    const addCylindersTo = (sums: Float64Array) => (tree: MomentTree) =>
      tree.addCylinders(positions, normals, cylinderRadius, halfLength, sums);

    // Usually one batch holds all the neighbours, and its tree serves for the cylinders too.
    let hasCylinders = false;
    const around = grown(box, Math.max(reach, normalRadius));
    await forEachBatch(request.cloud, around, request, (tree, isAll) => {
      tree.addBalls(positions, normalRadius, balls);
      if (!isAll) return;
      fitNormals(positions, balls, request, normals);
      addCylindersTo(own)(tree);
      hasCylinders = true;
    });
    if (!hasCylinders) {
      fitNormals(positions, balls, request, normals);
      await forEachBatch(request.cloud, grown(box, reach), request, addCylindersTo(own));
    }
    await forEachBatch(request.reference, grown(box, reach), request, addCylindersTo(other));

    values.fill(NaN);
    for (let point = 0, at = 0; point < order.length; point++, at += CylinderSum.LENGTH) {
      const distance = meanAt(own, at) - meanAt(other, at);
      if (!(Math.abs(distance) <= maxDistance)) continue;
      const error = Math.sqrt(varianceOfMeanAt(own, at) + varianceOfMeanAt(other, at));
      const level = Z_95 * (error + registrationError);
      const count = Math.min(own[at + CylinderSum.COUNT], other[at + CylinderSum.COUNT]);
      const to = M3C2_NAMES.length * order[point];
      values[to] = distance;
      values[to + 1] = level;
      const isSignificant = count >= LEAST_SIGNIFICANT_POINTS && Math.abs(distance) > level;
      values[to + 2] = Number(isSignificant);
      values[to + 3] = isSignificant ? distance : 0;
      if (!isSignificant) continue;
      const change = distance * areaAt(balls, BallSum.LENGTH * point, normalRadius);
      if (change > 0) volume.gained += change;
      else volume.lost -= change;
    }
    return volume;
  });
}

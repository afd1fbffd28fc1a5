/** Spreads the error of pairwise alignments over the loops that they form, by least squares. */
import { mat4 } from 'gl-matrix';
import { perAxis } from '../../../base/box.ts';
import type { Vec3 } from '../../../base/box.ts';
import { invert, multiply, transformPoint, translation } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import { addScaled, cross, distance, dot, normalise, subtract } from '../../../base/vectors.ts';
import type { Anchor } from '../model/alignment.ts';

/** One pair's own best fit. It holds the two scans together only across the surfaces that they share. */
export interface Constraint {
  readonly moving: number;
  readonly fixed: number;
  /** From the moving scan's coordinates to the fixed scan's. */
  readonly matrix: Matrix;
  readonly anchors: readonly Anchor[];
}

const ITERATIONS = 6;
/** Keeps a scan where it is in a direction that no surface fixes. */
const DAMPING = 1e-6;

/** Each anchor where the poses put it, and how far they put the two scans apart there. */
function gapsOf(
  { moving, fixed, matrix, anchors }: Constraint,
  poses: readonly Matrix[],
): (Anchor & { gap: number })[] {
  const throughMoving = multiply(poses[moving], invert(matrix));
  return anchors.map((anchor) => {
    const point = transformPoint(poses[fixed], anchor.point);
    const tip = transformPoint(poses[fixed], addScaled(anchor.point, anchor.normal, 1));
    const normal = subtract(tip, point);
    const gap = dot(normal, subtract(transformPoint(throughMoving, anchor.point), point));
    return { point, normal, gap };
  });
}

/** Solves a symmetric, positive definite system by elimination. It overwrites both arguments. */
function solve(matrix: Float64Array, right: Float64Array): Float64Array {
  const size = right.length;
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = pivot + 1; row < size; row++) {
      const factor = matrix[row * size + pivot] / matrix[pivot * size + pivot];
      if (factor === 0) continue;
      for (let at = pivot; at < size; at++)
        matrix[row * size + at] -= factor * matrix[pivot * size + at];
      right[row] -= factor * right[pivot];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let at = row + 1; at < size; at++) right[row] -= matrix[row * size + at] * right[at];
    right[row] /= matrix[row * size + row];
  }
  return right;
}

/** One Gauss-Newton step. Each scan turns about the middle of its own anchors. */
function improved(poses: readonly Matrix[], constraints: readonly Constraint[]): Matrix[] {
  const gaps = constraints.map((constraint) => gapsOf(constraint, poses));
  const frames = poses.map((_, scan) => {
    const own = gaps
      .filter((_, at) => [constraints[at].moving, constraints[at].fixed].includes(scan))
      .flat();
    const pivot = perAxis((axis) =>
      own.reduce((sum, { point }) => sum + point[axis] / own.length, 0),
    );
    return {
      pivot,
      radius: own.reduce((most, { point }) => Math.max(most, distance(point, pivot)), 0) || 1,
    };
  });
  const size = 6 * poses.length;
  const [hessian, right] = [new Float64Array(size * size), new Float64Array(size)];
  constraints.forEach(({ moving, fixed }, at) => {
    for (const { point, normal, gap } of gaps[at]) {
      // The first scan has no terms, so it stays where it is.
      const terms = [moving, fixed]
        .filter((scan) => scan > 0)
        .flatMap((scan) => {
          const { pivot, radius } = frames[scan];
          const lever = addScaled([0, 0, 0], cross(subtract(point, pivot), normal), 1 / radius);
          const sign = scan === moving ? 1 : -1;
          return [...normal, ...lever].map((slope, part) => [6 * scan + part, sign * slope]);
        });
      for (const [row, slope] of terms) {
        right[row] -= slope * gap;
        for (const [column, other] of terms) hessian[row * size + column] += slope * other;
      }
    }
  });
  for (let at = 0; at < hessian.length; at += size + 1) hessian[at] += DAMPING * (1 + hessian[at]);
  const steps = solve(hessian, right);
  return poses.map((pose, scan) => {
    if (scan === 0) return pose;
    const { pivot, radius } = frames[scan];
    const turn: Vec3 = perAxis((axis) => steps[6 * scan + 3 + axis] / radius);
    const motion = translation(perAxis((axis) => pivot[axis] + steps[6 * scan + axis]));
    mat4.rotate(motion, motion, Math.hypot(...turn), normalise(turn));
    return multiply(multiply(motion, translation(subtract([0, 0, 0], pivot))), pose);
  });
}

/** The misclosures are each constraint's root mean square gap, before and after. */
export function adjustPoses(input: { poses: Matrix[]; constraints: Constraint[] }): {
  poses: Matrix[];
  before: number[];
  after: number[];
} {
  const { constraints } = input;
  const misclosuresOf = (own: readonly Matrix[]): number[] =>
    constraints.map((constraint) => {
      const gaps = gapsOf(constraint, own).map(({ gap }) => gap);
      return Math.hypot(...gaps) / Math.sqrt(gaps.length || 1);
    });
  let { poses } = input;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) poses = improved(poses, constraints);
  return { poses, before: misclosuresOf(input.poses), after: misclosuresOf(poses) };
}

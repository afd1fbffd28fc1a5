/** The motion that takes some points onto others best, by Horn's method of unit quaternions. */
import { mat4 } from 'gl-matrix';
import type { Vec3 } from '../../../base/box.ts';
import { transformPoint } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import { distance, subtract } from '../../../base/vectors.ts';
import { eigenpairsOf } from './eigen.ts';

/** One place, as each of two scans has it. */
export interface PointPair {
  readonly moving: Vec3;
  readonly fixed: Vec3;
}

export interface PairFit {
  /** Sixteen numbers, column by column, from the moving points' coordinates to the fixed ones'. */
  readonly matrix: number[];
  /** For each pair, how far apart its points remain. */
  readonly residuals: number[];
  readonly rms: number;
  /** The factor that the matrix applies to lengths: 1 unless a scale was asked for. */
  readonly scale: number;
}

/** How to fit pairs of points. */
export interface PairFitOptions {
  /** Also fits one factor for all lengths. */
  readonly scale?: boolean;
}

/** The gap between the two greatest eigenvalues, as a share, below which the points are on a line. */
const LEAST_GAP = 1e-6;

/** Undefined if the points leave the rotation open, as they do on a line. */
export function motionOfPairs(pairs: readonly PointPair[], withScale = false): Matrix | undefined {
  if (pairs.length < 3) return undefined;
  const [from, to]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (const { moving, fixed } of pairs) {
    for (let axis = 0; axis < 3; axis++) {
      from[axis] += moving[axis] / pairs.length;
      to[axis] += fixed[axis] / pairs.length;
    }
  }
  const products = new Float64Array(9);
  let squares = 0;
  for (const { moving, fixed } of pairs) {
    for (let row = 0; row < 3; row++) {
      const arm = moving[row] - from[row];
      squares += arm * arm;
      for (let axis = 0; axis < 3; axis++)
        products[3 * row + axis] += arm * (fixed[axis] - to[axis]);
    }
  }
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = products;
  const [, , second, best] = eigenpairsOf(
    [
      [xx + yy + zz, yz - zy, zx - xz, xy - yx],
      [yz - zy, xx - yy - zz, xy + yx, zx + xz],
      [zx - xz, xy + yx, yy - xx - zz, yz + zy],
      [xy - yx, zx + xz, yz + zy, zz - xx - yy],
    ].flat(),
  );
  if (!(best.value - second.value > LEAST_GAP * best.value)) return undefined;
  const [w, x, y, z] = best.vector;
  const scale = withScale ? best.value / squares : 1;
  const turn = mat4.fromRotationTranslationScale([], [x, y, z, w], to, [scale, scale, scale]);
  return mat4.translate(turn, turn, subtract([0, 0, 0], from)) as Matrix;
}

export const isPoint = (value: Vec3): boolean =>
  value?.length === 3 && value.every(Number.isFinite);

/** The rigid motion that fits three or more pairs of points best, with each pair's residual. */
export function fitPairs(pairs: readonly PointPair[], { scale }: PairFitOptions = {}): PairFit {
  if (
    !Array.isArray(pairs) ||
    !pairs.every((pair) => isPoint(pair?.moving) && isPoint(pair.fixed))
  ) {
    throw new TypeError('Each pair needs `moving` and `fixed`, of three finite numbers each.');
  }
  const matrix = motionOfPairs(pairs, scale);
  if (!matrix) throw new RangeError('A fit needs three or more pairs that are not on one line.');
  const residuals = pairs.map(({ moving, fixed }) =>
    distance(transformPoint(matrix, moving), fixed),
  );
  return {
    matrix,
    residuals,
    rms: Math.hypot(...residuals) / Math.sqrt(pairs.length),
    scale: scale ? Math.hypot(...matrix.slice(0, 3)) : 1,
  };
}

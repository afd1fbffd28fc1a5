import { mat4, quat } from 'gl-matrix';
import { perAxis } from '../../../base/box.ts';
import type { Vec3 } from '../../../base/box.ts';
import type { Matrix } from '../../../base/matrices.ts';
import { addScaled, dot, subtract } from '../../../base/vectors.ts';
import { addOuterProduct, eigenpairsOf } from './eigen.ts';
import { isPoint } from './fit-pairs.ts';

/** The turn that makes a plane level. */
export interface Levelling {
  /** Sixteen numbers, column by column. The middle of the points stays where it is. */
  readonly matrix: number[];
  /** How steep the plane was, in degrees. */
  readonly tilt: number;
  /** For each point, how far it lies from the plane. */
  readonly residuals: number[];
}

/** Points lie on a line if their variance across it is less than this share of that along it. */
const LINE_SHARE = 1e-6;

/** The least turn that makes the best plane through three or more points level. */
export function levelPlane(points: readonly Vec3[]): Levelling {
  if (!Array.isArray(points) || !points.every(isPoint)) {
    throw new TypeError('Each point needs three finite numbers.');
  }
  const middle = perAxis((axis) => points.reduce((sum, own) => sum + own[axis], 0) / points.length);
  const arms = points.map((point) => subtract(point, middle));
  const scatter = new Float64Array(9);
  for (const arm of arms)
    addOuterProduct(scatter, Float64Array.from(arm), Float64Array.from(arm), 1);
  const [least, second, widest] = eigenpairsOf(scatter);
  if (!(second.value > LINE_SHARE * widest.value)) {
    throw new RangeError('A plane needs three or more points that are not on one line.');
  }
  const normal = addScaled([0, 0, 0], least.vector as Vec3, least.vector[2] < 0 ? -1 : 1);
  const radians = Math.atan2(Math.hypot(normal[0], normal[1]), normal[2]);
  const heading = Math.atan2(normal[1], normal[0]);
  const turn = quat.setAxisAngle([], [Math.sin(heading), -Math.cos(heading), 0], radians);
  return {
    matrix: mat4.fromRotationTranslationScaleOrigin(
      [],
      turn,
      [0, 0, 0],
      [1, 1, 1],
      middle,
    ) as Matrix,
    tilt: (radians * 180) / Math.PI,
    residuals: arms.map((arm) => Math.abs(dot(arm, normal))),
  };
}

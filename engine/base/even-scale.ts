import { mat4 } from 'gl-matrix';
import { identity, multiply } from './matrices.ts';
import type { Matrix } from './matrices.ts';

/**
 * The factor of a matrix that only turns, moves and scales evenly; NaN for any other. The tolerance
 * allows for a matrix that was written with few digits.
 */
export function evenScaleOf(matrix: Matrix): number {
  if (matrix.length !== 16 || !matrix.every(Number.isFinite)) return NaN;
  if (`${matrix.filter((_, at) => at % 4 === 3)}` !== '0,0,0,1') return NaN;
  const scale = Math.cbrt(mat4.determinant(matrix));
  const turn = [...matrix.slice(0, 12).map((value) => value / scale), 0, 0, 0, 1];
  const square = multiply(mat4.transpose([], turn) as Matrix, turn);
  const isOrthonormal = identity().every((value, at) => Math.abs(square[at] - value) < 1e-3);
  return isOrthonormal && scale > 0 ? scale : NaN;
}

/** Whether a layer can stand there. Points are drawn at their stored spacing, which limits the scale. */
export function isPlacement(matrix: Matrix): boolean {
  const scale = evenScaleOf(matrix);
  return scale > 0.5 && scale < 2;
}

/** World matrices are plain arrays, so that gl-matrix computes them in float64. */
import { mat4, vec3 } from 'gl-matrix';
import { boxOfPositions, cornersOf, isEmpty } from './box.ts';
import type { Box, Vec3 } from './box.ts';

/** Sixteen numbers, column by column. */
export type Matrix = number[];

export const identity = (): Matrix => mat4.identity([]) as Matrix;

export const multiply = (a: Matrix, b: Matrix): Matrix => mat4.multiply([], a, b) as Matrix;

export const invert = (matrix: Matrix): Matrix => mat4.invert([], matrix) as Matrix;

export const translation = (offset: Vec3): Matrix => mat4.fromTranslation([], offset) as Matrix;

export const transformPoint = (matrix: Matrix, point: Vec3): Vec3 =>
  vec3.transformMat4([0, 0, 0], point, matrix) as Vec3;

const IDENTITY = identity();

export const isIdentity = (matrix: Matrix): boolean => mat4.exactEquals(matrix, IDENTITY);

export function transformBox(matrix: Matrix, box: Box): Box {
  if (isIdentity(matrix) || isEmpty(box)) return box;
  return boxOfPositions(cornersOf(box).flatMap((corner) => transformPoint(matrix, corner)));
}

/**
 * Transforms x, y, z triples by a matrix without perspective. They are read from `positions` itself,
 * or else from every `stride` numbers of `from`.
 */
export function transformPositions(
  matrix: readonly number[],
  positions: Float64Array,
  from: ArrayLike<number> = positions,
  stride = 3,
): Float64Array {
  const m = Float64Array.from(matrix);
  for (let at = 0, read = 0; at < positions.length; at += 3, read += stride) {
    const x = from[read];
    const y = from[read + 1];
    const z = from[read + 2];
    positions[at] = m[0] * x + m[4] * y + m[8] * z + m[12];
    positions[at + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
    positions[at + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
  }
  return positions;
}

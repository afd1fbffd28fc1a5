/** Rotates the normals of points in place. Stored normals are along the scan's own axes. */
import type { Projector } from '../crs/reprojection.ts';
import { NORMAL_NAMES } from '../formats/attribute-names.ts';
import type { NumberColumn, Points } from '../formats/columns.ts';

/** `across` and `down` are the steps from one entry of a matrix to the next in a row and in a column. */
function rotate(
  points: Points,
  matrixOf: (point: number) => readonly number[],
  [across, down]: [number, number],
  only?: Uint32Array,
): void {
  const columns = NORMAL_NAMES.map((name) => points.attributes.get(name) as NumberColumn);
  if (columns.some((column) => typeof column?.[0] !== 'number')) return;
  const [xs, ys, zs] = columns;
  const store = xs instanceof Float32Array || xs instanceof Float64Array ? Number : Math.round;
  for (let place = 0; place < (only?.length ?? points.count); place++) {
    const i = only ? only[place] : place;
    const [m, x, y, z] = [matrixOf(i), xs[i], ys[i], zs[i]];
    for (let axis = 0, at = 0; axis < 3; axis++, at += down) {
      columns[axis][i] = store(m[at] * x + m[at + across] * y + m[at + 2 * across] * z);
    }
  }
}

/** Rotates by a matrix of sixteen numbers: the normals of the points in `only`, or all. */
export function turnNormals(points: Points, matrix: readonly number[], only?: Uint32Array): void {
  // A placement may also scale, which must not change a normal's length.
  const scale = Math.hypot(matrix[0], matrix[1], matrix[2]);
  const turn = Math.abs(scale - 1) < 1e-9 ? matrix : matrix.map((value) => value / scale);
  rotate(points, () => turn, [4, 1], only);
}

/** From the scan's axes to the projected ones, or back. The positions must be the scan's own. */
export function reprojectNormals(
  points: Points,
  projector: Projector | undefined,
  direction: 'forward' | 'inverse',
  only?: Uint32Array,
): void {
  const rotationAt = projector?.rotationAt;
  if (!rotationAt) return;
  rotate(
    points,
    (i) => rotationAt(points.positions, 3 * i),
    direction === 'forward' ? [3, 1] : [1, 3],
    only,
  );
}

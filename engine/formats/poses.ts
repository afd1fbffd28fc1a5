import { mat3, quat } from 'gl-matrix';
import { AXES, perAxis } from '../base/box.ts';
import type { Vec3 } from '../base/box.ts';
import { addScaled, normalise } from '../base/vectors.ts';
import type { Pose } from './schema.ts';

export const NO_POSE: Pose = { rotation: [1, 0, 0, 0, 1, 0, 0, 0, 1], translation: [0, 0, 0] };

/** Short enough for a map projection to be linear, and long enough for float64 at map coordinates. */
const STEP = 1 / 16;

/** Where the pose takes the directions x, y and z. */
export const axesOf = ({ rotation }: Pose): Vec3[] =>
  AXES.map((column) => perAxis((row) => rotation[3 * row + column]));

export const poseOfAxes = (axes: readonly Vec3[], translation: Vec3): Pose => ({
  rotation: AXES.flatMap((row) => axes.map((axis) => axis[row])),
  translation,
});

/** The pose in other coordinates. `map` converts x, y, z triples in place, and need not be linear. */
export function mappedPose(pose: Pose, map: (positions: Float64Array) => void): Pose {
  const ends = axesOf(pose).flatMap((axis) => addScaled(pose.translation, axis, STEP));
  const positions = Float64Array.from([...pose.translation, ...ends]);
  map(positions);
  const origin = perAxis((axis) => positions[axis]);
  const axisOf = (own: number): Vec3 =>
    perAxis((axis) => (positions[3 * own + 3 + axis] - origin[axis]) / STEP);
  return poseOfAxes(AXES.map(axisOf), origin);
}

/** The pose as an exact rotation; undefined if it mirrors, or distorts by more than `tolerance`. */
export function rigidPose(pose: Pose, tolerance: number): Pose | undefined {
  const axes = axesOf(pose);
  const scale = Math.hypot(...axes[0]);
  const turn = quat.fromMat3([], axes.flatMap(normalise));
  const exact = mat3.fromQuat([], quat.normalize(turn, turn)) as number[];
  const fits = axes.flat().every((own, at) => Math.abs(own / scale - exact[at]) <= tolerance);
  const exactAxes = AXES.map((own) => perAxis((axis) => exact[3 * own + axis]));
  return fits ? poseOfAxes(exactAxes, pose.translation) : undefined;
}

import { AXES, perAxis } from '../base/box.ts';
import type { Vec3 } from '../base/box.ts';
import { invert, transformPoint } from '../base/matrices.ts';
import type { Matrix } from '../base/matrices.ts';
import { dot, subtract } from '../base/vectors.ts';
import type { HalfSpace } from '../building/worker/previews.ts';
import type { Projector } from '../crs/reprojection.ts';
import type { Schema } from '../formats/schema.ts';
import type { ChosenView } from './view-query.ts';

/**
 * A view's frustum in a scan's stored coordinates, so that a worker can test rows as they are. A
 * reprojection is taken to be linear around the view's target, which is good enough for a sample.
 */
export function storedFrustum(
  { frustum, target }: Pick<ChosenView, 'frustum' | 'target'>,
  { scale, offset, axisWeights = [1, 1, 1] }: Schema,
  matrix: Matrix,
  projector?: Projector,
): HalfSpace[] {
  const shownAt = (own: Vec3): Vec3 => {
    const position = Float64Array.from(own);
    projector?.forward(position);
    return transformPoint(matrix, [...position] as Vec3);
  };
  const found = Float64Array.from(transformPoint(invert(matrix), target));
  projector?.inverse(found);
  const own = [...found] as Vec3;
  const shown = shownAt(own);
  const stored = perAxis((axis) => (own[axis] - offset[axis]) / scale[axis]);
  // How far the shown point moves for one stored unit along each axis, from a step of about a metre.
  const steps = AXES.map((axis) => {
    const length = 1 / axisWeights[axis];
    const moved = shownAt(perAxis((other) => own[other] + (other === axis ? length : 0)));
    return subtract(moved, shown).map((part) => (part * scale[axis]) / length) as Vec3;
  });
  return frustum.map((side) => {
    const normal = perAxis((axis) => dot(side.normal, steps[axis]));
    return { normal, least: side.least - dot(side.normal, shown) + dot(normal, stored) };
  });
}

import type { Vec3 } from '../../../base/box.ts';
import type { PlacedModel } from '../../../reading/placed-model.ts';
import type { M3c2Scales, RequestedOperation } from './operation.ts';

/** How to compare. Lengths are in the unit of the distances. */
export interface CompareSettings extends Partial<M3c2Scales> {
  /**
   * `nearest`, the default, gives the unsigned distance to the nearest point. `m3c2` gives the
   * signed distance between the two surfaces, and takes the scales that are not set from the data.
   * `faces` gives the signed distance to a mesh or a building model, and is the default for those.
   */
  readonly method?: 'nearest' | 'm3c2' | 'faces';
  /** For a model: how far a point may lie from it and still count as on it. Default: 2 cm. */
  readonly tolerance?: number;
  /** A point that is further than this from the other scan gets no distance. */
  readonly maxDistance?: number;
  /** For M3C2: how well the scans are aligned. It raises the level of detection. Default: 0. */
  readonly registrationError?: number;
  /** For M3C2: the place that counts as in front. By default up, and on a wall the scan's middle. */
  readonly towards?: Vec3;
}

export function check(valid: boolean, name: string, expected: string): void {
  if (!valid) throw new RangeError(`\`${name}\` must be ${expected}.`);
}

/** The square of a length must neither vanish nor overflow. */
export const checkLength = (length: number, name: string): void =>
  check(Number.isFinite(length) && length > 1e-100 && length < 1e100, name, 'a length above 0');

export function checkedTowards(towards: Vec3 | undefined): Vec3 | undefined {
  const valid = towards === undefined || (towards?.length === 3 && towards.every(Number.isFinite));
  check(valid, 'towards', 'three numbers');
  return towards?.slice() as Vec3 | undefined;
}

const TOLERANCE_METRES = 0.02;

/**
 * Throws a `RangeError` if a setting is out of range, or does not belong to the method. Lengths
 * with no stated unit are taken for metres.
 */
export function comparisonOperation(
  settings: CompareSettings,
  model?: PlacedModel,
  metresPerUnit = 1,
): RequestedOperation {
  const {
    method = model ? 'faces' : 'nearest',
    maxDistance,
    registrationError,
    towards,
    tolerance,
  } = settings;
  const { normalRadius, cylinderRadius, halfLength } = settings;
  const scales = { normalRadius, cylinderRadius, halfLength };
  if (model)
    check(method === 'faces', 'method', `"faces", or left out, as ${model.name} is a model`);
  else check(method === 'nearest' || method === 'm3c2', 'method', '"nearest" or "m3c2"');
  check(tolerance === undefined || method === 'faces', 'tolerance', 'used with a mesh or a model');
  for (const [name, length] of Object.entries({ ...scales, maxDistance, tolerance })) {
    if (length !== undefined) checkLength(length, name);
  }
  if (method !== 'm3c2') {
    for (const [name, value] of Object.entries({ ...scales, registrationError, towards })) {
      check(value === undefined, name, 'used with the method "m3c2"');
    }
    if (!model) return { kind: 'compare', maxDistance };
    const hasElements = model.elementOfTriangle !== undefined;
    return {
      kind: 'faces',
      tolerance: tolerance ?? TOLERANCE_METRES / metresPerUnit,
      maxDistance,
      hasElements,
    };
  }
  const error = registrationError ?? 0;
  check(Number.isFinite(error) && error >= 0, 'registrationError', 'a length, 0 or more');
  return { kind: 'm3c2', scales, maxDistance, registrationError, towards: checkedTowards(towards) };
}

import type { Vec3 } from '../box.ts';
import type { Crs } from '../schema.ts';
import { isGeographic, metresPerHeight } from './units.ts';

export const METRES_PER_DEGREE = 111_320;

/**
 * For `schema.axisWeights`: what makes a scan in degrees measure in metres, near `latitude`.
 * Undefined for every other scan.
 */
export function axisWeightsOf(crs: Crs | undefined, latitude = 45): Vec3 | undefined {
  if (!crs || !isGeographic(crs)) return undefined;
  const radians = ((Math.abs(latitude) <= 90 ? latitude : 45) * Math.PI) / 180;
  const east = METRES_PER_DEGREE * Math.max(Math.cos(radians), 0.01);
  return [east, METRES_PER_DEGREE, metresPerHeight(crs)];
}

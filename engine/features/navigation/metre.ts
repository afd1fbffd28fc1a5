import type { Box } from '../../base/box.ts';
import type { Scene } from '../../scene/scene.ts';

/** No site is this high in metres. */
const MILLIMETRE_HEIGHT = 1500;

/** A metre in scene units. Where none is stated, the height of `site` tells metres from millimetres. */
export function metreIn(scene: Scene, site: Box): number {
  const stated = scene.facts.frame?.metresPerUnit;
  if (stated) return 1 / stated;
  return site.max[2] - site.min[2] > MILLIMETRE_HEIGHT ? 1000 : 1;
}

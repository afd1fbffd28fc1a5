import type { Vec3 } from '../../../base/box.ts';
import type { PathGroup, PathShapes } from './paths.ts';

/** Of two lines that cross in the picture, the one nearer to the picked depth wins. */
const WEIGHT_OF_DEPTH = 1e-3;

/** The place on a path that is nearest to a line of sight through `origin`. */
export function pickPath(
  { positions, starts }: PathShapes,
  groups: readonly PathGroup[],
  origin: Vec3,
  [dx, dy, dz]: Vec3,
): { path: number; position: Vec3 } | undefined {
  let best: { path: number; position: Vec3 } | undefined;
  let bestCost = Infinity;
  const [ox, oy, oz] = origin;
  for (const { firstPath, endPath } of groups) {
    for (let path = firstPath; path < endPath; path++) {
      const last = 3 * (starts[path + 1] - 1);
      for (let at = 3 * starts[path]; at <= last; at += 3) {
        const next = Math.min(at + 3, last);
        const ax = positions[at] - ox;
        const ay = positions[at + 1] - oy;
        const az = positions[at + 2] - oz;
        const ux = positions[next] - positions[at];
        const uy = positions[next + 1] - positions[at + 1];
        const uz = positions[next + 2] - positions[at + 2];
        const startDepth = ax * dx + ay * dy + az * dz;
        const runDepth = ux * dx + uy * dy + uz * dz;
        const toward = startDepth * runDepth - (ax * ux + ay * uy + az * uz);
        const across = ux * ux + uy * uy + uz * uz - runDepth * runDepth;
        const share = Math.max(0, Math.min(1, toward / across || 0));
        const x = ax + share * ux;
        const y = ay + share * uy;
        const z = az + share * uz;
        const depth = startDepth + share * runDepth;
        const cost = x * x + y * y + z * z - (1 - WEIGHT_OF_DEPTH ** 2) * depth * depth;
        if (cost >= bestCost) continue;
        bestCost = cost;
        best = { path, position: [ox + x, oy + y, oz + z] };
      }
    }
  }
  return best;
}

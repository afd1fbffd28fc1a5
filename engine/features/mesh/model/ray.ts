/** Where a line of sight meets a mesh, near a place that the G-buffer has given. */
import { distanceToBox } from '../../../base/box.ts';
import type { Vec3 } from '../../../base/box.ts';
import { addScaled, subtract } from '../../../base/vectors.ts';
import type { Chunk } from './chunk.ts';

export interface RayHit {
  readonly position: Vec3;
  readonly element: number;
}

/** How far outside a triangle, as a share of its size, a line may pass and still count as near it. */
const EDGE_SLACK = 0.25;

/**
 * The first crossing within `reach` of `near`. Along an outline the GPU fills pixels
 * whose line passes just outside, so with no crossing the triangle that is missed least is taken.
 */
export function crossingNear(
  chunks: readonly Chunk[],
  near: Vec3,
  direction: Vec3,
  reach: number,
): RayHit | undefined {
  const [dx, dy, dz] = direction;
  let best: { chunk: Chunk; triangle: number; along: number } | undefined;
  let leastCost = Infinity;
  for (const chunk of chunks.filter(({ box }) => distanceToBox(box, near) <= reach)) {
    const { positions: p, indices } = chunk;
    const [ox, oy, oz] = subtract(near, chunk.origin);
    for (let at = 0; at < indices.length; at += 3) {
      // Möller and Trumbore's test, with e and f the edges from corner a.
      const [a, b, c] = [3 * indices[at], 3 * indices[at + 1], 3 * indices[at + 2]];
      const [ex, ey, ez] = [p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]];
      const [fx, fy, fz] = [p[c] - p[a], p[c + 1] - p[a + 1], p[c + 2] - p[a + 2]];
      const [hx, hy, hz] = [dy * fz - dz * fy, dz * fx - dx * fz, dx * fy - dy * fx];
      const [sx, sy, sz] = [ox - p[a], oy - p[a + 1], oz - p[a + 2]];
      const inverse = 1 / (ex * hx + ey * hy + ez * hz);
      const u = inverse * (sx * hx + sy * hy + sz * hz);
      if (!(u >= -EDGE_SLACK && u <= 1 + EDGE_SLACK)) continue;
      const [qx, qy, qz] = [sy * ez - sz * ey, sz * ex - sx * ez, sx * ey - sy * ex];
      const v = inverse * (dx * qx + dy * qy + dz * qz);
      const along = inverse * (fx * qx + fy * qy + fz * qz);
      const outside = Math.max(0, -u, -v, u + v - 1);
      const cost = outside > 0 ? reach * (1 + outside) : along;
      if (outside > EDGE_SLACK || !(Math.abs(along) <= reach) || cost >= leastCost) continue;
      [leastCost, best] = [cost, { chunk, triangle: at / 3, along }];
    }
  }
  if (!best) return undefined;
  const { chunk, triangle, along } = best;
  const element = chunk.elementOfTriangle?.[triangle] ?? chunk.element;
  return { position: addScaled(near, direction, along), element };
}

import { cornersOf, perAxis } from '../../../base/box.ts';
import type { Vec3 } from '../../../base/box.ts';
import { dot, subtract } from '../../../base/vectors.ts';
import type { Chunk } from './chunk.ts';

/** The segments in which the plane through `point` cuts a chunk's triangles. */
export function segmentsOf(chunk: Chunk, point: Vec3, normal: Vec3): [Vec3, Vec3][] {
  const sides = cornersOf(chunk.box).map((corner) => dot(subtract(corner, point), normal));
  if (Math.min(...sides) > 0 || Math.max(...sides) < 0) return [];
  const { origin, positions, indices } = chunk;
  const level = dot(subtract(point, origin), normal);
  const heights = new Float64Array(positions.length / 3).map(
    (_, at) =>
      positions[3 * at] * normal[0] +
      positions[3 * at + 1] * normal[1] +
      positions[3 * at + 2] * normal[2] -
      level,
  );
  const segments: [Vec3, Vec3][] = [];
  const ends: Vec3[] = [];
  for (let at = 0; at < indices.length; at++) {
    const a = indices[at];
    const b = indices[at % 3 === 2 ? at - 2 : at + 1];
    if (heights[a] > 0 === heights[b] > 0) continue;
    const share = heights[a] / (heights[a] - heights[b]);
    const between = (axis: number): number =>
      origin[axis] +
      positions[3 * a + axis] +
      share * (positions[3 * b + axis] - positions[3 * a + axis]);
    // A triangle has no edge that crosses the plane, or two.
    if (ends.push(perAxis(between)) === 2) segments.push(ends.splice(0) as [Vec3, Vec3]);
  }
  return segments;
}

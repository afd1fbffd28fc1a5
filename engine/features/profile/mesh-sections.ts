/** Where a profile's line cuts the meshes of a scene, as points along the cut. */
import type { Vec3 } from '../../base/box.ts';
import { invert, transformPoint } from '../../base/matrices.ts';
import { groundLengthOf } from '../../base/outline.ts';
import { addScaled, dot, subtract } from '../../base/vectors.ts';
import type { FileLayer } from '../../opening/file-layer.ts';
import type { Corridor } from '../../points/corridor.ts';
import { pointTestOf } from '../../points/region.ts';
import { regionOfClips } from '../../scene/clips.ts';
import type { Scene } from '../../scene/scene.ts';
import type { ProfilePart } from './worker/tasks.ts';

/** The points for the whole length that is asked for, which is more than a chart has pixels. */
const SAMPLES = 4000;

export function* sectionOf(
  scene: Scene,
  mesh: FileLayer,
  { line, stretch }: Corridor,
  [from, to]: readonly [number, number],
): Generator<ProfilePart> {
  const { transform } = mesh.facts;
  const ownFromScene = invert(transform);
  const isShown = pointTestOf(regionOfClips(scene.facts.clips));
  const lengths = line.slice(1).map((end, leg) => groundLengthOf(line[leg], end, stretch));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const spacing = (Math.min(to, total) - Math.max(from, 0)) / SAMPLES;
  let before = 0;
  for (const [leg, length] of lengths.entries()) {
    const [start, end] = [line[leg], line[leg + 1]].map(([x, y]): Vec3 => [x, y, 0]);
    const along = subtract(end, start);
    const offset = before;
    const [least, most] = [Math.max(from, before), Math.min(to, (before += length))];
    if (!(least < most)) continue;
    const distanceOf = (point: Vec3): number =>
      offset + (length * dot(subtract(point, start), along)) / dot(along, along);
    const origin = transformPoint(ownFromScene, start);
    const aside = transformPoint(ownFromScene, addScaled(start, [-along[1], along[0], 0], 1));

    for (const segments of mesh.content!.cut!(origin, subtract(aside, origin))) {
      const [distances, positions]: number[][] = [[], []];
      for (const ends of segments) {
        const [a, b] = ends.map((own) => transformPoint(transform, own));
        const [near, far] = [distanceOf(a), distanceOf(b)];
        if (Math.max(near, far) < least || Math.min(near, far) > most) continue;
        const shareAt = (distance: number): number =>
          Math.max(0, Math.min(1, (distance - near) / (far - near)));
        const [first, last] = near === far ? [0, 1] : [shareAt(least), shareAt(most)];
        const extent = Math.abs(last - first) * Math.hypot(far - near, b[2] - a[2]);
        const steps = Math.min(SAMPLES, Math.ceil(extent / spacing));
        for (let step = 0; step < steps; step++) {
          const share = first + ((last - first) * (step + 0.5)) / steps;
          const point = addScaled(a, subtract(b, a), share);
          if (!isShown(...point)) continue;
          distances.push(near + share * (far - near));
          positions.push(...point);
        }
      }
      yield { distances: Float64Array.from(distances), positions: Float64Array.from(positions) };
    }
  }
}

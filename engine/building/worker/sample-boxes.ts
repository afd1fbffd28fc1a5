/** Where the ranges and buckets of a build lie, as far as its sample shows. They only steer its order. */
import { boxOfPositions } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { scalePositions } from '../../formats/records.ts';
import type { Schema } from '../../formats/schema.ts';
import type { Planes } from '../../points/worker/kd-planes.ts';

/**
 * A box for each range, from stored positions that were sampled evenly and in the file's order.
 * Each takes in half of its neighbours' samples, as a range may have had no run of its own.
 */
export function rangeBoxes(stored: Float64Array, rangeCount: number, schema: Schema): Box[] {
  const positions = scalePositions(stored.slice(), schema);
  const perRange = positions.length / 3 / rangeCount;
  return Array.from({ length: rangeCount }, (_, range) => {
    const first = Math.max(0, Math.floor((range - 0.5) * perRange));
    return boxOfPositions(positions.subarray(3 * first, 3 * Math.ceil((range + 1.5) * perRange)));
  });
}

/** The box of the sampled stored positions that fall in each bucket. */
export function bucketBoxes(stored: Float64Array, planes: Planes, schema: Schema): Box[] {
  const count = 1 << planes.depth;
  const members = Array.from({ length: count }, (): number[] => []);
  for (let at = 0; at < stored.length; at += 3) {
    let node = 1;
    while (node < count) {
      node = 2 * node + Number(stored[at + planes.axes[node]] >= planes.values[node]);
    }
    members[node - count].push(stored[at], stored[at + 1], stored[at + 2]);
  }
  return members.map((own) => boxOfPositions(scalePositions(Float64Array.from(own), schema)));
}

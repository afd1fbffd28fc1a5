import { numbersOf } from '../../../formats/columns.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import type { RegionInput } from '../../../reading/worker/region-points.ts';
import { DISTANCE } from '../model/operation.ts';

export type BinsInput = RegionInput & { min: number; max: number; bins: number };

/** A node's histogram of distances, with one more bin at each end for those beyond it. */
export async function binDistances(input: BinsInput, signal: AbortSignal): Promise<Int32Array> {
  const { tree, node, min, max, bins } = input;
  const { attributes } = await readEditedNode(tree, node, input, [DISTANCE], signal);
  const counts = new Int32Array(bins + 2);
  for (const value of numbersOf(attributes.get(DISTANCE) ?? new Float32Array())) {
    if (value < min) counts[0]++;
    else if (value >= max) counts[value > max ? bins + 1 : bins]++;
    else if (value >= min) counts[1 + Math.floor((bins * (value - min)) / (max - min))]++;
  }
  return counts;
}

/** Worker tasks for alignment. `align-trees.ts` directs them. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { readMarkedRegion } from '../../../reading/worker/marked-points.ts';
import type { RegionInput } from '../../../reading/worker/region-points.ts';
import type { Ball } from '../model/alignment.ts';
import { adjustPoses } from './pose-graph.ts';
import { routeSample } from './route-sample.ts';
import { sampleFaces } from './sample-faces.ts';
import { refineInPatches, search } from './search.ts';

interface SampleInput extends RegionInput {
  balls: readonly Ball[];
  /** Takes one point in this many. */
  every: number;
  includeUnmeasured?: boolean;
}

/** The placed positions of a node's measurements, for each ball. A point goes to the first that holds it. */
async function sampleNode(input: SampleInput, context: TaskContext): Promise<Float64Array[]> {
  const { points, causes } = await readMarkedRegion(input, context.signal);
  const { positions, count } = points;
  const taken = causes ? causes.slice() : new Uint8Array(count);
  const inside = new Float64Array(positions.length);
  const samples = input.balls.map(({ centre: [x, y, z], radius }) => {
    let end = 0;
    for (let point = 0; point < count; point += input.every) {
      const at = 3 * point;
      const square =
        (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2;
      if (taken[point] || !(square < radius * radius)) continue;
      taken[point] = 1;
      for (let axis = 0; axis < 3; axis++) inside[end++] = positions[at + axis];
    }
    return inside.slice(0, end);
  });
  context.transfer(...samples.map(({ buffer }) => buffer));
  return samples;
}

export const tasks = { routeSample, sampleNode, sampleFaces, search, refineInPatches, adjustPoses };

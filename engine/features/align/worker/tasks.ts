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

/** Copies the points in a ball that are not yet `taken` to `into`, and returns how many numbers that is. */
function takeBall(
  positions: Float64Array,
  every: number,
  { centre, radius }: Ball,
  taken: Uint8Array,
  into: Float64Array,
): number {
  const x = centre[0];
  const y = centre[1];
  const z = centre[2];
  const most = radius * radius;
  let end = 0;
  for (let point = 0; point < taken.length; point += every) {
    const east = positions[3 * point] - x;
    const north = positions[3 * point + 1] - y;
    const up = positions[3 * point + 2] - z;
    if (!(east * east + north * north + up * up < most) || taken[point]) continue;
    taken[point] = 1;
    for (let axis = 0; axis < 3; axis++) into[end++] = positions[3 * point + axis];
  }
  return end;
}

/** The placed positions of a node's measurements, for each ball. A point goes to the first that holds it. */
async function sampleNode(input: SampleInput, context: TaskContext): Promise<Float64Array[]> {
  const { points, causes } = await readMarkedRegion(input, context.signal);
  const taken = causes ? causes.slice() : new Uint8Array(points.count);
  const inside = new Float64Array(points.positions.length);
  const samples = input.balls.map((ball) =>
    inside.slice(0, takeBall(points.positions, input.every, ball, taken, inside)),
  );
  context.transfer(...samples.map(({ buffer }) => buffer));
  return samples;
}

export const tasks = { routeSample, sampleNode, sampleFaces, search, refineInPatches, adjustPoses };

/** The second pass of a preview, in a worker: counts the points that an operation would drop. */
import { withScratchAsync } from '../../../base/scratch.ts';
import { keeps } from '../model/operation.ts';
import { placedNode } from './cloud-reader.ts';
import { valuesOf } from './result-rows.ts';
import type { ResultRange } from './result-rows.ts';

export interface DroppedInput extends Omit<ResultRange, 'shape' | 'routing'> {
  /** The sample takes one in this many of the dropped points. */
  sampleEvery: number;
}

export async function countDropped(
  { cloud, operation, threshold, nodes, sampleEvery }: DroppedInput,
  signal: AbortSignal,
): Promise<{ points: number; dropped: number; sample: Float64Array }> {
  const sample: number[] = [];
  let [points, dropped] = [0, 0];
  for (const { node, fragments } of nodes) {
    const { positions } = await placedNode(cloud, node, signal);
    await withScratchAsync(async (scratch) => {
      const values = await valuesOf(fragments, positions.length / 3, 1, scratch);
      points += values.length;
      for (let i = 0; i < values.length; i++) {
        if (keeps(operation, threshold, values[i]) || dropped++ % sampleEvery > 0) continue;
        sample.push(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
      }
    });
  }
  return { points, dropped, sample: new Float64Array(sample) };
}

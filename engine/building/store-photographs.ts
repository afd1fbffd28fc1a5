import { mapInParallel } from '../../scheduler/in-parallel.ts';
import type { TaskPool } from '../../scheduler/task-pool.ts';
import type { PhotographInfo } from '../formats/photographs.ts';
import type { BuildInput } from './build-input.ts';
import type { BuildOptions } from './build-tree.ts';

/** Copies the photographs of an input into segments, so that they go wherever its tree goes. */
export async function storePhotographs(
  pool: TaskPool,
  input: BuildInput,
  { segmentList, signal, order }: BuildOptions,
): Promise<PhotographInfo[]> {
  const { photographs = [] } = input;
  const kept = await mapInParallel(photographs, pool.workers + 1, async (photograph) => {
    const memoryBytes = 2 * photograph.image.byteLength;
    const options = { rank: 'build', order, signal, disk: true, memoryBytes } as const;
    const request = { photograph, ticket: segmentList.ticket() };
    const result = await pool.run('image.store', request, options);
    if (result.fault === undefined) {
      segmentList.segments.push(...result.segments);
      return [result.stored];
    }
    if (!input.onLostPhotograph) throw new Error(result.fault);
    input.onLostPhotograph(result.fault);
    return [];
  });
  return kept.flat();
}

import { inParallel } from '../../scheduler/in-parallel.ts';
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
  const kept = photographs.map((): PhotographInfo[] => []);
  const failures: unknown[] = [];
  // Every task has ended before a failure is thrown, so that none writes to a discarded entry.
  await inParallel(photographs.length, pool.workers + 1, async (index) => {
    if (failures.length > 0) return;
    const photograph = photographs[index];
    const memoryBytes = 2 * photograph.image.byteLength;
    const options = { rank: 'build', order, signal, disk: true, memoryBytes } as const;
    try {
      const request = { photograph, ticket: segmentList.ticket() };
      const result = await pool.run('image.store', request, options);
      if (result.fault !== undefined) {
        if (!input.onLostPhotograph) throw new Error(result.fault);
        return input.onLostPhotograph(result.fault);
      }
      segmentList.segments.push(...result.segments);
      kept[index].push(result.stored);
    } catch (error) {
      failures.push(error);
    }
  });
  if (failures.length > 0) throw failures[0];
  return kept.flat();
}

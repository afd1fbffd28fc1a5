import { mapInParallel } from '../../scheduler/in-parallel.ts';
import type { TaskOptions, TaskPool } from '../../scheduler/task-pool.ts';
import type { IndexedPlan } from '../formats/range-index.ts';

/** Runs the format's indexing pass, if it has one, and returns the plan with its results. */
export async function indexRanges(
  pool: TaskPool,
  plan: IndexedPlan,
  options: TaskOptions,
): Promise<IndexedPlan> {
  if (!plan.indexParts) return plan;
  const findings = await mapInParallel([...Array(plan.indexParts)], 2 * pool.workers, (_, part) =>
    pool.run('rangeIndex.indexPart', { plan, part }, { ...options, shared: ['plan'] }),
  );
  return { ...plan, findings };
}

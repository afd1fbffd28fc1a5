/** Worker tasks for processing and comparing. `process-trees.ts` directs them. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import type { BinsInput } from './bin-distances.ts';
import type { DroppedInput } from './count-dropped.ts';
import type { ScalesInput } from './default-scales.ts';
import type { TileInput } from './examine-tile.ts';
import type { PlanInput } from './plan-examination.ts';
import type { ResultRange } from './result-rows.ts';

export const tasks = {
  planExamination: async (input: PlanInput) =>
    (await import('./plan-examination.ts')).planExamination(input),

  defaultScales: async (input: ScalesInput, { signal }: TaskContext) =>
    (await import('./default-scales.ts')).defaultScales(input, signal),

  examineTile: async (input: TileInput, context: TaskContext) =>
    (await import('./examine-tile.ts')).examineTile(input, context),

  countDropped: async (input: DroppedInput, { signal }: TaskContext) =>
    (await import('./count-dropped.ts')).countDropped(input, signal),

  binDistances: async (input: BinsInput, { signal }: TaskContext) =>
    (await import('./bin-distances.ts')).binDistances(input, signal),

  routeResult: async (input: ResultRange, context: TaskContext) =>
    (await import('./result-rows.ts')).routeResult(input, context),
};

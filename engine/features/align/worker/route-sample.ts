/** Passes a random share of a raw scan's rows to the builder, which makes a small tree of them. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import type { Routed, Routing } from '../../../building/routed-rows.ts';
import { routeRows } from '../../../building/worker/routing.ts';
import { emptyNotes } from '../../../formats/range-notes.ts';
import type { RangeNotes } from '../../../formats/range-notes.ts';
import { countRecords } from '../../../formats/records.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';
import { sampleRows } from '../../../points/worker/sample-rows.ts';
import { readRange } from '../../../reading/worker/readers.ts';

/** Takes one row from each run of `every`. `read` counts the range's rows, taken or not. */
export const routeSample = (
  input: { plan: ScanPlan; range: number; every: number; routing: Routing },
  context: TaskContext,
): Promise<{ routed: Routed; notes: RangeNotes; read: number }> =>
  withScratchAsync(async (scratch) => {
    const { plan, range, every, routing } = input;
    const notes = emptyNotes();
    const rows = await readRange(plan, range, { signal: context.signal, scratch, notes });
    const read = countRecords(rows, plan.layout);
    const taken = sampleRows(rows, plan.layout.stride, Math.ceil(read / every));
    return { routed: await routeRows(taken, plan.layout, routing, context), notes, read };
  });

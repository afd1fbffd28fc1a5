/** Worker tasks that read a raw scan: a sample of it, and then every range. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import type { Box } from '../../base/box.ts';
import { withScratchAsync } from '../../base/scratch.ts';
import { emptyNotes } from '../../formats/range-notes.ts';
import type { RangeNotes } from '../../formats/range-notes.ts';
import { storedPositions } from '../../formats/records.ts';
import type { SampleRequest, ScanPlan } from '../../formats/scan-format.ts';
import { readerOfPlan, readRange } from '../../reading/worker/readers.ts';
import type { Routed, Routing } from '../routed-rows.ts';
import { previewsOf } from './previews.ts';
import type { Preview, PreviewRequest } from './previews.ts';
import { routeRows } from './routing.ts';
import { rangeBoxes } from './sample-boxes.ts';

export const scanTasks = {
  /**
   * Returns the sample's stored positions, from which the buckets are planned. For a scan that is
   * shown, which `previews` says even if it is empty, it also returns where each range lies.
   */
  sampleScan: (
    input: { plan: ScanPlan; request: SampleRequest; previews?: PreviewRequest[] },
    context: TaskContext,
  ): Promise<{ positions: Float64Array; previews: Preview[]; boxes?: Box[] }> =>
    withScratchAsync(async (scratch) => {
      const { plan } = input;
      const { signal } = context;
      const { format, source } = await readerOfPlan(plan, signal);
      const rows = await format.sample(source, plan, input.request, { signal, scratch });
      const positions = storedPositions(rows, plan.layout);
      context.transfer(positions.buffer);
      return {
        positions,
        previews: await previewsOf(rows, plan, input.previews, context),
        boxes: input.previews && rangeBoxes(positions, plan.rangeCount, plan.schema),
      };
    }),

  routeRange: (
    input: { plan: ScanPlan; range: number; routing: Routing; previews?: PreviewRequest[] },
    context: TaskContext,
  ): Promise<{ routed: Routed; notes: RangeNotes; previews: Preview[] }> =>
    withScratchAsync(async (scratch) => {
      const { plan, range, routing } = input;
      const notes = emptyNotes();
      const rows = await readRange(plan, range, { signal: context.signal, scratch, notes });
      const previews = await previewsOf(rows, plan, input.previews, context);
      return { routed: await routeRows(rows, plan.layout, routing, context), notes, previews };
    }),
};

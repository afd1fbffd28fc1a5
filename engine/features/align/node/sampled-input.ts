import type { TaskPool } from '../../../../scheduler/task-pool.ts';
import { ScanInput } from '../../../building/build-input.ts';
import { indexRanges } from '../../../building/index-ranges.ts';
import type { RawInput } from '../../../building/node/input-trees.ts';
import type { RangeNotes } from '../../../formats/range-notes.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';

/** A fit uses a few ten thousand points, and this many leave them close enough to show planes. */
const KEPT_POINTS = 600_000;

/** A raw scan that is read whole, but of which only about `points` are built into a tree. */
export function sampledInput(pool: TaskPool, plan: ScanPlan, points = KEPT_POINTS): RawInput {
  const whole = new ScanInput(pool, plan);
  const every = Math.max(1, Math.round(plan.estimatedPoints / points));
  const { name, schema, layout, rangeCount, remote } = whole;
  const notes: RangeNotes[] = [];
  let indexed: Promise<ScanPlan> | undefined;
  let pointsRead = 0;
  return {
    ...{ name, schema, layout, rangeCount, remote, notes },
    estimatedPoints: Math.ceil(plan.estimatedPoints / every),
    get pointsRead() {
      return pointsRead;
    },
    sample: (buckets, options) => whole.sample(buckets, options),
    async route(range, routing, options) {
      const input = {
        plan: await (indexed ??= indexRanges(pool, plan, options)),
        range,
        every,
        routing,
      };
      const output = await pool.run('align.routeSample', input, { ...options, shared: ['plan'] });
      notes[range] = output.notes;
      pointsRead += output.read;
      return output.routed;
    },
  };
}

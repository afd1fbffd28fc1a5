/** Tells the user when an input's numbers look like degrees, millimetres, Y-up or northing first. */
import { unionAll } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { joinNumbers } from '../../base/join-arrays.ts';
import { isOnEarth } from '../../crs/crs-text.ts';
import { focusOf } from '../../formats/focus.ts';
import { scalePositions } from '../../formats/records.ts';
import type { ScanPlan } from '../../formats/scan-format.ts';
import { suspicionsOf } from '../../formats/suspicions.ts';
import type { Inspection } from '../worker/open-tasks.ts';
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import type { Job } from './job.ts';

/** Enough to see a scan's shape. */
const SHAPE_SAMPLE = { runs: 48, runLength: 128 };
/** Enough to see where a scan with a system lies. */
const PLACE_SAMPLE = { runs: 1, runLength: 128 };

async function focusOfPlan(pool: TaskPool, plan: ScanPlan): Promise<Box> {
  const { crs } = plan.schema;
  const size = crs && isOnEarth(crs) ? PLACE_SAMPLE : SHAPE_SAMPLE;
  // Shared out, it also has the threads load and compile their reader at the same time.
  const parts = Math.max(1, Math.min(pool.workers, plan.rangeCount, size.runs));
  const samples = await Promise.all(
    Array.from({ length: parts }, (_, part) =>
      pool.run(
        'scan.sampleScan',
        { plan, request: { ...size, part, parts } },
        { rank: 'overview' },
      ),
    ),
  );
  const positions = joinNumbers(samples.map((sample) => sample.positions));
  return focusOf(scalePositions(positions, plan.schema), plan.schema);
}

export async function warnOfSuspicions(
  { pool, reading, warn }: Job,
  name: string,
  { plan, trees = [] }: Inspection,
): Promise<void> {
  const schema = plan?.schema ?? trees.at(0)?.info.schema;
  // Reading the points says what is wrong with a file that cannot be sampled.
  const focus = plan
    ? await focusOfPlan(pool, plan).catch(() => undefined)
    : unionAll(trees.map(({ info }) => info.focus));
  if (!schema || !focus) return;
  for (const { warning } of await suspicionsOf({ ...schema, focus }, reading)) warn(name, warning);
}

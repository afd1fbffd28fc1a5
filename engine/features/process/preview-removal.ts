/** Finds what an operation would drop, without building or storing anything. */
import { inParallel } from '../../../scheduler/in-parallel.ts';
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import type { Vec3 } from '../../base/box.ts';
import { onGround } from './on-ground.ts';
import { processTrees } from './process-trees.ts';
import type { ProcessJob } from './process-trees.ts';
import { rangesOf } from './result-inputs.ts';
import type { Examination } from './result-inputs.ts';

/** What removing outliers or thinning would do. The counts are exact. */
export interface RemovalPreview {
  readonly kept: number;
  readonly removed: number;
  /** The points that would go, in true coordinates: all, or an even sample of at most 8,000. */
  readonly sample: readonly Vec3[];
}

const MAX_SAMPLE = 8000;
/** A point's position and its finding. */
const POINT_BYTES = 28;

async function countAll(
  pool: TaskPool,
  { findings, ...job }: Examination,
  signal?: AbortSignal,
): Promise<RemovalPreview> {
  const ranges = rangesOf(job.cloud, [...findings.keys()], POINT_BYTES);
  let sample: Vec3[] = [];
  let [kept, removed, every] = [0, 0, 1];
  await inParallel(ranges.length, pool.workers, async (range) => {
    const nodes = ranges[range].map((node) => ({
      node,
      fragments: findings[node].splice(0).map(({ fragment }) => fragment),
    }));
    const input = { ...job, nodes, sampleEvery: every };
    const found = await pool.run('process.countDropped', input, {
      rank: 'build',
      signal,
      shared: ['cloud'],
    });
    kept += found.points - found.dropped;
    removed += found.dropped;
    // The sample may have been halved while this task ran.
    for (let at = 0; at < found.sample.length; at += (3 * every) / input.sampleEvery)
      sample.push([found.sample[at], found.sample[at + 1], found.sample[at + 2]]);
    for (; sample.length > MAX_SAMPLE; every *= 2) sample = sample.filter((_, at) => at % 2 === 0);
  });
  return { kept, removed, sample };
}

export async function previewRemoval(pool: TaskPool, job: ProcessJob): Promise<RemovalPreview> {
  const { built } = await processTrees(pool, job, (_inputs, _onProgress, examination) =>
    countAll(pool, examination, job.signal),
  );
  job.onProgress?.(1);
  const [alongX, alongY] = onGround(job) === job ? [1, 1] : job.source.stretch!;
  return { ...built, sample: built.sample.map(([x, y, z]) => [x * alongX, y * alongY, z]) };
}

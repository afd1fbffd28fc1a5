/**
 * Builds a batch of small files from start to end in one worker, and commits them in one transaction.
 * For such a file, the messages, reads, locks and commits of an ordinary build cost more than its points.
 */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { serveTasks } from '../../../scheduler/serve-tasks.ts';
import { TaskPool } from '../../../scheduler/task-pool.ts';
import type { ReaderOptions } from '../../formats/scan-format.ts';
import type { BlobRef } from '../../io/byte-source.ts';
import { containerTasks } from '../../reading/worker/container-tasks.ts';
import { openTasks } from '../../reading/worker/open-tasks.ts';
import { CACHE_VERSION } from '../../store/cache.ts';
import type { CacheManifest } from '../../store/cache.ts';
import { newEntryId, releaseEntry } from '../../store/cleanup.ts';
import { commitWithSegments, findEntry } from '../../store/entries.ts';
import type { UnstoredEntry } from '../../store/entries.ts';
import { SegmentList } from '../../store/segment-sink.ts';
import { ScanInput, warningsAfterReading } from '../build-input.ts';
import { buildTree } from '../build-tree.ts';
import { buildTasks } from './build-tasks.ts';
import { rangeIndexTasks } from './range-index-tasks.ts';
import { scanTasks } from './scan-tasks.ts';

export interface SmallScan {
  readonly source: BlobRef;
  readonly options: ReaderOptions;
}

/** A small file that unpacks to more rows than this is built in the ordinary way. */
const MAX_ROW_BYTES = 16 << 20;

/** Runs the tasks of a build on this thread, without copying their messages. */
function poolOnThisThread(): TaskPool {
  const groups = { build: buildTasks, rangeIndex: rangeIndexTasks, scan: scanTasks };
  return new TaskPool({
    spawn: (onReply) => ({ post: serveTasks(groups, onReply), terminate() {} }),
    workers: 1,
    diskTasks: 1,
    memoryBytes: Infinity,
  });
}

/** The file is read once, so it cannot change between its fingerprint and its points. */
async function lookUp(
  { source, options }: SmallScan,
  context: TaskContext,
): Promise<{ scan: SmallScan; fingerprint: string; entry?: CacheManifest }> {
  const bytes = new Uint8Array(await source.blob.arrayBuffer());
  const scan = { source: { ...source, bytes }, options };
  const fingerprint = await openTasks.fingerprint(scan, context);
  return { scan, fingerprint, entry: await findEntry('fingerprint', fingerprint) };
}

async function build(
  pool: TaskPool,
  scan: SmallScan,
  fingerprint: string,
  context: TaskContext,
): Promise<UnstoredEntry | undefined> {
  const plan = (await containerTasks.inspectOrList(scan, context)).inspection?.plan;
  if (!plan || plan.estimatedPoints * plan.layout.stride > MAX_ROW_BYTES) return undefined;
  const input = new ScanInput(pool, plan);
  const segmentList = new SegmentList({ kind: 'bytes' });
  const settings = { segmentList, spillFolder: '', holdBytes: Infinity, signal: context.signal };
  const tree = await buildTree(pool, input, settings);
  if (!tree) return undefined;
  const { segments } = segmentList;
  const manifest: CacheManifest = {
    version: CACHE_VERSION,
    id: newEntryId(),
    name: scan.source.name,
    createdAt: Date.now(),
    fingerprint,
    urls: [],
    trees: [tree],
    segments: segments.map(({ id, byteLength }) => [id, byteLength]),
    warnings: warningsAfterReading(plan, tree.points, input.notes),
  };
  return { manifest, segments: segments.map(({ id, bytes }) => ({ id, bytes: bytes! })) };
}

export const tasks = {
  /**
   * The entry of each scan. It is undefined for whatever is not a plain raw scan or fails in any way,
   * which is left to an ordinary import and its messages.
   */
  async cacheAll(
    { scans }: { scans: SmallScan[] },
    context: TaskContext,
  ): Promise<(CacheManifest | undefined)[]> {
    const found = await Promise.all(
      scans.map((own) => lookUp(own, context).catch(() => undefined)),
    );
    const entries = found.map((own) => own?.entry);
    const pool = poolOnThisThread();
    const built = new Map<number, UnstoredEntry>();
    for (const [index, own] of found.entries()) {
      if (!own || own.entry) continue;
      const entry = await build(pool, own.scan, own.fingerprint, context).catch(() => undefined);
      if (entry) built.set(index, entry);
    }
    context.signal.throwIfAborted();
    const commits = await commitWithSegments([...built.values()]).catch(() => []);
    [...built.keys()].forEach((index, turn) => (entries[index] = commits.at(turn)?.entry));
    await Promise.all(commits.flatMap(({ replaced }) => replaced.map(releaseEntry)));
    return entries;
  },
};

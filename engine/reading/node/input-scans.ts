/** Opens the scans of an input, which has several if it is a ZIP archive or a list of tiles. */
import { randomUUID } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { changedWhileRead, failInFile } from '../../base/scan-error.ts';
import { systemKeyOf } from '../../crs/system-key.ts';
import { readerOptionsOf } from '../../formats/scan-format.ts';
import type { Schema } from '../../formats/schema.ts';
import type { PackedRef, SourceRef } from '../../io/byte-source.ts';
import { hierarchyFiles } from '../../io/node/hierarchy-files.ts';
import { sourceOf } from '../../io/node/inputs.ts';
import { stampOfStats } from '../../io/node/node-platform.ts';
import { inSystemFolder } from '../../io/node/temporary-folder.ts';
import { withHeaders } from '../../io/node/tile-lists.ts';
import { scansAt } from '../../io/url-names.ts';
import { watchForChange } from '../file-change-watch.ts';
import type { Findings } from '../worker/container-tasks.ts';
import type { Inspection } from '../worker/open-tasks.ts';
import type { Job } from './job.ts';
import { warnOfSuspicions } from './suspicions.ts';

export interface OpenScan {
  readonly name: string;
  readonly source: SourceRef;
  readonly inspection: Inspection;
  /** Call it after the last read. It frees any unpacked copy, and rejects if the file has changed. */
  readonly close: () => Promise<void>;
}

export const schemasOf = ({ inspection: { plan, trees } }: OpenScan): Schema[] =>
  plan ? [plan.schema] : trees.map(({ info }) => info.schema);

export const haveDifferentSystems = (schemas: readonly Schema[]): boolean =>
  new Set(schemas.flatMap(({ crs }) => (crs ? [systemKeyOf(crs)] : []))).size > 1;

const SMALL_FILE_BYTES = 1 << 20;

/** Each node of a hierarchy may be a file that is read once, and so never seen to change. */
const stampOfParts = (source: SourceRef): string =>
  source.kind === 'path'
    ? `${hierarchyFiles(source.path).map(({ stats }) => stampOfStats(stats))}`
    : '';

/** One thread has read it before another could start. */
function isSmallFile(source: SourceRef): boolean {
  try {
    return source.kind === 'path' && statSync(source.path).size < SMALL_FILE_BYTES;
  } catch {
    // Opening the file reports the cause.
    return true;
  }
}

/** Starts all threads at once if reading the source will need them. */
export function startThreadsFor(pool: TaskPool, source: SourceRef): void {
  if (!isSmallFile(source)) pool.warm();
}

function inspectOrList({ pool, reading }: Job, source: SourceRef, depth = 0): Promise<Findings> {
  startThreadsFor(pool, source);
  const input = { source, depth, options: readerOptionsOf(reading) };
  return pool
    .run('container.inspectOrList', input, { rank: 'overview' })
    .catch(failInFile(source.name));
}

const unpack = ({ pool, step }: Job, source: PackedRef, folder: string): Promise<PackedRef> =>
  step(`unpacking ${source.name}`, (onProgress) =>
    pool.run('container.unpack', { source, folder }, { rank: 'build', disk: true, onProgress }),
  );

function openScan({ pool }: Job, source: SourceRef, inspection: Inspection): OpenScan {
  const checkUnchanged = watchForChange(pool, source);
  const parts = stampOfParts(source);
  async function close(): Promise<void> {
    await checkUnchanged();
    if (stampOfParts(source) !== parts) throw changedWhileRead(source.name);
    const copy = source.kind === 'packed' && source.copies?.get(source.path);
    if (copy) rmSync(copy.folder, { recursive: true, force: true });
  }
  return { name: source.name, source, inspection, close };
}

/** Unpacks a scan only when its turn comes. */
async function* scansOf(
  job: Job,
  found: Findings,
  folder: string,
  depth = 0,
): AsyncGenerator<OpenScan> {
  const { source, contents } = found;
  if (!contents) {
    const scan = openScan(job, source, found.inspection);
    if (found.inspection.warning) job.warn(scan.name, found.inspection.warning);
    await warnOfSuspicions(job, scan.name, scan.inspection);
    return yield scan;
  }
  for (const warning of contents.warnings) job.warn(source.name, warning);
  for (const scan of scansAt(source, contents.scans)) {
    const readable =
      scan.kind === 'packed'
        ? await unpack(job, scan, join(folder, `unpacked-${randomUUID()}`))
        : withHeaders(scan, source, job.reading);
    yield* scansOf(job, await inspectOrList(job, readable, depth + 1), folder, depth + 1);
  }
}

/** Opens one file as it is, with nothing stated about it. It must not be a container. */
export function inspectFile({ pool }: Job, source: SourceRef): Promise<Inspection> {
  return pool
    .run('open.inspect', { source, options: {} }, { rank: 'overview' })
    .catch(failInFile(source.name));
}

/**
 * What is packed is unpacked into `folder`, which the caller removes. Without one, it goes to the
 * system's temporary folder, and lasts until the iteration ends.
 */
export async function* scansOfInput(
  job: Job,
  input: string,
  folder?: string,
): AsyncGenerator<OpenScan> {
  const found = await inspectOrList(job, sourceOf(input, job.reading));
  if (folder || !found.contents) return yield* scansOf(job, found, folder ?? '');
  const name = `${found.source.name} (unpacking it in ${tmpdir()})`;
  yield* inSystemFolder(name, job.signal, (temporary) => scansOf(job, found, temporary));
}

/** For a job that reads each scan more than once, or all of them together. */
export async function allScansOfInput(
  job: Job,
  input: string,
  folder: string,
): Promise<OpenScan[]> {
  const scans: OpenScan[] = [];
  for await (const scan of scansOfInput(job, input, folder)) scans.push(scan);
  return scans;
}

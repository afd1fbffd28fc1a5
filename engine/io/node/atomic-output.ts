/** Output that appears whole or not at all, and never in place of an input. */
import { closeSync, fsyncSync, openSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { ScanError } from '../../base/scan-error.ts';
import { causeOf, naming } from './node-platform.ts';
import { withTemporaryFolder } from './temporary-folder.ts';

export interface Workspace {
  /** An empty file, which becomes the output if the work succeeds. */
  readonly file: string;
  /** For temporary files. It is on the output's disk, and is removed afterwards. */
  readonly folder: string;
}

/** What a file system answers if it cannot sync at all, as some network ones cannot. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

const isFailedSync = (error: unknown): boolean =>
  !CANNOT_SYNC.includes((error as NodeJS.ErrnoException).code ?? '');

const FLUSH_MILLISECONDS = 200;

export function refuseToOverwrite(output: string, inputs: readonly string[]): void {
  const target = naming(output, () => statSync(output, { throwIfNoEntry: false }));
  if (target?.isDirectory()) throw new ScanError(output, 'the output is a folder');
  for (const input of target ? inputs : []) {
    const source = naming(input, () => statSync(input, { throwIfNoEntry: false }));
    if (source?.ino === target!.ino && source.dev === target!.dev) {
      throw new ScanError(output, 'the output would overwrite an input');
    }
  }
}

function sync(path: string, flags: string): void {
  const file = openSync(path, flags);
  try {
    fsyncSync(file);
  } catch (error) {
    if (isFailedSync(error)) throw error;
  } finally {
    closeSync(file);
  }
}

/**
 * Sends a file to the disk while `work` fills it, so that the last sync has little to wait for.
 * The system reports a failed write only once, so a failure here must fail the whole.
 */
async function whileFlushing<T>(path: string, work: () => Promise<T>): Promise<T> {
  async function flush(): Promise<void> {
    // The work may be putting another file in its place, which the last sync covers.
    const file = await open(path, 'r+').catch(() => undefined);
    await file?.datasync().finally(() => file.close());
  }
  let flushing: Promise<void> | undefined;
  let failure: unknown;
  const timer = setInterval(() => {
    flushing ??= flush()
      .catch((error: unknown) => void (failure ??= isFailedSync(error) ? error : undefined))
      .finally(() => (flushing = undefined));
  }, FLUSH_MILLISECONDS).unref();
  const result = await work().finally(() => {
    clearInterval(timer);
    return flushing;
  });
  if (failure) throw new ScanError(path, causeOf(failure), 'unreadable');
  return result;
}

/** Without the syncs, a power cut could keep the new name and lose the bytes behind it. */
export function renameDurably(file: string, output: string): void {
  // Windows syncs only what is open for writing, and a copy elsewhere may be read-only.
  sync(file, process.platform === 'win32' ? 'r+' : 'r');
  renameSync(file, output);
  try {
    sync(dirname(output), 'r');
  } catch {
    // Windows cannot open a folder. Whether or not the new name lasts, the file under it is whole.
  }
}

export async function writeAtomically<T>(
  output: string,
  inputs: readonly string[],
  work: (workspace: Workspace) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  refuseToOverwrite(output, inputs);
  const place = { parent: dirname(resolve(output)), stem: basename(output), name: output };
  return withTemporaryFolder({ ...place, signal }, async (folder) => {
    const file = join(folder, 'output');
    naming(output, () => writeFileSync(file, ''));
    const result = await whileFlushing(file, () => work({ file, folder }));
    signal?.throwIfAborted();
    naming(output, () => renameDurably(file, output));
    return result;
  });
}

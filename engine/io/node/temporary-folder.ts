/** Hidden `.partial` folders, which go when their run ends, or with a later run if it is killed. */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ScanError } from '../../base/scan-error.ts';
import { causeOf, naming } from './node-platform.ts';

export interface TemporaryPlace {
  readonly parent: string;
  /** What the folder's name begins with. */
  readonly stem: string;
  /** What messages call the folder and all in it, since the user has never heard of those. */
  readonly name: string;
  /** The folder is removed before `abort()` returns, so the process may end right after it. */
  readonly signal?: AbortSignal;
}

const FOLDER_NAME = /^\.(.+)\.partial-(.+)-(\d+)$/s;
/** A run touches its folder this often, so that one on another host can tell that it is alive. */
const TOUCH_MILLISECONDS = 60_000;
const ABANDONED_MILLISECONDS = 6 * 3600_000;
const NAMESPACE_FILE = /^pid-namespace-/;

/** Containers can share a host name, while each has process numbers of its own. */
function namespaceFile(): string {
  const link = '/proc/self/ns/pid';
  return `pid-namespace-${existsSync(link) ? readlinkSync(link).replace(/\D/g, '') : ''}`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isAbandoned(folder: string, host: string, pid: number): boolean {
  const names = readdirSync(folder);
  const isLocal =
    host === hostname() &&
    names.every((name) => !NAMESPACE_FILE.test(name) || name === namespaceFile());
  if (isLocal && !isRunning(pid)) return true;
  const isOld = (name: string): boolean =>
    Date.now() - lstatSync(join(folder, name)).mtimeMs > ABANDONED_MILLISECONDS;
  return ['.', ...names].every(isOld);
}

const remove = (folder: string): void =>
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });

/** None where a user may write but not list. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Removes what killed runs have left in `parent`, whatever they were writing. */
export function sweepTemporaryFolders(parent: string): void {
  for (const name of namesIn(parent)) {
    const [, , host, pid] = FOLDER_NAME.exec(name) ?? [];
    const folder = join(parent, name);
    try {
      if (pid && isAbandoned(folder, host, Number(pid))) remove(folder);
    } catch {
      // It is another user's, or another run has just removed it.
    }
  }
}

/** Moves the folder away first, as threads that are still at work would go on filling it. */
function removeInUse(folder: string): void {
  const moved = folder.replace(/\.partial-(?!.*\.partial-)/s, '.ended.partial-');
  try {
    renameSync(folder, moved);
  } catch {
    return remove(folder);
  }
  remove(moved);
}

/** Takes the folder's path out of a failure such as a full disk. */
function withName(error: unknown, folder: string, name: string): unknown {
  if (error instanceof ScanError && error.file.startsWith(folder)) {
    return new ScanError(name, error.reason, error.code);
  }
  const cause = error instanceof ScanError ? error.cause : error;
  const { path, syscall } = (cause ?? {}) as NodeJS.ErrnoException;
  const isOurs = path ? path.startsWith(folder) : syscall === 'write';
  return isOurs ? new ScanError(name, causeOf(cause), 'unreadable') : error;
}

/** Tells this process from a killed one that had the same number. */
const PROCESS_STAMP = String(performance.timeOrigin);

function isUsedByThisProcess(folder: string): boolean {
  const marker = join(folder, namespaceFile());
  return existsSync(marker) && readFileSync(marker, 'utf8') === PROCESS_STAMP;
}

function createFolder(parent: string, stem: string): string {
  sweepTemporaryFolders(parent);
  for (let number = 1; ; number++) {
    const unique = number > 1 ? `${stem}.${number}` : stem;
    const folder = join(parent, `.${unique}.partial-${hostname()}-${process.pid}`);
    if (isUsedByThisProcess(folder)) continue;
    remove(folder);
    mkdirSync(folder, { mode: 0o700 });
    writeFileSync(join(folder, namespaceFile()), PROCESS_STAMP);
    return folder;
  }
}

interface TemporaryFolder {
  readonly path: string;
  /** Takes the folder's path out of a failure, and puts the user's name for it there. */
  renamed(error: unknown): unknown;
  remove(): void;
}

function openTemporaryFolder(place: TemporaryPlace): TemporaryFolder {
  const { parent, stem, name, signal } = place;
  signal?.throwIfAborted();
  const path = naming(name, () => createFolder(parent, stem));
  const touch = setInterval(() => {
    if (existsSync(path)) utimesSync(path, new Date(), new Date());
  }, TOUCH_MILLISECONDS).unref();
  let isRemoved = false;
  function removeOwn(): void {
    clearInterval(touch);
    signal?.removeEventListener('abort', removeOwn);
    // Once the folder has been removed, another job of this process may take its name.
    if (existsSync(path) && !(isRemoved && isUsedByThisProcess(path))) removeInUse(path);
    isRemoved = true;
  }
  signal?.addEventListener('abort', removeOwn);
  return { path, renamed: (error) => withName(error, path, name), remove: removeOwn };
}

export async function withTemporaryFolder<T>(
  place: TemporaryPlace,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = openTemporaryFolder(place);
  try {
    return await work(folder.path);
  } catch (error) {
    throw folder.renamed(error);
  } finally {
    folder.remove();
  }
}

/** Yields what `work` does, with a folder in the system's temporary one for as long as that lasts. */
export async function* inSystemFolder<T>(
  name: string,
  signal: AbortSignal,
  work: (folder: string) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const folder = openTemporaryFolder({ parent: tmpdir(), stem: 'stillpoint', name, signal });
  try {
    yield* work(folder.path);
  } catch (error) {
    throw folder.renamed(error);
  } finally {
    folder.remove();
  }
}

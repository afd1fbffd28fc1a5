/** Files for workers in Node. Calls are synchronous: a worker has nothing better to do meanwhile. */
import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { changedWhileRead, ScanError } from '../../base/scan-error.ts';
import type { PathRef } from '../byte-source.ts';
import type { Platform } from '../platform.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'this is a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk is full, or your quota on it is',
  EFBIG: 'the file is larger than this disk or your limits allow',
  EROFS: 'the disk is read-only',
};

export function causeOf(error: unknown): string {
  const { code = '', message, syscall } = error as NodeJS.ErrnoException;
  // Node ends its message with the call and its paths, which may be temporary ones.
  return CAUSES[code] ?? (syscall ? message.split(`, ${syscall}`)[0] : message);
}

/** Runs a file operation, and turns its failure into a refusal that names `file`. */
export function naming<T>(file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw new ScanError(file, causeOf(error), 'unreadable');
  }
}

export function withFile<T>(path: string, flags: string, use: (file: number) => T): T {
  const file = openSync(path, flags);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}

/** False if the file ends first. */
function readFully(file: number, byteOffset: number, into: Uint8Array): boolean {
  for (let done = 0; done < into.length;) {
    const read = readSync(file, into, done, into.length - done, byteOffset + done);
    if (read === 0) return false;
    done += read;
  }
  return true;
}

/** A copy can keep the size and the date of what it overwrites, but not the time of the last change. */
export const stampOfStats = ({ size, mtimeMs, ctimeMs }: Stats): string =>
  `${size}:${mtimeMs}:${ctimeMs}`;

function describe({ name, path }: PathRef): NonNullable<PathRef['opened']> {
  const stats = naming(name, () => statSync(path));
  if (!stats.isFile()) throw new ScanError(name, 'this is not a file', 'unreadable');
  return { size: stats.size, version: String(stats.mtimeMs), stamp: stampOfStats(stats) };
}

function writeFully(path: string, flags: string, byteOffset: number, bytes: Uint8Array): void {
  withFile(path, flags, (file) => {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(file, bytes, done, bytes.length - done, byteOffset + done);
    }
  });
}

/** Never its parent too, which would bring back a workspace that an interrupt has just removed. */
function makeFolder(folder: string): void {
  try {
    mkdirSync(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

export const nodePlatform: Platform = {
  async openPath(ref) {
    const { name, path } = ref;
    const opened = ref.opened ?? describe(ref);
    const { size, version, stamp } = opened;
    return {
      ref: { ...ref, opened },
      name,
      size,
      version,
      async read(byteOffset, byteLength, options) {
        options?.signal?.throwIfAborted();
        const length = Math.max(0, Math.min(byteLength, size - byteOffset));
        const bytes = options?.into?.subarray(0, length) ?? new Uint8Array(length);
        // A write changes the stamp before the bytes, so the stamp is looked at after them.
        const readUnchanged = (file: number): boolean =>
          readFully(file, byteOffset, bytes) && stampOfStats(fstatSync(file)) === stamp;
        if (!naming(name, () => withFile(path, 'r', readUnchanged))) throw changedWhileRead(name);
        return bytes;
      },
    };
  },

  writePath: async (path, byteOffset, bytes) =>
    naming(path, () => writeFully(path, 'r+', byteOffset, bytes)),

  spill: {
    write: async (folder, name, bytes) =>
      naming(folder, () => {
        makeFolder(folder);
        writeFully(join(folder, name), 'w', 0, bytes);
      }),
    read: async (folder, name, byteOffset, into) =>
      naming(folder, () => {
        const isWhole = withFile(join(folder, name), 'r', (file) =>
          readFully(file, byteOffset, into),
        );
        if (!isWhole) throw new Error('a temporary file has been cut short');
      }),
    remove: async (folder) => rmSync(folder, { recursive: true, force: true }),
  },
};

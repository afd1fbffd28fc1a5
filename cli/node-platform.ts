/** Files for workers in Node. Calls are synchronous: a worker has nothing better to do meanwhile. */
import { closeSync, mkdirSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Platform } from '../engine/io/platform.ts';
import { ScanError } from '../engine/io/scan-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'this is a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
};

/** Runs a file operation, and turns its failure into a refusal that names `file`. */
export function naming<T>(file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new ScanError(file, CAUSES[code] ?? message, 'unreadable');
  }
}

function withFile<T>(path: string, flags: string, use: (file: number) => T): T {
  const file = openSync(path, flags);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}

function readFully(path: string, byteOffset: number, into: Uint8Array): void {
  withFile(path, 'r', (file) => {
    for (let done = 0; done < into.length;) {
      const read = readSync(file, into, done, into.length - done, byteOffset + done);
      if (read === 0) throw new Error('the file shrank while it was read');
      done += read;
    }
  });
}

function writeFully(path: string, flags: string, byteOffset: number, bytes: Uint8Array): void {
  withFile(path, flags, (file) => {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(file, bytes, done, bytes.length - done, byteOffset + done);
    }
  });
}

export const nodePlatform: Platform = {
  async openPath(ref) {
    const { name, path } = ref;
    const stats = naming(name, () => statSync(path));
    if (!stats.isFile()) throw new ScanError(name, 'this is not a file', 'unreadable');
    return {
      ref,
      name,
      size: stats.size,
      version: String(stats.mtimeMs),
      async read(byteOffset, byteLength, options) {
        options?.signal?.throwIfAborted();
        const length = Math.max(0, Math.min(byteLength, stats.size - byteOffset));
        const bytes = options?.into?.subarray(0, length) ?? new Uint8Array(length);
        naming(name, () => readFully(path, byteOffset, bytes));
        return bytes;
      },
    };
  },

  writePath: async (path, byteOffset, bytes) =>
    naming(path, () => writeFully(path, 'r+', byteOffset, bytes)),

  spill: {
    write: async (folder, name, bytes) =>
      naming(folder, () => {
        mkdirSync(folder, { recursive: true });
        writeFully(join(folder, name), 'w', 0, bytes);
      }),
    read: async (folder, name, byteOffset, into) =>
      naming(folder, () => readFully(join(folder, name), byteOffset, into)),
    remove: async (folder) => rmSync(folder, { recursive: true, force: true }),
  },
};

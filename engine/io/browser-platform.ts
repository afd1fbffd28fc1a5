import type { Platform } from './platform.ts';

/** The part of the worker-only synchronous OPFS handle that spilling uses. */
interface SyncHandle {
  write(bytes: Uint8Array): number;
  close(): void;
}

const SPILL_ROOT = 'stillpoint-spill';

async function spillRoot(): Promise<FileSystemDirectoryHandle> {
  const root = await navigator.storage.getDirectory();
  return root.getDirectoryHandle(SPILL_ROOT, { create: true });
}

async function spillFile(folder: string, name: string): Promise<FileSystemFileHandle> {
  const directory = await (await spillRoot()).getDirectoryHandle(folder, { create: true });
  return directory.getFileHandle(name, { create: true });
}

/** The files of the folder last read from: shuffled input has a piece of every bucket in each. */
let opened = { folder: '', files: new Map<string, Promise<File>>() };

function noPaths(): never {
  throw new Error('A browser has no file paths.');
}

export const browserPlatform: Platform = {
  openPath: noPaths,
  writePath: noPaths,
  spill: {
    async write(folder, name, bytes) {
      const file = await spillFile(folder, name);
      const handle = await (
        file as unknown as { createSyncAccessHandle(): Promise<SyncHandle> }
      ).createSyncAccessHandle();
      try {
        if (handle.write(bytes) !== bytes.length) throw new Error('the disk is full');
      } finally {
        handle.close();
      }
    },
    // Not a synchronous handle: that locks the file, and several workers read it at once.
    async read(folder, name, byteOffset, into) {
      if (opened.folder !== folder) opened = { folder, files: new Map() };
      const { files } = opened;
      if (!files.has(name))
        files.set(
          name,
          spillFile(folder, name).then((file) => file.getFile()),
        );
      const file = await files.get(name)!;
      const bytes = await file.slice(byteOffset, byteOffset + into.length).arrayBuffer();
      if (bytes.byteLength !== into.length) throw new Error('a temporary file has gone');
      into.set(new Uint8Array(bytes));
    },
    async remove(folder) {
      try {
        await (await spillRoot()).removeEntry(folder, { recursive: true });
      } catch {
        // Nothing was spilled, or this browser has no private file system.
      }
    },
  },
};

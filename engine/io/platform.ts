import type { ByteSource, PathRef } from './byte-source.ts';

/** Temporary files for points that wait for their bucket to be built. */
export interface SpillStore {
  /** Returns the bytes as a blob if it has no room for them. */
  write(folder: string, name: string, bytes: Uint8Array): Promise<Blob | void>;
  read(folder: string, name: string, byteOffset: number, into: Uint8Array): Promise<void>;
  /** Removes the folder, if it exists, and everything in it. */
  remove(folder: string): Promise<void>;
}

/** What differs between a browser and Node. Each entry point installs its own. */
export interface Platform {
  readonly spill: SpillStore;
  openPath(ref: PathRef): Promise<ByteSource>;
  writePath(path: string, byteOffset: number, bytes: Uint8Array): Promise<void>;
}

let installed: Platform | undefined;

export function installPlatform(value: Platform): void {
  installed = value;
}

export function platform(): Platform {
  if (!installed) throw new Error('No platform is installed.');
  return installed;
}

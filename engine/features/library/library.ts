import type { Dataset } from '../../scene/dataset.ts';
import type { OpenOptions } from '../../viewer.ts';

/** A scan in the cache. */
export interface LibraryEntry {
  readonly id: string;
  readonly name: string;
  /** The type of its layer, such as `mesh`. Absent for a scan. */
  readonly type?: string;
  readonly points: number;
  readonly bytes: number;
  /** Whether edits are stored with it. */
  readonly edited: boolean;
  /** Milliseconds since 1970. */
  readonly createdAt: number;
  /** `damaged`: open its file again. `newer`: a later version of Stillpoint stored it. */
  readonly state: 'sound' | 'damaged' | 'newer';
}

/** A download that has begun and is not finished. `keepOffline` with its URL resumes it. */
export interface Download {
  readonly id: string;
  readonly name: string;
  readonly url: string;
  /** From 0 to 1, over downloading and building. Absent unless this viewer is at work on it. */
  readonly fraction?: number;
}

/** What the whole site has stored. The browser's figures are estimates, and may be missing. */
export interface StorageUse {
  readonly usedBytes?: number;
  readonly quotaBytes?: number;
  /** Whether the browser has promised not to evict it. */
  readonly persistent: boolean;
}

/** As for `viewer.open`; but `signal` only interrupts the download, which can then be resumed. */
export type KeepOptions = OpenOptions;

export interface ArchiveOptions {
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

/** The scans that this browser keeps for this site. All tabs share them. */
export interface Library {
  /** Newest first. Rejects if the browser has no storage for this page. */
  list(): Promise<LibraryEntry[]>;
  /** Resolves once the first overview shows. An entry that is already open is not opened twice. */
  open(id: string): Promise<Dataset>;
  rename(id: string, name: string): Promise<void>;
  /** Deletes an entry or a download. A viewer that shows the entry goes on doing so. */
  delete(id: string): Promise<void>;
  /** A PNG. */
  thumbnail(id: string): Promise<Blob>;
  /** Its points, after any edits, as a `.still` file that can be read until the page closes. */
  archive(id: string, options?: ArchiveOptions): Promise<File>;
  /** Whether a dataset comes from a URL and is not kept yet. */
  canKeep(dataset: Dataset): boolean;
  /** Downloads a dataset of any format. From then on, its URL opens without its server. */
  keepOffline(source: Dataset | URL | string, options?: KeepOptions): Promise<LibraryEntry>;
  downloads(): Promise<Download[]>;
  storage(): Promise<StorageUse>;
  /** Asks the browser never to evict the library, and resolves with its answer. */
  persist(): Promise<boolean>;
  /** Calls back when entries or downloads change, in any tab. Returns the function that stops. */
  onChange(listener: () => void): () => void;
}

/**
 * The cache in IndexedDB. An entry is its segments and a manifest, which is written last:
 * segments without a manifest are a build in progress, or the remains of one.
 * `docs/offline.md` lists every key and record.
 */
import { createStore, get, promisifyRequest } from 'idb-keyval';
import type { UseStore } from 'idb-keyval';
import { ScanError } from '../base/scan-error.ts';
import type { ScanStatement } from '../formats/statement.ts';
import type { TreeInfo } from '../formats/tree-format.ts';

export const CACHE_VERSION = 1;

/** Segment 0 is the layer's own file, and segment `n + 1` is the one at `paths[n]`. */
export interface StoredFiles {
  readonly version: number;
  readonly type: string;
  readonly format: string;
  readonly statement: ScanStatement;
  readonly paths: readonly string[];
  readonly missing: readonly (readonly [path: string, reason: string])[];
  readonly projection: string;
}

/** Every later version keeps `version`, `id`, `name` and `createdAt` as they are here. */
export interface CacheManifest {
  readonly version: number;
  readonly id: string;
  readonly name: string;
  /** Milliseconds since 1970. */
  readonly createdAt: number;
  /** Recognises the source when it is opened again; empty if nothing can. */
  readonly fingerprint: string;
  /** The addresses that it is a copy of. */
  readonly urls: readonly string[];
  readonly trees: readonly TreeInfo[];
  readonly segments: readonly (readonly [id: number, byteLength: number])[];
  readonly warnings: readonly string[];
  /** Present for a layer that is not a scan. It has no trees. */
  readonly layer?: StoredFiles;
  /** The revision of the readers that built it. See `formats/reader-revision.ts`. */
  readonly readerRevision?: number;
  /** A block has failed its checksum or has gone, so the source must be built again. */
  readonly damaged?: boolean;
  /** When the browser last failed to read a segment, which says nothing of the segment's bytes. */
  readonly readFailedAt?: number;
}

const STORE_NAME = 'cache';
/** The page's one connection to the cache, which its viewers share on purpose. */
let opened: UseStore | undefined;

/** Keys are arrays that begin with the kind of value. */
export const cacheStore = (): UseStore => (opened ??= createStore('stillpoint', STORE_NAME));

/** False where the page may not store at all, so that nothing can have been stored. */
export async function hasStorage(): Promise<boolean> {
  try {
    return Boolean(globalThis.indexedDB) && (await cacheStore()('readonly', () => true));
  } catch (error) {
    return !['SecurityError', 'InvalidStateError'].includes((error as Error).name);
  }
}

/** Every key that begins with `prefix`. An array sorts after any string or number. */
export const keysUnder = (...prefix: string[]): IDBKeyRange =>
  IDBKeyRange.bound(prefix, [...prefix, []]);

/**
 * All of `work` or none of it, and on disk before this resolves. By default a browser reports
 * success earlier, and a power cut could then keep a manifest but lose its segments.
 * `work` may await only requests to the store.
 */
export async function writeDurably<T>(work: (store: IDBObjectStore) => T | Promise<T>): Promise<T> {
  const database = await cacheStore()('readonly', (store) => store.transaction.db);
  const transaction = database.transaction(STORE_NAME, 'readwrite', { durability: 'strict' });
  let aborted = false;
  const ended = new Promise<void>((resolve) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => {
      aborted = true;
      resolve();
    };
  });
  let result: T;
  try {
    result = await work(transaction.objectStore(STORE_NAME));
  } catch (error) {
    if (!aborted && !transaction.error) transaction.abort();
    throw transaction.error ?? error;
  }
  await ended;
  if (aborted) throw transaction.error ?? new Error('the browser cancelled a write to its storage');
  return result;
}

/** A blob as the cache holds it. A private window of Safari refuses blobs, but takes their bytes,
 * and the segments of small scans are cheaper as bytes. */
export type StoredBlob = Blob | ArrayBuffer;

const blobFrom = <Stored extends StoredBlob | undefined>(
  stored: Stored,
): Exclude<Stored, ArrayBuffer> | Blob =>
  stored instanceof ArrayBuffer ? new Blob([stored]) : (stored as Exclude<Stored, ArrayBuffer>);

export const getBlob = async (key: IDBValidKey): Promise<Blob | undefined> =>
  blobFrom(await get<StoredBlob>(key, cacheStore()));

export async function putBlobs(entries: readonly (readonly [IDBValidKey, Blob])[]): Promise<void> {
  const put = (values: readonly StoredBlob[]): Promise<void> =>
    writeDurably((store) => entries.forEach(([key], index) => store.put(values[index], key)));
  try {
    await put(entries.map(([, blob]) => blob));
  } catch (error) {
    if (!String(error).includes('Error preparing Blob/File data')) throw error;
    await put(await Promise.all(entries.map(([, blob]) => blob.arrayBuffer())));
  }
}

export const putSegments = (
  id: string,
  segments: readonly { id: number; blob: Blob }[],
): Promise<void> =>
  putBlobs(segments.map((segment) => [['segment', id, segment.id], segment.blob]));

/** Unlike a stored blob, which is a handle to a file, stored bytes are all in memory once they are read. */
export const getStoredSegment = async (
  id: string,
  segment: number,
): Promise<StoredBlob | undefined> => get(['segment', id, segment], cacheStore());

export const getSegment = async (id: string, segment: number): Promise<Blob | undefined> =>
  getBlob(['segment', id, segment]);

/** The blobs are handles to the browser's files, and stay readable if their records are deleted. */
export const getSegments = async (id: string): Promise<Map<number, Blob>> =>
  cacheStore()('readonly', async (store) => {
    const range = keysUnder('segment', id);
    const [keys, blobs] = await Promise.all([
      promisifyRequest(store.getAllKeys(range)),
      promisifyRequest(store.getAll(range)),
    ]);
    return new Map(
      keys.map((key, index) => [(key as number[])[2], blobFrom(blobs[index] as StoredBlob)]),
    );
  });

export const getManifest = async (id: string): Promise<CacheManifest | undefined> =>
  get(['manifest', id], cacheStore());

export const listManifests = async (): Promise<CacheManifest[]> =>
  cacheStore()('readonly', (store) => promisifyRequest(store.getAll(keysUnder('manifest'))));

export const isNewer = (record?: { version: number }): boolean =>
  record !== undefined && record.version > CACHE_VERSION;

export const isReadable = (manifest?: CacheManifest): manifest is CacheManifest =>
  manifest?.version === CACHE_VERSION &&
  [manifest.urls, manifest.trees, manifest.segments, manifest.warnings].every(Array.isArray);

export function refuseNewer(record?: { version: number; name: string }): void {
  if (!isNewer(record)) return;
  const reason = 'it was stored by a newer version of Stillpoint; reload the page to update';
  throw new ScanError(record!.name, reason, 'unsupported');
}

/** Returns a manifest that this version can read, or throws an error that names `name`. */
export function checkedManifest(manifest: CacheManifest | undefined, name: string): CacheManifest {
  refuseNewer(manifest);
  if (isReadable(manifest)) return manifest;
  const cause = manifest ? 'its record in the cache is damaged' : 'it is no longer in the cache';
  throw new ScanError(name, `${cause}; open its file again`, 'damaged');
}

/** Why the browser refused a write, given the name of its error. */
export const storageTrouble = (errorName: string): string =>
  `the browser's storage ${errorName === 'QuotaExceededError' ? 'is full' : 'is not available'}`;

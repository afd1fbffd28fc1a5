/**
 * The cache in IndexedDB. An entry is its segments and a manifest, which is written last:
 * segments without a manifest are a build in progress, or the remains of one.
 * `docs/offline.md` lists every key and record.
 */
import { createStore, get, promisifyRequest } from 'idb-keyval';
import type { UseStore } from 'idb-keyval';
import type { TreeInfo } from '../formats/tree-format.ts';
import { ScanError } from '../io/scan-error.ts';

export const CACHE_VERSION = 1;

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
  /** A block has failed its checksum or has gone, so the source must be built again. */
  readonly damaged?: boolean;
}

const STORE_NAME = 'cache';
let opened: UseStore | undefined;

/** Keys are arrays that begin with the kind of value. */
export const cacheStore = (): UseStore => (opened ??= createStore('stillpoint', STORE_NAME));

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

export const putSegments = (
  id: string,
  segments: readonly { id: number; blob: Blob }[],
): Promise<void> =>
  writeDurably((store) => {
    for (const segment of segments) store.put(segment.blob, ['segment', id, segment.id]);
  });

export const getSegment = async (id: string, segment: number): Promise<Blob | undefined> =>
  get(['segment', id, segment], cacheStore());

/** The blobs are handles to the browser's files, and stay readable if their records are deleted. */
export const getSegments = async (id: string): Promise<Map<number, Blob>> =>
  cacheStore()('readonly', async (store) => {
    const range = keysUnder('segment', id);
    const [keys, blobs] = await Promise.all([
      promisifyRequest(store.getAllKeys(range)),
      promisifyRequest(store.getAll(range)),
    ]);
    return new Map(keys.map((key, index) => [(key as number[])[2], blobs[index] as Blob]));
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

/** Passes a manifest that this version can read. `name` stands in when there is none. */
export function checkedManifest(manifest: CacheManifest | undefined, name: string): CacheManifest {
  refuseNewer(manifest);
  if (isReadable(manifest)) return manifest;
  const cause = manifest ? 'its record in the cache is damaged' : 'it is no longer in the cache';
  throw new ScanError(name, `${cause}; open its file again`, 'damaged');
}

/** Why the browser refused a write, given the name of its error. */
export const storageTrouble = (errorName: string): string =>
  `the browser's storage ${errorName === 'QuotaExceededError' ? 'is full' : 'is not available'}`;

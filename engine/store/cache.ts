/**
 * The cache in IndexedDB. A dataset is its segments and a manifest, which is written last:
 * segments without a manifest are a build in progress, or the remains of one.
 */
import { createStore, get, promisifyRequest, set, setMany } from 'idb-keyval';
import type { UseStore } from 'idb-keyval';
import type { TreeInfo } from '../formats/tree-format.ts';

export const CACHE_VERSION = 1;

export interface CacheManifest {
  readonly version: number;
  readonly id: string;
  readonly name: string;
  /** Recognises the source when it is opened again; empty for a dataset with no source. */
  readonly fingerprint: string;
  /** Milliseconds since 1970. */
  readonly createdAt: number;
  readonly trees: readonly TreeInfo[];
  readonly segments: readonly (readonly [id: number, byteLength: number])[];
  readonly warnings: readonly string[];
}

let opened: UseStore | undefined;

/** Keys are arrays that begin with the kind of value, then the dataset's id. */
export const cacheStore = (): UseStore => (opened ??= createStore('stillpoint', 'cache'));

/** Every key that begins with `prefix`. An array sorts after any string or number. */
export const keysUnder = (...prefix: string[]): IDBKeyRange =>
  IDBKeyRange.bound(prefix, [...prefix, []]);

export async function putSegments(
  id: string,
  segments: readonly { id: number; blob: Blob }[],
): Promise<void> {
  await setMany(
    segments.map((segment) => [['segment', id, segment.id], segment.blob]),
    cacheStore(),
  );
}

export const getSegment = async (id: string, segment: number): Promise<Blob | undefined> =>
  get(['segment', id, segment], cacheStore());

export const putManifest = async (manifest: CacheManifest): Promise<void> =>
  set(['manifest', manifest.id], manifest, cacheStore());

export const getManifest = async (id: string): Promise<CacheManifest | undefined> =>
  get(['manifest', id], cacheStore());

export const listManifests = async (): Promise<CacheManifest[]> =>
  cacheStore()('readonly', (store) => promisifyRequest(store.getAll(keysUnder('manifest'))));

/** Removes a dataset in one transaction, so that it is whole or absent at every moment. */
export async function deleteDataset(id: string): Promise<void> {
  await cacheStore()('readwrite', (store) => {
    store.delete(['manifest', id]);
    store.delete(keysUnder('segment', id));
    return promisifyRequest(store.transaction);
  });
}

/** Finding, adding and changing the cache's entries. Each change is one transaction. */
import { promisifyRequest } from 'idb-keyval';
import { READER_REVISION } from '../formats/reader-revision.ts';
import { announce } from './cache-changes.ts';
import {
  cacheStore,
  checkedManifest,
  hasStorage,
  isReadable,
  keysUnder,
  writeDurably,
} from './cache.ts';
import type { CacheManifest } from './cache.ts';
import { needsReadingAnew } from './outdated-entries.ts';
import { withRetries } from './retries.ts';

/** One address may have two entries: the points of a PLY file, and its faces. */
type Index = 'fingerprint' | 'url' | 'file-url';

const urlIndexOf = ({ layer }: CacheManifest): Index => (layer ? 'file-url' : 'url');

const indexKeysOf = (manifest: CacheManifest): string[][] => [
  ...(manifest.fingerprint ? [['fingerprint', manifest.fingerprint, manifest.id]] : []),
  ...manifest.urls.map((url) => [urlIndexOf(manifest), url, manifest.id]),
];

export const manifestIn = (store: IDBObjectStore, id: string): Promise<CacheManifest | undefined> =>
  promisifyRequest(store.get(['manifest', id]));

export function putManifest(store: IDBObjectStore, manifest: CacheManifest): void {
  store.put(manifest, ['manifest', manifest.id]);
  for (const key of indexKeysOf(manifest)) store.put(true, key);
}

/** Removes the entry's manifest. `cleanup.ts` removes its data later. */
export function unlist(store: IDBObjectStore, id: string, manifest?: CacheManifest): void {
  store.delete(['manifest', id]);
  if (isReadable(manifest)) for (const key of indexKeysOf(manifest)) store.delete(key);
}

/** Newest first, and only those that this version can read. */
async function listed(
  store: IDBObjectStore,
  index: Index,
  value: string,
): Promise<CacheManifest[]> {
  const keys = (await promisifyRequest(store.getAllKeys(keysUnder(index, value)))) as string[][];
  const manifests = await Promise.all(keys.map(([, , id]) => manifestIn(store, id)));
  return manifests.filter(isReadable).sort((a, b) => b.createdAt - a.createdAt);
}

async function isSound(store: IDBObjectStore, manifest: CacheManifest): Promise<boolean> {
  const stored = await promisifyRequest(store.count(keysUnder('segment', manifest.id)));
  return !manifest.damaged && stored === manifest.segments.length;
}

/**
 * An entry that could not be read, or that earlier readers built, is built again if its source is
 * at hand, and else still tried.
 */
async function firstUsable(
  store: IDBObjectStore,
  manifests: readonly CacheManifest[],
  orUnread = false,
): Promise<CacheManifest | undefined> {
  for (const manifest of manifests) {
    const isDoubtful = Boolean(manifest.readFailedAt) || (await needsReadingAnew(store, manifest));
    if ((orUnread || !isDoubtful) && (await isSound(store, manifest))) return manifest;
  }
  return undefined;
}

/** The newest entry of a source that is not known to be damaged; none if there is no cache. */
export async function findEntry(index: Index, value: string): Promise<CacheManifest | undefined> {
  if (!value) return undefined;
  try {
    if (!(await hasStorage())) return undefined;
    return await withRetries(() =>
      cacheStore()('readonly', async (store) =>
        firstUsable(store, await listed(store, index, value), index !== 'fingerprint'),
      ),
    );
  } catch {
    return undefined;
  }
}

export async function changeEntry(
  id: string,
  change: (manifest: CacheManifest) => Partial<CacheManifest>,
): Promise<void> {
  await writeDurably(async (store) => {
    const manifest = checkedManifest(await manifestIn(store, id), id);
    putManifest(store, { ...manifest, ...change(manifest) });
  });
  announce();
}

/** Records that the entry is also a copy of what `url` names. */
export async function noteUrl(manifest: CacheManifest, url?: string): Promise<void> {
  if (!url || manifest.urls.includes(url)) return;
  await changeEntry(manifest.id, ({ urls }) => ({ urls: [...new Set([...urls, url])] }));
}

const contentsOf = ({ trees }: CacheManifest): string =>
  JSON.stringify(trees.map(({ points, bounds, ranges }) => [points, bounds, ranges]));

/** Earlier builds of the same source, matched by fingerprint, or else by address and points. */
async function earlierBuildsOf(
  store: IDBObjectStore,
  manifest: CacheManifest,
): Promise<CacheManifest[]> {
  const { fingerprint, urls } = manifest;
  if (fingerprint) return listed(store, 'fingerprint', fingerprint);
  const earlier = urls.length > 0 ? await listed(store, urlIndexOf(manifest), urls[0]) : [];
  return earlier.filter((own) => !own.fingerprint && contentsOf(own) === contentsOf(manifest));
}

/** In the fingerprint of a copy of a local hierarchy, this follows that of the file that was opened. */
export const COPY_MARK = '|copy:';

/** The key that held the edits of the entry's source while that was streamed. */
function sourceKeyOf({ fingerprint, urls }: CacheManifest): string | undefined {
  // A statement of the scan's coordinates is a suffix of both its fingerprint and that key.
  if (urls.length > 0) return `url:${urls[0]}${/:\{.*\}$/.exec(fingerprint)?.[0] ?? ''}`;
  return fingerprint.includes(COPY_MARK) ? `file:${fingerprint.split(COPY_MARK)[0]}` : undefined;
}

/** Moves edits to a new entry, from a damaged one or from the source that was streamed. */
async function inheritEdits(
  store: IDBObjectStore,
  manifest: CacheManifest,
  forebear?: CacheManifest,
): Promise<void> {
  const sourceKey = sourceKeyOf(manifest);
  // A viewer that still streams the source writes its next edit to this entry.
  if (sourceKey) store.put(manifest.id, ['successor', sourceKey]);
  const key = forebear ? ['edits', forebear.id] : sourceKey && ['source-edits', sourceKey];
  const record: unknown = key && (await promisifyRequest(store.get(key)));
  if (!key || !record) return;
  store.put(record, ['edits', manifest.id]);
  store.delete(key);
}

export interface Commit {
  /** The new entry; or one of the same source, if another tab finished that first. */
  readonly entry: CacheManifest;
  /** The ids of the entries that it replaces, and whose name and edits it has taken over. */
  readonly replaced: readonly string[];
}

/** `putSegments` is called only if the new entry is kept. */
async function commitIn(
  store: IDBObjectStore,
  built: CacheManifest,
  putSegments?: () => void,
): Promise<Commit> {
  const manifest = { ...built, readerRevision: READER_REVISION };
  const twins = await earlierBuildsOf(store, manifest);
  const sound = manifest.fingerprint ? await firstUsable(store, twins) : undefined;
  const urls = [...new Set([manifest, ...twins].flatMap((own) => own.urls))];
  if (!putSegments && !(await isSound(store, manifest)))
    throw new Error('stored segments have gone');
  const entry = { ...(sound ?? manifest), name: (sound ?? twins[0] ?? manifest).name, urls };
  const replaced = sound ? [] : twins;
  if (!sound) {
    putSegments?.();
    if (!manifest.layer) await inheritEdits(store, manifest, replaced.at(0));
  }
  for (const twin of replaced) {
    unlist(store, twin.id, twin);
    store.put(entry.id, ['successor', twin.id]);
  }
  putManifest(store, entry);
  return { entry, replaced: replaced.map(({ id }) => id) };
}

/** Makes an entry of segments that are already stored. */
export async function commitEntry(built: CacheManifest): Promise<Commit> {
  const commit = await writeDurably((store) => commitIn(store, built));
  announce();
  return commit;
}

export interface UnstoredEntry {
  readonly manifest: CacheManifest;
  readonly segments: readonly { readonly id: number; readonly bytes: Uint8Array<ArrayBuffer> }[];
}

/** A blob is a file of its own, which costs more than a segment of this size does inside the database. */
const INLINE_BYTES = 256 << 10;

/** Stores entries with their segments in one transaction, so that all or none of them exist. */
export async function commitWithSegments(built: readonly UnstoredEntry[]): Promise<Commit[]> {
  if (built.length === 0) return [];
  const commits = await writeDurably(async (store) => {
    const made: Commit[] = [];
    // One after another, as two of them may be copies of the same file.
    for (const { manifest, segments } of built) {
      const putSegments = (): void => {
        for (const { id, bytes } of segments) {
          const value = bytes.length > INLINE_BYTES ? new Blob([bytes]) : bytes.buffer;
          store.put(value, ['segment', manifest.id, id]);
        }
      };
      made.push(await commitIn(store, manifest, putSegments));
    }
    return made;
  });
  announce();
  return commits;
}

/**
 * Removes data that no entry owns. A tab that builds or shows an entry holds a shared lock on its
 * id, and removal takes the exclusive lock, so data never disappears from under an open tab.
 */
import { promisifyRequest } from 'idb-keyval';
import { listSpillFolders, removeSpillFolder } from '../io/browser-platform.ts';
import { announce } from './cache-changes.ts';
import { cacheStore, keysUnder, refuseNewer, writeDurably } from './cache.ts';
import { getEditRecord, idsUsedByEdits } from './edit-records.ts';
import { manifestIn, unlist } from './entries.ts';
import { ifUnlocked, withLock } from './locks.ts';

/** Records of these kinds belong to the id that follows the kind in their key. */
const OWNED_KINDS = ['segment', 'thumbnail', 'edits', 'faces', 'part', 'tiles'];
/** Owned records are kept while their id has a record of one of these kinds. */
const OWNER_KINDS = ['manifest', 'download'];

/** Without Web Locks, a build counts as abandoned once it is this old. */
const ABANDONED_MILLISECONDS = 24 * 3600_000;

/** The time, then random digits. `crypto.randomUUID` is missing on plain HTTP. */
export function newEntryId(): string {
  const words = crypto.getRandomValues(new Uint32Array(3));
  return `${Date.now().toString(36)}-${Array.from(words, (word) => word.toString(36)).join('')}`;
}

const isOld = (id: string): boolean => Date.now() - parseInt(id, 36) > ABANDONED_MILLISECONDS;

/** Each use, such as a tree, gets its own folder, as workers cache a folder's files by name. */
export const spillFolderOf = (id: string, use: number | string): string => `${id}.${use}`;

const idOfSpillFolder = (folder: string): string | undefined =>
  /^(\w+-\w+)\.\w+$/.exec(folder)?.[1];

/** Keeps every tab from removing the id's data while `work` runs. */
export const usingEntry = <T>(id: string, work: () => Promise<T>): Promise<T> =>
  withLock(`entry:${id}`, { mode: 'shared' }, work);

async function isOwned(store: IDBObjectStore, id: string): Promise<boolean> {
  const counts = OWNER_KINDS.map((kind) => promisifyRequest(store.count([kind, id])));
  return (await Promise.all(counts)).some((count) => count > 0);
}

const removeKinds = (id: string, kinds: readonly string[]): Promise<void> =>
  writeDurably(async (store) => {
    if (await isOwned(store, id)) return;
    for (const kind of kinds) store.delete(keysUnder(kind, id));
  });

/** Segments outlive their entry for as long as another entry's edits draw on them. */
async function removeUnowned(id: string): Promise<void> {
  if (await cacheStore()('readonly', (store) => isOwned(store, id))) return;
  const { uses = [] } = (await getEditRecord(['edits', id])) ?? {};
  if (uses.length > 0) await removeKinds(id, ['edits']);
  const lent = (await idsUsedByEdits()).has(id);
  await removeKinds(
    id,
    OWNED_KINDS.filter((kind) => !lent || kind !== 'segment'),
  );
  announce();
  await Promise.all(uses.map(discard));
}

/** Removes the data of an id that has no entry, unless it is in use. A failure is left to `sweep`. */
export const discard = (id: string): Promise<void> =>
  ifUnlocked(`entry:${id}`, () => removeUnowned(id)).catch(() => {});

export async function discardSpill(id: string): Promise<void> {
  const folders = (await listSpillFolders()).filter((folder) => idOfSpillFolder(folder) === id);
  await Promise.all(folders.map(removeSpillFolder));
}

/** Gives `work` a spill folder, which is safe from sweeps meanwhile and removed afterwards. */
export function withSpillFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const id = newEntryId();
  return usingEntry(id, () => work(spillFolderOf(id, 0)).finally(() => discardSpill(id)));
}

/**
 * Like `withSpillFolder`, for files that are handed to the user. Nothing tells when those have been
 * read, so after a success the folder stays until the page closes and a sweep finds it.
 */
export function spillFolderUntilUnload<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const id = newEntryId();
  return new Promise((resolve, reject) => {
    usingEntry(id, async () => {
      resolve(await work(spillFolderOf(id, 0)));
      await new Promise(() => {});
    }).catch((error: Error) => discardSpill(id).then(() => reject(error)));
  });
}

/** Keeps an entry readable until `signal` aborts, even if it is deleted meanwhile. */
export async function holdEntry(id: string, signal: AbortSignal): Promise<void> {
  await usingEntry(id, async () => {
    if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
  });
  await discard(id);
}

/** Frees the space of an entry that is no longer listed: now, or when the last viewer lets go. */
export async function releaseEntry(id: string): Promise<void> {
  announce();
  await discard(id);
  // A tab that is closed while it shows the entry does not clean up after itself.
  withLock(`entry:${id}`, {}, () => removeUnowned(id)).catch(() => {});
}

/** Deletes an entry or an unfinished download, unless a newer version wrote it. */
export async function deleteEntry(id: string): Promise<void> {
  await writeDurably(async (store) => {
    const manifest = await manifestIn(store, id);
    refuseNewer(manifest ?? (await promisifyRequest(store.get(['download', id]))));
    unlist(store, id, manifest);
    store.delete(['download', id]);
  });
  announce({ deleted: id });
  await releaseEntry(id);
}

async function idsOfKind(store: IDBObjectStore, kind: string): Promise<string[]> {
  const ids: string[] = [];
  const request = store.openKeyCursor(keysUnder(kind));
  for (let cursor = await promisifyRequest(request); cursor;) {
    const [, id] = cursor.key as string[];
    ids.push(id);
    cursor.continue([kind, id, []]);
    cursor = await promisifyRequest(request);
  }
  return ids;
}

const unownedIds = async (): Promise<string[]> =>
  cacheStore()('readonly', async (store) => {
    const [owners, used] = await Promise.all(
      [OWNER_KINDS, OWNED_KINDS].map(async (kinds) => {
        const ids = await Promise.all(kinds.map((kind) => idsOfKind(store, kind)));
        return new Set(ids.flat());
      }),
    );
    return [...used].filter((id) => !owners.has(id));
  });

/** Removes what killed tabs have left behind. Without `useCache`, IndexedDB is left alone. */
export async function sweep(useCache: boolean): Promise<void> {
  const stored = useCache ? await unownedIds().catch(() => []) : [];
  const spilled = (await listSpillFolders()).flatMap((folder) => idOfSpillFolder(folder) ?? []);
  for (const id of new Set([...stored, ...spilled])) {
    await ifUnlocked(`entry:${id}`, async (held) => {
      if (!held && !isOld(id)) return;
      await discardSpill(id);
      // The next sweep tries again.
      if (useCache) await removeUnowned(id).catch(() => {});
    });
  }
}

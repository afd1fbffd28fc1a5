/** Where edits are kept in the cache. `docs/editing.md` has the format. */
import { get, promisifyRequest } from 'idb-keyval';
import { cacheStore, keysUnder, writeDurably } from './cache.ts';
import { manifestIn, unlist } from './entries.ts';

export const EDITS_VERSION = 1;

/** Those of a cached dataset, or of a hierarchy that is streamed from its source. */
export type EditsKey = [kind: 'edits' | 'source-edits', id: string];

export interface EditRecord {
  readonly version: number;
  /** Differs with every write, and begins with the name of the page that wrote. */
  readonly stamp: string;
  /** Other datasets' ids, whose segments these edits need. */
  readonly uses: readonly string[];
  readonly steps: unknown;
  readonly tally?: { readonly points: number };
}

export const newId = (): string => crypto.getRandomValues(new BigUint64Array(2)).join('-');

let writer: string | undefined;
let writes = 0;
const stampsRead = new Map<string, string | undefined>();

const isOurs = (stamp: string): boolean => writer !== undefined && stamp.startsWith(writer);

export const getEditRecord = async (key: EditsKey): Promise<EditRecord | undefined> =>
  get(key, cacheStore());

/** Reads a record that this page may go on to replace. */
export async function openEditRecord(key: EditsKey): Promise<EditRecord | undefined> {
  const record = await getEditRecord(key);
  stampsRead.set(String(key), record?.stamp);
  return record;
}

/** Reads and writes in one transaction. */
async function rewrite(
  key: EditsKey,
  change: (stored: EditRecord | undefined, store: IDBObjectStore) => void,
): Promise<void> {
  await cacheStore()('readwrite', (store) => {
    const request = store.get(key);
    request.onsuccess = () => change(request.result, store);
    return promisifyRequest(store.transaction);
  });
}

/** Without `content`, deletes the record. Refuses to write over what another page has stored since. */
export async function putEditRecord(
  key: EditsKey,
  content?: Pick<EditRecord, 'uses' | 'steps' | 'tally'>,
): Promise<void> {
  const stamp = `${(writer ??= newId())}:${writes++}`;
  let overtaken = false;
  await rewrite(key, (stored, store) => {
    overtaken = !!stored && stored.stamp !== stampsRead.get(String(key)) && !isOurs(stored.stamp);
    if (overtaken) return;
    if (content) store.put({ version: EDITS_VERSION, stamp, ...content }, key);
    else store.delete(key);
  });
  if (overtaken) throw new Error('it has been edited in another tab; reload to see those edits');
}

/** Adds the count of the steps that this page stored last. */
export const putEditTally = (key: EditsKey, tally: EditRecord['tally']): Promise<void> =>
  rewrite(key, (stored, store) => {
    if (stored && isOurs(stored.stamp)) store.put({ ...stored, tally }, key);
  });

/** The ids whose segments must stay, with or without a manifest, because edits draw on them. */
export async function idsUsedByEdits(): Promise<Set<string>> {
  return cacheStore()('readonly', async (store) => {
    const keysOf = (kind: string): Promise<IDBValidKey[]> =>
      promisifyRequest(store.getAllKeys(keysUnder(kind)));
    const keys = [...(await keysOf('edits')), ...(await keysOf('source-edits'))] as EditsKey[];
    const used = keys.map(async (key) => {
      // The edits of a deleted entry must not keep anything, least of all that entry.
      if (key[0] === 'edits' && !(await manifestIn(store, key[1]))) return [];
      return (await promisifyRequest<EditRecord>(store.get(key))).uses ?? [];
    });
    return new Set((await Promise.all(used)).flat());
  });
}

/** Ends an entry whose edits have been applied, and lets saved scenes find the one that follows it. */
export const retireEntry = (id: string, successor: string): Promise<void> =>
  writeDurably(async (store) => {
    unlist(store, id, await manifestIn(store, id));
    store.delete(['edits', id]);
    store.put(successor, ['successor', id]);
  });

/** The id under which the dataset that had `id` is cached now. */
export async function currentIdOf(id: string): Promise<string> {
  const successor = await get<string>(['successor', id], cacheStore());
  return successor ? currentIdOf(successor) : id;
}

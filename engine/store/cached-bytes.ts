/**
 * Reads parts of cached segments. Chromium now and then loses track of a blob from IndexedDB, and
 * ends the tab that slices it. So handles are fetched once and kept, and none is ever sliced.
 */
import { ByteCache } from '../../scheduler/byte-cache.ts';
import { whenIdle } from '../io/scratch.ts';
import { getSegment } from './cache.ts';

const KEPT_HANDLES = 4096;
const WHOLE_BYTES = 256 << 10;

const handles = new ByteCache<string, Promise<Blob | undefined>>(KEPT_HANDLES);
/** A handle keeps the space of a deleted entry from being freed. */
const noteUse = whenIdle(() => handles.deleteWhere(() => true), 20_000);

/** Undefined if the cache has no such segment. */
export async function segmentHandle(id: string, segment: number): Promise<Blob | undefined> {
  const key = `${id}:${segment}`;
  noteUse();
  const handle = handles.get(key) ?? getSegment(id, segment);
  handles.set(key, handle, 1);
  let blob: unknown;
  try {
    blob = await handle;
  } finally {
    if (!(blob instanceof Blob)) handles.delete(key);
  }
  return blob instanceof Blob ? blob : undefined;
}

/** Undefined if the browser has lost the blob, or a page's policy forbids `blob:` requests. */
async function fetchPart(
  blob: Blob,
  start: number,
  length: number,
): Promise<Uint8Array | undefined> {
  const url = URL.createObjectURL(blob);
  try {
    const headers = { Range: `bytes=${start}-${start + length - 1}` };
    const response = await fetch(url, { headers });
    const bytes = new Uint8Array(await response.arrayBuffer());
    return response.status === 206 && bytes.length === length ? bytes : undefined;
  } catch {
    return undefined;
  } finally {
    URL.revokeObjectURL(url);
  }
}

export async function readPart(blob: Blob, start: number, length: number): Promise<Uint8Array> {
  const part = blob.size > WHOLE_BYTES ? await fetchPart(blob, start, length) : undefined;
  return part ?? new Uint8Array(await blob.arrayBuffer()).subarray(start, start + length);
}

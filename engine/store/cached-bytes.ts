/**
 * Reads parts of cached segments. Chromium now and then loses track of a blob from IndexedDB, and
 * ends the tab that slices it. So handles are fetched once and kept, and small blobs are not sliced.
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

export async function readPart(blob: Blob, start: number, length: number): Promise<Uint8Array> {
  if (blob.size > WHOLE_BYTES)
    return new Uint8Array(await blob.slice(start, start + length).arrayBuffer());
  return new Uint8Array(await blob.arrayBuffer()).subarray(start, start + length);
}

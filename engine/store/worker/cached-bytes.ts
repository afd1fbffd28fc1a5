/** Handles to cached segments, fetched once and kept. Read a blob only with `readPart`. */
import { ByteCache } from '../../../scheduler/byte-cache.ts';
import { whenIdle } from '../../base/scratch.ts';
import { getStoredSegment } from '../cache.ts';
import type { StoredBlob } from '../cache.ts';

const KEPT_HANDLES = 4096;
/** A copy in memory counts as one handle for each of these, so a worker keeps at most 64 MB. */
const COPIED_BYTES_PER_HANDLE = 16 << 10;

const handles = new ByteCache<string, Promise<StoredBlob | undefined>>(KEPT_HANDLES);
/** A handle keeps the space of a deleted entry from being freed. */
const noteUse = whenIdle(() => handles.deleteWhere(() => true), 20_000);

const isStoredBlob = (value: unknown): value is StoredBlob =>
  value instanceof Blob || value instanceof ArrayBuffer;

/** Undefined if the cache has no such segment. */
export async function segmentHandle(id: string, segment: number): Promise<StoredBlob | undefined> {
  const key = `${id}:${segment}`;
  noteUse();
  const handle = handles.get(key) ?? getStoredSegment(id, segment);
  handles.set(key, handle, 1);
  let stored: unknown;
  try {
    stored = await handle;
  } finally {
    if (!isStoredBlob(stored)) handles.delete(key);
  }
  if (stored instanceof ArrayBuffer) {
    handles.set(key, handle, Math.ceil(stored.byteLength / COPIED_BYTES_PER_HANDLE));
  }
  return isStoredBlob(stored) ? stored : undefined;
}

/** Makes the next read of the segment ask the cache for a new handle. */
export function forgetHandle(id: string, segment: number): void {
  handles.delete(`${id}:${segment}`);
}

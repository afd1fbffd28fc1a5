import { ScanError } from '../base/scan-error.ts';
import { whenIdle } from '../base/scratch.ts';
import type { BlobRef, ByteSource } from './byte-source.ts';

/** A read costs milliseconds, however small. So one read serves a header, or all of a small file. */
const HEADER_BYTES = 16 << 10;
const SMALL_FILE_BYTES = 512 << 10;

const PIECE_BYTES = 1 << 20;
/** Below this, setting a stream up costs more than it saves. */
const LEAST_STREAMED_BYTES = 64 << 10;

/** The buffers that streamed reads pass back and forth. */
const pieces: ArrayBuffer[] = [];
const noteUse = whenIdle(() => (pieces.length = 0));

/** Keeps readers alive: Chromium collects one that only a pending read refers to. */
const reading = new Set<ReadableStreamBYOBReader>();

/** Undefined where blobs are not streamed into the reader's own memory. */
function readerOf(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' });
  } catch {
    return undefined;
  }
}

async function fillFrom(reader: ReadableStreamBYOBReader, bytes: Uint8Array): Promise<void> {
  let piece = pieces.pop() ?? new ArrayBuffer(PIECE_BYTES);
  for (let at = 0; at < bytes.length;) {
    const { value, done } = await reader.read(new Uint8Array(piece));
    if (done) throw new Error('the data ends early');
    bytes.set(value, at);
    at += value.length;
    piece = value.buffer;
  }
  pieces.push(piece);
  noteUse();
}

/**
 * Fills the start of `into`, and returns that part. Streaming through a reused buffer takes half the
 * time of `arrayBuffer`, which touches fresh memory for every byte.
 */
export async function readBlobInto(blob: Blob, into: Uint8Array): Promise<Uint8Array> {
  const bytes = into.subarray(0, blob.size);
  const reader = blob.size >= LEAST_STREAMED_BYTES ? readerOf(blob) : undefined;
  if (reader) {
    reading.add(reader);
    await fillFrom(reader, bytes).finally(() => reading.delete(reader));
  } else {
    bytes.set(new Uint8Array(await blob.arrayBuffer()));
  }
  return bytes;
}

export function openBlob(ref: BlobRef): ByteSource {
  const { blob, name } = ref;
  const headBytes = blob.size <= SMALL_FILE_BYTES ? blob.size : HEADER_BYTES;
  let keptHead: WeakRef<Promise<ArrayBuffer>> | undefined;

  async function read(start: number, end: number, into?: Uint8Array): Promise<Uint8Array> {
    if (ref.bytes) return ref.bytes.slice(start, end);
    if (end > headBytes) {
      const piece = blob.slice(start, end);
      return into ? readBlobInto(piece, into) : new Uint8Array(await piece.arrayBuffer());
    }
    const head = keptHead?.deref() ?? blob.slice(0, headBytes).arrayBuffer();
    keptHead = new WeakRef(head);
    return new Uint8Array((await head).slice(start, end));
  }

  return {
    ref,
    name,
    size: blob.size,
    version: blob instanceof File ? String(blob.lastModified) : '',
    async read(byteOffset, byteLength, options) {
      options?.signal?.throwIfAborted();
      try {
        return await read(byteOffset, Math.min(blob.size, byteOffset + byteLength), options?.into);
      } catch {
        const reason = 'the file can no longer be read; it may have been moved or changed';
        throw new ScanError(name, reason, 'unreadable');
      }
    },
  };
}

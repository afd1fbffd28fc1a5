import type { BlobRef, ByteSource } from './byte-source.ts';
import { ScanError } from './scan-error.ts';
import { whenIdle } from './scratch.ts';

const STREAMED_PIECE_BYTES = 1 << 20;

/** The buffers that streamed reads pass back and forth. */
const pieces: ArrayBuffer[] = [];
const noteUse = whenIdle(() => (pieces.length = 0));

function ownBufferReader(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' });
  } catch {
    return undefined;
  }
}

/**
 * Fills the start of `into`, and returns that part. Streaming through a reused buffer takes less
 * than half the processor time of `arrayBuffer`, which touches fresh memory for every byte.
 */
export async function readBlobInto(blob: Blob, into: Uint8Array): Promise<Uint8Array> {
  const filled = into.subarray(0, blob.size);
  const reader = blob.size > STREAMED_PIECE_BYTES / 16 ? ownBufferReader(blob) : undefined;
  if (!reader) {
    filled.set(new Uint8Array(await blob.arrayBuffer()));
    return filled;
  }
  let piece = pieces.pop() ?? new ArrayBuffer(STREAMED_PIECE_BYTES);
  for (let at = 0; ;) {
    const { value, done } = await reader.read(new Uint8Array(piece));
    if (!value || (done && at < filled.length)) throw new Error('the data ends early');
    piece = value.buffer;
    if (done) break;
    filled.set(value, at);
    at += value.length;
  }
  pieces.push(piece);
  noteUse();
  return filled;
}

export function openBlob(ref: BlobRef): ByteSource {
  const { blob, name } = ref;
  return {
    ref,
    name,
    size: blob.size,
    version: blob instanceof File ? String(blob.lastModified) : '',
    async read(byteOffset, byteLength, options) {
      options?.signal?.throwIfAborted();
      try {
        const piece = blob.slice(byteOffset, byteOffset + byteLength);
        if (options?.into) return await readBlobInto(piece, options.into);
        return new Uint8Array(await piece.arrayBuffer());
      } catch {
        const reason = 'the file can no longer be read; it may have been moved or changed';
        throw new ScanError(name, reason, 'unreadable');
      }
    },
  };
}

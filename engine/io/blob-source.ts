import type { BlobRef, ByteSource } from './byte-source.ts';
import { ScanError } from './scan-error.ts';

/** Fills the start of `into`, and returns that part. */
export async function readBlobInto(blob: Blob, into: Uint8Array): Promise<Uint8Array> {
  const filled = into.subarray(0, blob.size);
  filled.set(new Uint8Array(await blob.arrayBuffer()));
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
        return new Uint8Array(await piece.arrayBuffer());
      } catch {
        const reason = 'the file can no longer be read; it may have been moved or changed';
        throw new ScanError(name, reason, 'unreadable');
      }
    },
  };
}

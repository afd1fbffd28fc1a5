import type { BlobRef, ByteSource } from './byte-source.ts';
import { ScanError } from './scan-error.ts';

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
        return new Uint8Array(await blob.slice(byteOffset, byteOffset + byteLength).arrayBuffer());
      } catch {
        const reason = 'the file can no longer be read; it may have been moved or changed';
        throw new ScanError(name, reason, 'unreadable');
      }
    },
  };
}

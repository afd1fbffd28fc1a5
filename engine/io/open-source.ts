import { openBlob } from './blob-source.ts';
import type { ByteSource, SourceRef } from './byte-source.ts';
import { platform } from './platform.ts';
import { ScanError } from './scan-error.ts';

export async function openSource(ref: SourceRef, signal?: AbortSignal): Promise<ByteSource> {
  signal?.throwIfAborted();
  if (ref.kind === 'blob') return openBlob(ref);
  if (ref.kind === 'path') return platform().openPath(ref);
  const response = await fetch(ref.url, { headers: ref.headers, signal });
  if (!response.ok) {
    throw new ScanError(ref.name, `the server answered ${response.status}`, 'unreadable');
  }
  return openBlob({ kind: 'blob', name: ref.name, blob: await response.blob() });
}

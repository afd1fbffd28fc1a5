/** Reads the bodies of HTTP responses, with limits, as a server can send without end. */
import { joinBytes } from '../base/join-arrays.ts';
import { ScanError } from '../base/scan-error.ts';
import type { RemoteFile, UrlRef } from './byte-source.ts';
import { requestUrl, unreadable } from './http-request.ts';
import type { Answer } from './http-request.ts';

const MAX_DOWNLOAD_BYTES = 2 ** 31;
/** Chunks are joined into a blob at this size, as a browser can page only blobs to disk. */
const BLOB_PART_BYTES = 16 << 20;

type WholeFile = RemoteFile & { readonly content: Blob };

export const tooLarge = (name: string, maxBytes: number): ScanError =>
  new ScanError(name, `the file is larger than the limit of ${maxBytes / 2 ** 20} MB`);

export function describeFile({ headers, location }: Answer, size: number): RemoteFile {
  // Servers alter the ETag of a compressed response, though the file is the same.
  const etag = (headers.get('ETag') ?? '').replace(/^W\/|-(gzip|br)(?="$)/g, '');
  const noStore = /\bno-store\b/i.test(headers.get('Cache-Control') ?? '');
  return { size, etag, modified: headers.get('Last-Modified') ?? '', location, noStore };
}

/** Undefined as soon as the body proves longer than `maxBytes`. */
export async function bytesOfAnswer(
  { body }: Answer,
  maxBytes: number,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    length += chunk.length;
    if (length > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return joinBytes(chunks);
}

export const download = (
  ref: UrlRef,
  maxBytes: number,
  signal?: AbortSignal,
): Promise<Uint8Array> =>
  requestUrl(ref, { signal }, async (answer) => {
    const bytes = await bytesOfAnswer(answer, maxBytes);
    if (!bytes) throw tooLarge(ref.name, maxBytes);
    return bytes;
  });

/** Keeps an answer that is the whole file, from a server that cannot send ranges of it. */
export async function keepFile(ref: UrlRef, answer: Answer): Promise<WholeFile> {
  const check = (size: number): void => {
    if (!(size > MAX_DOWNLOAD_BYTES)) return;
    const reason = 'the server ignores Range requests, and the file is over 2 GB';
    throw unreadable(ref, `${reason}; download it and open it from disk`);
  };
  check(Number(answer.headers.get('Content-Length')));
  const blobs: Blob[] = [];
  const loose: BlobPart[] = [];
  let size = 0;
  for await (const chunk of answer.body) {
    check((size += chunk.length));
    loose.push(chunk);
    if (size > (blobs.length + 1) * BLOB_PART_BYTES) blobs.push(new Blob(loose.splice(0)));
  }
  return { ...describeFile(answer, size), content: new Blob([...blobs, ...loose]) };
}

export const downloadFile = (ref: UrlRef, signal?: AbortSignal): Promise<WholeFile> =>
  requestUrl(ref, { signal }, (answer) => keepFile(ref, answer));

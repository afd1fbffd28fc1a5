/** A file on a server, read by ranges. */
import { joinBytes } from '../base/join-arrays.ts';
import { isAbort } from '../base/scan-error.ts';
import { openBlob } from './blob-source.ts';
import type { ByteSource, ReadOptions, RemoteFile, UrlRef } from './byte-source.ts';
import { bytesOfAnswer, describeFile, downloadFile, keepFile } from './http-download.ts';
import { RANGE_NOT_SATISFIABLE, requestUrl, unreadable } from './http-request.ts';
import type { Answer } from './http-request.ts';
import { MergedReads } from './merged-reads.ts';
import { RangeCache } from './range-cache.ts';

/** The first request: enough for most headers with their records, and for most metadata files. */
const PROBE_BYTES = 64 << 10;
/** A read this short is of a header or a length, so the bytes after it are fetched too. */
const TINY_READ_BYTES = 64;
const READ_AHEAD_BYTES = 16 << 10;
const PARTIAL_CONTENT = 206;

interface Probe {
  readonly remote: RemoteFile;
  readonly head?: Uint8Array;
}

/** NaN for what the server leaves out or CORS hides. */
function contentRangeOf({ headers }: Answer): { first: number; size: number } {
  const match = /^bytes (\d+)-\d+\/(\d+)?/i.exec(headers.get('Content-Range') ?? '');
  return { first: Number(match?.[1]), size: Number(match?.[2]) };
}

const contentLengthOf = ({ headers }: Answer): number =>
  Number(headers.get('Content-Length') ?? NaN);

/** Content-Length is never hidden. The range keeps the server from stating a compressed length. */
function askSize(ref: UrlRef, signal?: AbortSignal): Promise<number> {
  const ask = (method: 'GET' | 'HEAD'): Promise<number> =>
    requestUrl(ref, { method, range: '0-', signal }, async (answer) => contentLengthOf(answer));
  // A signed link is often good for GET alone.
  return ask('HEAD').catch(() => ask('GET'));
}

/** Undefined for a file stored with gzip, whose ranges count packed bytes and so are of no use. */
async function probeOfAnswer(ref: UrlRef, answer: Answer): Promise<Probe | undefined> {
  if (answer.status === RANGE_NOT_SATISFIABLE) return { remote: describeFile(answer, 0) };
  if (answer.status !== PARTIAL_CONTENT) return { remote: await keepFile(ref, answer) };
  if ((answer.headers.get('Content-Encoding') ?? 'identity') !== 'identity') return undefined;
  const head = await bytesOfAnswer(answer, PROBE_BYTES);
  // CORS may hide Content-Encoding, but a mismatch of the two lengths reveals it.
  if (!head || head.length !== (contentLengthOf(answer) || head.length)) return undefined;
  const size = contentRangeOf(answer).size || (head.length < PROBE_BYTES ? head.length : NaN);
  const content = size === head.length ? new Blob([head]) : undefined;
  return { remote: { ...describeFile(answer, size), content }, head };
}

async function probe(ref: UrlRef, signal?: AbortSignal): Promise<Probe> {
  const request = { range: `0-${PROBE_BYTES - 1}`, orWhole: true, signal };
  const found = await requestUrl(ref, request, (answer) => probeOfAnswer(ref, answer));
  if (found && Number.isSafeInteger(found.remote.size)) return found;
  const size = found ? await askSize(ref, signal) : NaN;
  if (found && size >= PROBE_BYTES) return { ...found, remote: { ...found.remote, size } };
  return { remote: await downloadFile(ref, signal) };
}

class UrlSource implements ByteSource {
  readonly ref: UrlRef;
  readonly name: string;
  readonly size: number;
  readonly version: string;
  readonly #remote: RemoteFile;
  readonly #head: Uint8Array;
  #ahead: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array() };
  readonly #reads = new MergedReads((start, end, signal) => this.#fetchRun(start, end, signal));
  readonly #kept: Promise<RangeCache | undefined>;
  /** Where the last request was redirected to. */
  #location?: string;
  /** The whole file, once ranges have proved of no use. */
  #content: Promise<Blob> | undefined;

  constructor(ref: UrlRef, { remote, head }: Probe) {
    this.ref = { ...ref, remote };
    this.name = ref.name;
    this.size = remote.size;
    this.version = remote.etag || remote.modified;
    this.#remote = remote;
    this.#location = remote.location;
    this.#kept = RangeCache.open(this.ref);
    this.#head = head ?? new Uint8Array();
    this.#content = remote.content && Promise.resolve(remote.content);
  }

  keepingRanges(): UrlSource {
    return new UrlSource(
      { ...this.ref, keepsRanges: true },
      { remote: this.#remote, head: this.#head },
    );
  }

  async read(start: number, byteLength: number, options?: ReadOptions): Promise<Uint8Array> {
    options?.signal?.throwIfAborted();
    const end = Math.min(start + byteLength, this.size);
    if (!(end > start)) return new Uint8Array();
    if (end <= this.#head.length) return this.#head.slice(start, end);
    if (this.#remote.content) return this.#readContent(start, end, options?.signal);
    const [from, to] = [start - this.#ahead.start, end - this.#ahead.start];
    if (from >= 0 && to <= this.#ahead.bytes.length) return this.#ahead.bytes.slice(from, to);
    if (end - start > TINY_READ_BYTES) return this.#readRange(start, end, options?.signal);
    const aheadEnd = Math.min(start + READ_AHEAD_BYTES, this.size);
    const bytes = await this.#readRange(start, aheadEnd, options?.signal);
    this.#ahead = { start, bytes };
    return bytes.slice(0, end - start);
  }

  async #readRange(start: number, end: number, signal?: AbortSignal): Promise<Uint8Array> {
    const kept = await (await this.#kept)?.find(start, end);
    return kept ?? this.#reads.read(start, end, signal);
  }

  /** If-Match would do this on the server, at the price of a CORS preflight. */
  #checkUnchanged(now: RemoteFile): void {
    const before = this.#remote;
    const differs = (key: 'etag' | 'modified'): boolean =>
      now[key] !== '' && before[key] !== '' && now[key] !== before[key];
    const resized = !Number.isNaN(now.size) && now.size !== before.size;
    if (resized || differs(now.etag && before.etag ? 'etag' : 'modified')) {
      throw unreadable(this.ref, 'the file changed on the server while it was read; open it again');
    }
  }

  /** Undefined if the server answers with the whole file. It may also send less than was asked. */
  async #bytesOfRange(answer: Answer, start: number, end: number): Promise<Uint8Array | undefined> {
    const { first, size } = contentRangeOf(answer);
    this.#checkUnchanged(describeFile(answer, answer.status === RANGE_NOT_SATISFIABLE ? 0 : size));
    if (answer.status !== PARTIAL_CONTENT) return undefined;
    const bytes = await bytesOfAnswer(answer, end - start);
    if (!bytes?.length || (!Number.isNaN(first) && first !== start)) {
      throw unreadable(this.ref, 'the server answered a Range request with the wrong bytes');
    }
    this.#location = answer.location;
    // Only bytes that came with the file's own ETag are known to be of this version.
    if (answer.headers.has('ETag')) (await this.#kept)?.keep(start, bytes);
    return bytes;
  }

  async #fetchRun(start: number, end: number, signal: AbortSignal): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let at = start; at < end; at += parts.at(-1)!.length) {
      const request = { range: `${at}-${end - 1}`, location: this.#location, signal };
      const part = this.#content
        ? undefined
        : await requestUrl(this.ref, request, (answer) => this.#bytesOfRange(answer, at, end));
      if (!part) return this.#readContent(start, end, signal);
      parts.push(part);
    }
    return parts.length === 1 ? parts[0] : joinBytes(parts);
  }

  async #download(signal?: AbortSignal): Promise<Blob> {
    try {
      const file = await downloadFile(this.ref, signal);
      this.#checkUnchanged(file);
      return file.content;
    } catch (error) {
      this.#content = undefined;
      throw error;
    }
  }

  async #readContent(start: number, end: number, signal?: AbortSignal): Promise<Uint8Array> {
    try {
      const blob = await (this.#content ??= this.#download(signal));
      return openBlob({ kind: 'blob', name: this.name, blob }).read(start, end - start, { signal });
    } catch (error) {
      // The read that started the download was cancelled, but this one was not.
      if (isAbort(error) && !signal?.aborted) return this.#readContent(start, end, signal);
      throw error;
    }
  }
}

/** The same file, with its ranges kept in the browser if it is on a server. */
export const keepingRanges = (source: ByteSource): ByteSource =>
  source instanceof UrlSource ? source.keepingRanges() : source;

/** Reads merge only within one source, so each opened reference reuses its source. */
const sources = new WeakMap<UrlRef, UrlSource>();

export async function openUrl(ref: UrlRef, signal?: AbortSignal): Promise<ByteSource> {
  const { remote } = ref;
  const source =
    sources.get(ref) ?? new UrlSource(ref, remote ? { remote } : await probe(ref, signal));
  sources.set(remote ? ref : source.ref, source);
  return source;
}

/**
 * Keeps the ranges of a streamed file in the browser's Cache Storage, under its address and ETag.
 * The HTTP cache is of no use for this: Chromium lets only one range of a file through it at a time.
 */
import type { UrlRef } from './byte-source.ts';

/** The number is the version of this store's layout: one cache a file, and one entry a range. */
const NAME_PREFIX = 'stillpoint-ranges-1:';
/** An entry's key must be an address. This one is never requested. */
const KEY_PREFIX = 'https://ranges.invalid/';

const KEPT_FILES = 16;
const KEPT_BYTES_PER_FILE = 128 << 20;
/** Ranges are kept only while the site uses less than this share of its quota, so builds keep room. */
const QUOTA_SHARE = 0.5;
/** Other workers add to the same cache, so it is listed again after writing this much. */
const RELIST_BYTES = 8 << 20;

type Span = readonly [start: number, end: number];

const keyOf = (span: Span): string => KEY_PREFIX + span.join('-');

const spanOf = ({ url }: Request): Span =>
  url.slice(KEY_PREFIX.length).split('-').map(Number) as unknown as Span;

/** A digest, so that no token or header is written down. */
async function nameOf({ url, headers, remote }: UrlRef): Promise<string> {
  const identity = JSON.stringify([url, headers, remote!.etag, remote!.size]);
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(identity));
  return NAME_PREFIX + new BigUint64Array(digest).join('-');
}

/** Every failure counts as a miss, as the server still has the bytes. */
export class RangeCache {
  readonly #name: string;
  #cache?: Promise<Cache>;
  #spans: Span[] = [];
  #bytesSinceListing = Infinity;
  #hasRoom = true;

  private constructor(name: string) {
    this.#name = name;
  }

  /** Undefined if the file's ranges may not be kept, or there is nowhere to keep them. */
  static async open(ref: UrlRef): Promise<RangeCache | undefined> {
    const { keepsRanges, remote } = ref;
    if (!keepsRanges || !remote?.etag || remote.noStore || remote.content) return undefined;
    try {
      const opened = new RangeCache(await nameOf(ref));
      if (await caches.has(opened.#name)) await opened.#list();
      return opened;
    } catch {
      return undefined;
    }
  }

  /** Undefined at once for bytes that were never kept, so that their reads can still be merged. */
  find(start: number, end: number): Promise<Uint8Array | undefined> | undefined {
    const span = this.#spans.find(([from, to]) => from <= start && end <= to);
    return span && this.#read(span, start, end).catch(() => undefined);
  }

  /** `bytes` are copied at once. They must have been checked against the file's ETag. */
  keep(start: number, bytes: Uint8Array): void {
    if (!this.#hasRoom) return;
    const response = new Response(bytes as Uint8Array<ArrayBuffer>);
    this.#write([start, start + bytes.length], response).catch(() => (this.#hasRoom = false));
  }

  async #read(span: Span, start: number, end: number): Promise<Uint8Array | undefined> {
    const [from, to] = span;
    const blob = await (await (await this.#cache)?.match(keyOf(span)))?.blob();
    if (blob?.size !== to - from) return undefined;
    return new Uint8Array(await blob.slice(start - from, end - from).arrayBuffer());
  }

  async #write(span: Span, response: Response): Promise<void> {
    this.#bytesSinceListing += span[1] - span[0];
    if (this.#bytesSinceListing > RELIST_BYTES) {
      this.#bytesSinceListing = 0;
      await this.#list();
      await this.#makeRoom();
    }
    if (!this.#hasRoom) return;
    await (await this.#cache)!.put(keyOf(span), response);
    this.#spans.push(span);
  }

  async #list(): Promise<void> {
    const cache = await (this.#cache ??= caches.open(this.#name));
    this.#spans = (await cache.keys()).map(spanOf);
  }

  /** Caches are listed in the order they were made, so the files that were first seen longest ago go. */
  async #makeRoom(): Promise<void> {
    const names = (await caches.keys()).filter((name) => name.startsWith(NAME_PREFIX));
    await Promise.all(names.slice(0, -KEPT_FILES).map((name) => caches.delete(name)));
    const { usage = 0, quota = Infinity } = await navigator.storage.estimate();
    const kept = this.#spans.reduce((sum, [from, to]) => sum + to - from, 0);
    this.#hasRoom = kept < KEPT_BYTES_PER_FILE && usage < QUOTA_SHARE * quota;
  }
}

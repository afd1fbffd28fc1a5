/** One HTTP request, with its retries, its stall timeout and a message for each kind of failure. */
import { whileIdle } from '../../scheduler/idle-tasks.ts';
import { pause } from '../../scheduler/pause.ts';
import { ScanError } from '../base/scan-error.ts';
import type { UrlRef } from './byte-source.ts';
import type { Outage } from './outages.ts';
import { decoded } from './url-names.ts';

export const HTTP_TIMING = {
  attempts: 4,
  /** Doubles with each attempt. */
  backoffMilliseconds: 250,
  /** How long a server may send nothing. A slow answer that keeps coming is never cut off. */
  stallMilliseconds: 20_000,
  /** How long each attempt at a file that may well be missing takes at most. */
  optionalFileMilliseconds: 4000,
};

const LONGEST_RETRY_AFTER_SECONDS = 10;
const MAX_REDIRECTS = 10;
const SMALL_FILE_BYTES = 32 << 20;
export const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
export const RANGE_NOT_SATISFIABLE = 416;

export interface HttpRequest {
  readonly method?: 'GET' | 'HEAD';
  /** Such as `0-99`. */
  readonly range?: string;
  /** Accept the whole file if the browser fails the request for the range. */
  readonly orWhole?: boolean;
  /** Where an earlier request was redirected to. It is asked directly, and only once. */
  readonly location?: string;
  readonly signal?: AbortSignal;
}

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  /** Where the request was redirected to, if it was. */
  readonly location?: string;
  /** Whatever is left unread is cancelled. */
  readonly body: AsyncIterable<Uint8Array<ArrayBuffer>>;
}

/** A failure that is worth another attempt. It has no message if no response came at all. */
class RetryableFailure extends Error {
  retryAfterSeconds = 0;
  outage: Outage = 'unreachable';
}

const inBrowser = (): boolean => typeof location !== 'undefined';

export const unreadable = (ref: UrlRef, reason: string): ScanError =>
  new ScanError(ref.name, reason, 'unreadable');

function reasonOfStatus(status: number): string {
  if (status === 401)
    return 'the server asks for credentials (401); give a header or a signed link';
  if (status === 403) {
    return 'the server refuses access (403); the file may be private or missing, or its link may have expired';
  }
  if (status === 404 || status === 410) {
    return `the file was not found on the server (${status}); check the address`;
  }
  return `the server answered with error ${status}`;
}

/** `fetch` refuses a name and password in the address, so they become the header they stand for. */
function targetOf(ref: UrlRef): { url: URL; headers: Headers } {
  const url = URL.canParse(ref.url) ? new URL(ref.url) : undefined;
  if (!url) throw unreadable(ref, 'this is not a valid address');
  try {
    const headers = new Headers(ref.headers);
    if (url.username && !headers.has('Authorization')) {
      const login = `${decoded(url.username)}:${decoded(url.password)}`;
      const bytes = new TextEncoder().encode(login);
      headers.set('Authorization', `Basic ${btoa(String.fromCharCode(...bytes))}`);
    }
    url.username = url.password = '';
    return { url, headers };
  } catch {
    throw unreadable(ref, 'a request header has a name or a value that HTTP does not allow');
  }
}

/** Follows redirects itself when `fetch` would carry the user's headers to another origin. */
export async function send(ref: UrlRef, request: HttpRequest): Promise<Response> {
  const { method, range, signal } = request;
  const target = targetOf(ref);
  const guarded = [...target.headers.keys()].some((name) => name !== 'authorization');
  const redirect = guarded ? 'manual' : 'follow';
  // Chromium's cache lets only one range of a file through at a time.
  const cache = range ? 'no-store' : 'no-cache';
  for (let url = new URL(request.location ?? target.url), hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const headers = new Headers(url.origin === target.url.origin ? target.headers : {});
    if (range) headers.set('Range', `bytes=${range}`);
    const response = await fetch(url, { method, headers, signal, redirect, cache });
    if (response.type === 'opaqueredirect') {
      const reason = 'the server redirects, and the request headers could reach another server';
      throw unreadable(ref, `${reason}; use the address that it redirects to`);
    }
    const next = REDIRECT_STATUSES.includes(response.status) && response.headers.get('Location');
    if (!next) return response;
    await response.body?.cancel();
    url = new URL(next, url);
  }
  throw unreadable(ref, 'the server redirects without end');
}

/**
 * Chromium fails a range of a file that is stored with gzip, and does not say why. As the cause
 * could also be a passing one, a large file is taken whole only as the last resort.
 */
async function sendOrWhole(ref: UrlRef, request: HttpRequest, isLast: boolean): Promise<Response> {
  try {
    return await send(ref, request);
  } catch (error) {
    if (error instanceof ScanError || !request.orWhole || !inBrowser()) throw error;
    const whole = await send(ref, { signal: request.signal });
    if (isLast || Number(whole.headers.get('Content-Length')) <= SMALL_FILE_BYTES) return whole;
    throw error;
  }
}

async function* chunksOf(response: Response, onChunk: () => void): Answer['body'] {
  for (const reader = response.body?.getReader(); reader; onChunk()) {
    const { value } = await reader.read().catch(() => {
      throw new RetryableFailure('the connection broke before the answer was complete');
    });
    if (!value) return;
    yield value;
  }
}

async function attempt<T>(
  ref: UrlRef,
  request: HttpRequest,
  consume: (answer: Answer) => Promise<T>,
  isLast: boolean,
): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  let timer = setTimeout(abort, HTTP_TIMING.stallMilliseconds);
  const keepWaiting = (): void => {
    clearTimeout(timer);
    timer = setTimeout(abort, HTTP_TIMING.stallMilliseconds);
  };
  request.signal?.addEventListener('abort', abort);
  try {
    const response = await sendOrWhole(
      ref,
      { ...request, signal: controller.signal },
      isLast,
    ).catch((cause) => {
      throw cause instanceof ScanError ? cause : new RetryableFailure('', { cause });
    });
    const { status, headers } = response;
    if (PASSING_STATUSES.includes(status)) {
      const retryAfterSeconds = Number(headers.get('Retry-After')) || 0;
      throw Object.assign(new RetryableFailure(reasonOfStatus(status)), {
        retryAfterSeconds,
        outage: 'busy',
      });
    }
    const pastTheEnd = request.range && status === RANGE_NOT_SATISFIABLE;
    if (!response.ok && !pastTheEnd) throw unreadable(ref, reasonOfStatus(status));
    keepWaiting();
    const asked = targetOf(ref).url.href.replace(/#.*/s, '');
    const location = response.url === asked ? undefined : response.url || undefined;
    return await consume({ status, headers, location, body: chunksOf(response, keepWaiting) });
  } catch (error) {
    request.signal?.throwIfAborted();
    if (!controller.signal.aborted) throw error;
    throw Object.assign(new RetryableFailure('the server stopped sending'), { outage: 'stalled' });
  } finally {
    clearTimeout(timer);
    request.signal?.removeEventListener('abort', abort);
    abort();
  }
}

/** A browser reports a CORS refusal like a dead server. A no-cors request tells them apart. */
export async function isRefusedByCors(ref: UrlRef, signal: AbortSignal): Promise<boolean> {
  const { url } = targetOf(ref);
  if (!inBrowser() || url.origin === location.origin) return false;
  const opaque = fetch(url, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', signal });
  return Boolean(await opaque.catch(() => false));
}

async function reasonForNoResponse(ref: UrlRef, { cause }: RetryableFailure): Promise<string> {
  const { url } = targetOf(ref);
  if (inBrowser() && url.origin !== location.origin) {
    if (await isRefusedByCors(ref, AbortSignal.timeout(HTTP_TIMING.stallMilliseconds))) {
      const needed = `Access-Control-Allow-Origin${ref.headers ? ' and -Headers' : ''}`;
      return `the server does not let this page read the file (CORS); it must send ${needed}, or you can download the file and drop it here`;
    }
    if (location.protocol === 'https:' && url.protocol === 'http:') {
      return 'a page on HTTPS may not read from plain HTTP; use an https address';
    }
  }
  const code = (cause as { cause?: { code?: string } } | undefined)?.cause?.code;
  return `the server cannot be reached${code ? ` (${code})` : ''}; check the address and the network`;
}

/** `consume` gets a successful answer, or a 416 to a range. It runs again if the body breaks off. */
export async function requestUrl<T>(
  ref: UrlRef,
  request: HttpRequest,
  consume: (answer: Answer) => Promise<T>,
): Promise<T> {
  if (request.location) {
    try {
      request.signal?.throwIfAborted();
      return await whileIdle(request.signal, attempt(ref, request, consume, false));
    } catch {
      // A signed link may have expired, and the address itself then leads to a new one.
      return requestUrl(ref, { ...request, location: undefined }, consume);
    }
  }
  for (let made = 1; ; made++) {
    request.signal?.throwIfAborted();
    const isLast = made >= HTTP_TIMING.attempts;
    try {
      return await whileIdle(request.signal, attempt(ref, request, consume, isLast));
    } catch (error) {
      if (!(error instanceof RetryableFailure)) throw error;
      if (isLast) {
        const repeated = `${error.message}, on each of ${made} attempts; try again later`;
        const reason = error.message ? repeated : await reasonForNoResponse(ref, error);
        throw Object.assign(unreadable(ref, reason), { outage: error.outage });
      }
      // Jitter keeps the requests that failed together from coming back together.
      const backoff =
        HTTP_TIMING.backoffMilliseconds * 2 ** (made - 1) * (0.75 + Math.random() / 2);
      const asked = 1000 * Math.min(error.retryAfterSeconds, LONGEST_RETRY_AFTER_SECONDS);
      await pause(Math.max(backoff, asked), request.signal);
    }
  }
}

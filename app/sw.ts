/**
 * The service worker. It answers for the app's own files and for nothing else, so scans, range
 * requests and other pages on the origin go to the network untouched.
 *
 * Each build has a cache of its own. A new worker never skips waiting, so an open tab keeps the
 * files of its version; yet a reload gets the new version, as the page comes from the network first.
 */
import { KEEP_PARSERS, PARSER_MARK } from './parser-chunks.ts';

interface ExtendableEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface InstallEvent extends ExtendableEvent {
  addRoutes?(routes: { condition: object; source: string }[]): Promise<void>;
}

interface MessageEvent extends ExtendableEvent {
  readonly data: unknown;
}

interface FetchEvent extends ExtendableEvent {
  readonly request: Request;
  respondWith(response: Promise<Response>): void;
}

/** TypeScript cannot have its library for workers and the one for pages in one program. */
declare const self: {
  /** The build replaces this with the list of the app's files. */
  readonly __WB_MANIFEST: { url: string; revision: string | null }[];
  readonly registration: { scope: string };
  readonly clients: { claim(): Promise<void> };
  addEventListener(type: 'install', listener: (event: InstallEvent) => void): void;
  addEventListener(type: 'activate', listener: (event: ExtendableEvent) => void): void;
  addEventListener(type: 'message', listener: (event: MessageEvent) => void): void;
  addEventListener(type: 'fetch', listener: (event: FetchEvent) => void): void;
};

const NETWORK_TIMEOUT_MILLISECONDS = 3000;

const BUILT = self.__WB_MANIFEST;
const SCOPE = self.registration.scope;
const PAGE = `${SCOPE}index.html`;
/** These have a hash of their content in their name. */
const ASSETS = `${SCOPE}assets/`;
const MANUAL = `${SCOPE}manual/`;
const FILES = new Set(BUILT.map(({ url }) => new URL(url, SCOPE).href));

const CACHE_PREFIX = `stillpoint-app ${SCOPE} `;
const buildHash = [...JSON.stringify(BUILT)].reduce(
  (hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x01000193) >>> 0,
  0x811c9dc5,
);
const CACHE_NAME = CACHE_PREFIX + buildHash.toString(36);

/** A page may be kept only if this build has every script and style that it starts with. */
async function isOwnPage(response: Response): Promise<boolean> {
  const text = response.ok ? await response.clone().text() : '';
  const assets = [...text.matchAll(/"\.\/(assets\/[^"]+)"/g)].map(([, path]) => SCOPE + path);
  return assets.length > 0 && assets.every((url) => FILES.has(url));
}

async function isSound(url: string, response: Response): Promise<boolean> {
  if (url === PAGE) return isOwnPage(response);
  // Some hosts answer for a missing file with their front page.
  if (!response.headers.get('Content-Type')?.startsWith('text/html')) return response.ok;
  return url.endsWith('.html') && (await response.clone().text()).includes(' data-manual>');
}

/** A copy forgets that it was redirected to, which would make it unfit to answer a navigation. */
const keep = async (url: string, response: Response): Promise<void> =>
  (await caches.open(CACHE_NAME)).put(url, new Response(response.body, response));

async function download(url: string): Promise<void> {
  const hashed = url.startsWith(ASSETS);
  const known = hashed ? await caches.match(url, { ignoreVary: true }) : undefined;
  const response = known ?? (await fetch(url, { cache: hashed ? 'default' : 'no-cache' }));
  if (!(await isSound(url, response))) throw new Error(`${url} is missing, or of another version`);
  await keep(url, response);
}

const isParser = (url: string): boolean =>
  url.startsWith(ASSETS) && url.includes(PARSER_MARK, ASSETS.length);

/** A cache has this entry once a model or a drawing has been opened. Later versions inherit it. */
const WANTS_PARSERS = `${SCOPE}${KEEP_PARSERS}`;

async function keepParsers(): Promise<void> {
  await keep(WANTS_PARSERS, new Response(''));
  const cache = await caches.open(CACHE_NAME);
  const fetchIfMissing = async (url: string): Promise<unknown> =>
    (await cache.match(url, { ignoreVary: true })) ?? download(url);
  await Promise.all([...FILES].filter(isParser).map(fetchIfMissing));
}

async function downloadApp(): Promise<void> {
  await Promise.all([...FILES].filter((url) => !isParser(url)).map(download));
  if (await caches.match(WANTS_PARSERS)) await keepParsers();
}

/** Where the browser can, requests for scans do not even wake this worker. */
async function addStaticRoutes(event: InstallEvent): Promise<void> {
  const own = BUILT.map(({ url }) => url).filter((url) => !url.startsWith('assets/'));
  const conditions = [
    { requestMode: 'navigate' },
    ...['assets/*', ...own].map((path) => ({ urlPattern: `./${path}` })),
  ];
  await event.addRoutes?.([
    ...conditions.map((condition) => ({ condition, source: 'fetch-event' })),
    { condition: { requestMethod: 'GET' }, source: 'network' },
  ]);
}

async function dropOtherVersions(): Promise<void> {
  const names = await caches.keys();
  // Caches are listed by age, and a later one belongs to a worker that is being installed.
  const earlier = names.slice(0, Math.max(0, names.indexOf(CACHE_NAME)));
  const others = earlier.filter((name) => name.startsWith(CACHE_PREFIX));
  await Promise.all(others.map((name) => caches.delete(name)));
}

const stored = (url: string): Promise<Response | undefined> =>
  caches.match(url, { cacheName: CACHE_NAME, ignoreVary: true }).catch(() => undefined);

async function fetchPage(event: FetchEvent): Promise<Response> {
  const response = await fetch(new Request(event.request, { cache: 'no-cache' }));
  // A published site changes its page, and nothing else, when it is published again.
  if (await isOwnPage(response)) event.waitUntil(keep(PAGE, response.clone()).catch(() => {}));
  return response;
}

async function pageFor(event: FetchEvent): Promise<Response> {
  const fresh = fetchPage(event);
  const timeout = new Promise<undefined>((end) => setTimeout(end, NETWORK_TIMEOUT_MILLISECONDS));
  const response = await Promise.race([fresh.catch(() => undefined), timeout]);
  return response && response.status < 500 ? response : ((await stored(PAGE)) ?? fresh);
}

/** A tab may already run the next version, whose files are in the next worker's cache. */
async function fileFor(request: Request, url: string): Promise<Response> {
  const inAnyVersion = (): Promise<Response | undefined> =>
    caches.match(url, { ignoreVary: true }).catch(() => undefined);
  const known = await (url.startsWith(ASSETS) ? inAnyVersion() : stored(url));
  return known ?? fetch(request);
}

self.addEventListener('install', (event) => {
  event.waitUntil(Promise.all([addStaticRoutes(event).catch(() => {}), downloadApp()]));
});

self.addEventListener('activate', (event) => {
  event.waitUntil(Promise.all([dropOtherVersions(), self.clients.claim()]));
});

self.addEventListener('message', (event) => {
  if (event.data === KEEP_PARSERS) event.waitUntil(keepParsers().catch(() => {}));
});

self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.method !== 'GET' || request.headers.has('Range')) return;
  const url = request.url.replace(/[?#].*/, '');
  if (request.mode === 'navigate') {
    if (url === SCOPE || url === PAGE) event.respondWith(pageFor(event));
    const file = url === MANUAL ? `${MANUAL}index.html` : url;
    if (file.startsWith(MANUAL) && FILES.has(file)) event.respondWith(fileFor(request, file));
  } else if (url !== PAGE && (FILES.has(url) || url.startsWith(ASSETS))) {
    event.respondWith(fileFor(request, url));
  }
});

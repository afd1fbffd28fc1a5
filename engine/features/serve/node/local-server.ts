/** Serves a fixed table of files to this machine alone. No request is ever turned into a path. */
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { pipeline } from 'node:stream';

export interface Site {
  /** The text of the page at `/`. */
  readonly index: string;
  /** The program's own files, by their paths in the site. */
  readonly page: ReadonlyMap<string, string>;
  /** The user's files. They are sent as bytes, so that none can run as a page. */
  readonly scans: ReadonlyMap<string, string>;
}

export interface LocalServer {
  readonly url: string;
  /** Stops listening, and ends every open connection. */
  close(): void;
}

const LOOPBACK = '127.0.0.1';
const BYTES = 'application/octet-stream';
const TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.jpg': 'image/jpeg',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.md': 'text/plain; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
  '.webp': 'image/webp',
};

/** Another site can point its own name at this machine, but the browser then sends that name. */
const isLocalHost = (host = ''): boolean => /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(host);

/** The first and last byte of a single range. Undefined asks for the whole file. */
function rangeOf(header: string | undefined, size: number): [number, number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (first) return [Number(first), Math.min(last ? Number(last) : Infinity, size - 1)];
  return last ? [Math.max(0, size - Number(last)), size - 1] : undefined;
}

function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  path: string,
  type: string,
): void {
  const { size, mtime, mtimeMs } = statSync(path);
  const etag = `"${size}-${mtimeMs}"`;
  response.setHeader('Content-Type', type).setHeader('Accept-Ranges', 'bytes');
  response.setHeader('ETag', etag).setHeader('Last-Modified', mtime.toUTCString());
  const unchanged = (request.headers['if-range'] ?? etag) === etag;
  const range = unchanged ? rangeOf(request.headers.range, size) : undefined;
  const [start, end] = range ?? [0, size - 1];
  if (range && start > end) {
    return void response.writeHead(416, { 'Content-Range': `bytes */${size}` }).end();
  }
  if (range) response.setHeader('Content-Range', `bytes ${start}-${end}/${size}`);
  response.writeHead(range ? 206 : 200, { 'Content-Length': end - start + 1 });
  if (request.method === 'HEAD' || size === 0) return void response.end();
  pipeline(createReadStream(path, { start, end }), response, () => {});
}

function answer(site: Site, request: IncomingMessage, response: ServerResponse): void {
  const refuse = (status: number, reason: string): void =>
    void response.writeHead(status, { 'Content-Type': 'text/plain' }).end(`${reason}\n`);
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
  response.setHeader('Cache-Control', 'no-store');
  if (!isLocalHost(request.headers.host)) return refuse(403, 'Use 127.0.0.1 or localhost.');
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return refuse(405, 'Only GET and HEAD.');
  try {
    const name = decodeURIComponent(request.url!.replace(/\?.*/s, '')).slice(1);
    if (name === '' || name === 'index.html') {
      response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(site.index);
      return;
    }
    const [own, scan] = [site.page.get(name), site.scans.get(name)];
    if (own) return sendFile(request, response, own, TYPES[extname(name)] ?? BYTES);
    if (scan) return sendFile(request, response, scan, BYTES);
  } catch {
    // The address is malformed, or the file has gone.
  }
  refuse(404, 'Not found.');
}

/** Port 0 takes any that is free. */
export async function serveSite(site: Site, port: number): Promise<LocalServer> {
  const server = createServer((request, response) => answer(site, request, response));
  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(port, LOOPBACK, resolve),
  );
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

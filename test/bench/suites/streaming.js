/** An archive on a server that answers after 50 ms: directly, behind a redirect, and a second time. */
import { createServer, request } from 'node:http';
import { basename } from 'node:path';
import { serveFolder } from '../../support/file-server.js';
import { label } from '../bench.js';
import { VIEWPORT, withBrowser } from '../in-browser.js';

const LATENCY_MILLISECONDS = 50;

/** Passes requests on to `origin` after the latency. A path under /moved/ is redirected. */
async function delaying(origin) {
  const counts = { requests: 0, redirects: 0 };
  const server = createServer(({ url, method, headers }, response) => {
    counts.requests++;
    setTimeout(() => {
      if (url.startsWith('/moved/')) {
        counts.redirects++;
        const Location = url.slice('/moved'.length);
        return response.writeHead(302, { Location, 'Access-Control-Allow-Origin': '*' }).end();
      }
      const passOn = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      request(new URL(url, origin), { method, headers }, passOn)
        .on('error', () => response.destroy())
        .end();
    }, LATENCY_MILLISECONDS);
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/`, counts, close };
}

export default async function (bench) {
  const points = bench.small ? bench.sizes.medium : bench.sizes.tiny;
  const file = basename(await bench.archive(points));
  const files = await serveFolder(bench.folder);
  const server = await delaying(files.url);
  async function visit(browser, path) {
    const page = await browser.bare({}, bench.small ? { width: 320, height: 180 } : VIEWPORT);
    Object.assign(server.counts, { requests: 0, redirects: 0 });
    const times = await page.evaluate(async (url) => {
      const start = performance.now();
      await window.stillpoint.open(url);
      const firstPicture = (performance.now() - start) / 1000;
      await window.stillpoint.settled();
      return { firstPicture, seconds: (performance.now() - start) / 1000 };
    }, server.url + path);
    await page.close();
    return { ...times, ...server.counts };
  }
  try {
    await withBrowser(async (browser) => {
      const name = `${label(points)} at ${LATENCY_MILLISECONDS} ms`;
      // The browser compiles the shaders once, which is not to be counted against any one visit.
      await visit(browser, `${file}?warm-up`);
      const first = await visit(browser, file);
      bench.report(`${name}, open to settled`, first.seconds, { unit: ' s', detail: first });
      const moved = await visit(browser, `moved/${file}`);
      bench.report(`${name}, redirects followed`, moved.redirects, { most: 1, detail: moved });
      const again = await visit(browser, file);
      bench.report(`${name}, requests of a second visit`, again.requests / first.requests, {
        unit: 'x',
        most: 0.1,
        detail: again,
      });
    });
  } finally {
    server.close();
    await files.close();
  }
}

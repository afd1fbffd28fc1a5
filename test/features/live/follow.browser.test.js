/** Following a live source from the page. */
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startBrowser } from '../../support/browser.js';
import { startServer } from '../../support/loopback-server.js';
import { buttonIn, openJob } from '../../support/page-controls.js';

const { poll } = expect;
const row = (y) => Array.from({ length: 10 }, (_, x) => `${x} ${y} 1`).join('\n');
let browser, page, server, stream;

/** Sends two text messages, and closes normally. */
function onUpgrade({ headers }, socket) {
  const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
  const accept = createHash('sha1').update(key).digest('base64');
  socket.on('error', () => {}).on('data', () => socket.end());
  socket.write(
    `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
  );
  for (const text of [row(0), row(1)])
    socket.write(Buffer.from([0x81, text.length, ...Buffer.from(text)]));
  socket.write(Buffer.from([0x88, 2, 3, 232]));
}

beforeAll(async () => {
  browser = await startBrowser();
  server = await startServer((_, response) => (stream = response).flushHeaders(), onUpgrade);
  page = await browser.app({ viewport: { width: 720, height: 420 } });
});
afterAll(async () => {
  await browser.close();
  server.close();
  expect(browser.errors).toEqual([]);
});

async function follow(scheme) {
  stream = undefined;
  const form = await openJob(page, 'Follow a live source');
  await form.getByLabel('Address of the source').fill(`${scheme}://${server.host}/`);
  await buttonIn(form, 'Follow').click();
  if (scheme === 'http') await poll(() => stream).toBeDefined();
}

const newest = () =>
  page.evaluate(() => {
    const { points, cached, error } = window.stillpoint.datasets.at(-1);
    return { points, cached, error: error?.message };
  });

test('points show as they arrive, and stopping keeps them', async () => {
  await follow('http');
  stream.write(`${row(0)}\n`);
  await poll(newest).toEqual({ points: 10, cached: false });
  stream.write(`${row(1)}\n${row(2)}\n`);
  await poll(newest).toEqual({ points: 30, cached: false });
  await page.getByRole('button', { name: /^Stop and keep/ }).click();
  await poll(newest).toEqual({ points: 30, cached: true });
  await poll(() => stream.destroyed).toBe(true);
});

test('a WebSocket that closes leaves a cached scan', async () => {
  await follow('ws');
  await poll(newest).toEqual({ points: 20, cached: true });
});

test('a bad line is named, and the points before it are kept', async () => {
  await follow('http');
  stream.write(`${row(0)}\n1 2\n`);
  await poll(newest).toMatchObject({ points: 10, cached: true });
  await page.getByText('line 11 has 2 values, and not 3').first().waitFor();
});

/** Dozens of files that are opened together. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { writeLas } from '../../bench/scan-files.js';
import { chooseFiles, settle, startBrowser, statsOf } from '../../support/browser.js';
import { lasFile } from '../../support/las-file.js';
import { lazFile } from '../../support/laz-file.js';
import {
  archivedTrees,
  closeAll,
  datasetsOf,
  leftovers,
  library,
  watchTasks,
} from '../../support/storage.js';

const TILES = 36;

/** A square of 10 m. Each point's time is its place in the file. */
const pointsOfTile = (tile, count) =>
  Array.from({ length: count }, (_, index) => ({
    x: 10 * (tile % 6) + ((index * 37) % 101) / 10,
    y: 10 * Math.floor(tile / 6) + (10 * index) / count,
    z: index % 3,
    gpsTime: index,
  }));

const tilesOf = (extension, contentOf) =>
  Object.fromEntries(
    Array.from({ length: TILES }, (_, tile) => [`${tile}.${extension}`, contentOf(tile)]),
  );

const folder = mkdtempSync(join(tmpdir(), 'stillpoint-tiles-'));
let browser;
beforeAll(async () => {
  browser = await startBrowser();
});
afterEach(() => expect(browser.errors).toEqual([]));
afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function newTab(options) {
  const page = await browser.bare({ occlusion: false, ...options }, { width: 120, height: 90 });
  onTestFinished(() => page.close());
  return page;
}

test('small files are built in batches, and each becomes an entry that reopens whole', async () => {
  const tiles = tilesOf('las', (tile) => lasFile(pointsOfTile(tile, tile === 1 ? 60_000 : 100)));
  const files = {
    ...tiles,
    'copy.las': tiles['35.las'],
    'cut.las': tiles['0.las'].subarray(0, -36),
    'packed.las.gz': gzipSync(lasFile(pointsOfTile(7, 50))),
    'broken.las': tiles['0.las'].subarray(0, 100),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const paths = Object.keys(files).map((name) => join(folder, name));
  const total = 60_000 + 36 * 100 + 99 + 50;
  for (const visit of ['first', 'second']) {
    const page = await newTab();
    await watchTasks(page);
    await chooseFiles(page, paths);
    await settle(page);
    const datasets = await datasetsOf(page);
    expect(datasets.pop().error, visit).toMatch(/^broken\.las: /);
    expect(datasets.filter(({ cached }) => !cached)).toEqual([]);
    expect(datasets.flatMap(({ name, warnings }) => warnings.map((own) => name + own))).toEqual([
      expect.stringMatching(/^cut\.las.*99 of the 100/),
    ]);
    expect((await statsOf(page)).pointsDrawn).toBe(total);
    const routed = await page.evaluate(() => window.tasks.filter((own) => own === 'routeRange'));
    expect(routed, 'only the gzip file is built by itself').toHaveLength(visit === 'first' ? 1 : 0);

    const entries = await library(page, 'list');
    expect(entries).toHaveLength(TILES + 2);
    expect(await leftovers(page)).toEqual([]);
    const [stored] = await archivedTrees(page, entries.find(({ name }) => name === '5.las').id);
    expect(stored.toSorted((a, b) => a.gpsTime - b.gpsTime)).toMatchObject(
      pointsOfTile(5, 100).map((own) => ({
        ...own,
        x: expect.closeTo(own.x),
        y: expect.closeTo(own.y),
      })),
    );
    await closeAll(page);
  }
});

test('a tab that is killed between batches leaves only whole entries, and the rest follow', async () => {
  const names = Array.from({ length: 100 }, (_, tile) => `killed-${tile}.las`);
  const files = Object.fromEntries(
    names.map((name, tile) => [name, lasFile(pointsOfTile(tile, 150))]),
  );
  const doomed = await newTab();
  await doomed.evaluate(() =>
    window.stillpoint.on('state', ({ state }) => {
      if (state !== 'ready') return;
      console.log('one is ready');
      for (;;);
    }),
  );
  const session = await browser.context.newCDPSession(doomed);
  const ready = doomed.waitForEvent('console', (own) => own.text() === 'one is ready');
  chooseFiles(doomed, files).catch(() => {});
  await ready;
  session.send('Page.crash').catch(() => {});
  await doomed.waitForEvent('crash');

  const page = await newTab();
  const stored = async () => (await library(page, 'list')).filter(({ name }) => name in files);
  const survivors = await stored();
  expect(survivors.length).toBeGreaterThan(0);
  for (const { id } of [survivors[0], survivors.at(-1)])
    expect((await archivedTrees(page, id))[0]).toHaveLength(150);
  expect(await leftovers(page)).toEqual([]);
  await chooseFiles(page, files);
  await settle(page);
  expect((await statsOf(page)).pointsDrawn).toBe(100 * 150);
  expect(await stored()).toHaveLength(100);
});

test('LAZ tiles all show the first point of each chunk before anything is decoded', async () => {
  const [CHUNKS, CHUNK_POINTS] = [20, 30];
  const files = tilesOf('laz', (tile) => {
    const path = join(folder, 'plain.las');
    writeLas(path, pointsOfTile(tile, CHUNKS * CHUNK_POINTS), true);
    return lazFile(readFileSync(path), { chunkPoints: CHUNK_POINTS });
  });
  const page = await newTab({ cache: false });
  await watchTasks(page, { held: 'sampleScan' });
  await page.evaluate(() => {
    const hold = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (request, transfer) {
      const post = request.input?.request?.undecoded ? window.realPost : hold;
      post.call(this, request, transfer);
    };
  });
  await chooseFiles(page, files);
  await expect
    .poll(async () => (await statsOf(page)).pointsDrawn, { timeout: 20_000 })
    .toBe(TILES * CHUNKS);
  const time = await page.evaluate(
    async () => (await window.stillpoint.pick(60, 45)).attributes.gpsTime,
  );
  expect(time % CHUNK_POINTS).toBe(0);

  await page.evaluate(() => window.release());
  await settle(page);
  expect((await statsOf(page)).pointsDrawn).toBe(TILES * CHUNKS * CHUNK_POINTS);
});

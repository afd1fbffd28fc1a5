import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, settle, startBrowser, statsOf } from '../support/browser.js';
import { stillpoint, temporaryFolder } from '../support/command.js';
import { examplesOf } from '../support/examples.js';
import { serveFiles, serveFolder } from '../support/file-server.js';
import { lasFile } from '../support/las-file.js';
import { tilePoints, writeTiles } from '../support/survey-tiles.js';

const folder = temporaryFolder();
let browser, site, tiles;

beforeAll(async () => {
  tiles = writeTiles(join(folder, 'raw'), 4, 4, () => 40);
  const flags = ['-o', join(folder, 'site'), '--overview-points', '4000', '--name', '<i>Site</i>'];
  expect(await stillpoint('publish', ...tiles, ...flags)).toMatchObject({ code: 0 });
  site = await serveFolder(join(folder, 'site'), { base: 'maps/2026' });
  browser = await startBrowser();
});

afterAll(async () => {
  await Promise.all([browser.close(), site.close()]);
  expect(browser.errors).toEqual([]);
});

async function visit(url) {
  const page = await browser.context.newPage();
  page.on('pageerror', (error) => browser.errors.push(error.message));
  await page.goto(url);
  return page;
}

test('the plain page of the manual shows two scans, with the package on another origin', async () => {
  const library = await serveFolder(join(ROOT, 'dist/lib'));
  const server = await serveFiles({
    'index.html': examplesOf('embedding.md', 'html')[0].replace('stillpoint/', library.url),
    'scan.las': lasFile(tilePoints(0, 0, 30)),
    'other.las': lasFile(tilePoints(1, 0, 20)),
  });
  const page = await visit(server.url);
  const elements = page.locator('stillpoint-viewer');
  const drawn = await elements.evaluateAll((all) =>
    Promise.all(all.map(({ viewer }) => viewer.settled().then(() => viewer.stats.pointsDrawn))),
  );
  expect(drawn).toEqual([900, 400]);

  const message = await elements.first().evaluate((element) => {
    element.src = 'absent.las';
    return new Promise((resolve) =>
      element.addEventListener('error', (event) => resolve(event.message)),
    );
  });
  expect(message).toMatch(/^absent\.las: /);
  await elements.evaluateAll((all) => all.forEach((element) => element.remove()));
  await expect.poll(() => page.workers().length).toBe(0);
  await Promise.all([page.close(), server.close(), library.close()]);
});

test('a survey opens with a few requests, and only tiles in view are fetched', async () => {
  const page = await browser.bare({ overviewPoints: 3000 });
  site.requests.length = 0;
  await page.evaluate(async (url) => {
    const look = () =>
      window.stillpoint.camera.set({ position: [50, 49, 40], target: [50, 50, 0] });
    look();
    await window.stillpoint.open(`${url}survey.json`);
    look();
  }, site.url);
  await settle(page);
  const paths = site.requests.map(({ path }) => path);
  const isTile = (path) => path.startsWith('tiles/');
  expect([...new Set(paths.filter(isTile))]).toEqual(['tiles/tile-0-0.still']);
  expect(paths.filter((path) => !isTile(path)).length).toBeLessThanOrEqual(6);
  await page.close();
});

test('a published site draws every point once, under a sub-path', async () => {
  const page = await visit(site.url);
  await page.waitForFunction(() => window.stillpoint?.datasets.length, null, { polling: 200 });
  await settle(page);
  const { pointsDrawn, pointsCulled } = await statsOf(page);
  expect(pointsDrawn + pointsCulled).toBe(16 * 1600);
  expect(await page.locator('#page').textContent()).toContain('<i>Site</i>');
  expect(site.requests.filter(({ status }) => status >= 400)).toEqual([]);
  await page.close();
});

test('render writes a plan whose world file puts the scan where it is', async () => {
  const output = join(folder, 'plan.png');
  const flags = [
    '--view',
    'plan',
    '--units-per-pixel',
    '2.5',
    '--no-scale-bar',
    '--background',
    '0000ff',
  ];
  expect(await stillpoint('render', tiles[1], '-o', output, ...flags)).toMatchObject({ code: 0 });
  const { width, data } = PNG.sync.read(readFileSync(output));
  const [size, , , , left] = readFileSync(join(folder, 'plan.pgw'), 'utf8').split('\n').map(Number);
  const red = [...Array(data.length / 4).keys()].filter((at) => data[4 * at] > data[4 * at + 2]);
  const eastings = red.map((at) => left + size * (at % width));
  expect(size).toBe(2.5);
  expect(Math.abs(Math.min(...eastings) - 100)).toBeLessThan(2 * size);
  expect(Math.abs(Math.max(...eastings) - 197.5)).toBeLessThan(2 * size);
});

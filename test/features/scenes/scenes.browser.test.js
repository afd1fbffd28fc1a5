import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  agreement,
  chooseFiles,
  ROOT,
  setCamera,
  settle,
  settledPicture,
} from '../../support/browser.js';
import { serveFolder } from '../../support/file-server.js';
import { hill } from '../../support/hills.js';
import { openJob } from '../../support/page-controls.js';
import {
  cameraOf,
  coverage,
  drop,
  namesIn,
  reload,
  useBrowser,
} from '../../support/page-visits.js';

const visits = useBrowser();
const KEY = 'stillpoint:scene:/dist/app/';
const CAMERA = { position: [-6, -12, 14], target: [5, 5, 0] };
const button = (page, name) => page.getByRole('button', { name, exact: true });
/** For tests that do not look at the picture. */
const SMALL = { viewport: { width: 240, height: 160 } };
const stored = (page) => page.evaluate((key) => localStorage.getItem(key), KEY);

let server;
beforeAll(async () => {
  visits.write({ 'served.las': hill({ seed: 5 }) });
  server = await serveFolder(visits.folder);
});
afterAll(() => server.close());

it('gives the same picture after a reload with the source files gone', async () => {
  const paths = visits.write({
    'a.las': hill(),
    'b.las': hill({ seed: 2 }),
    'c.las': hill({ seed: 3 }),
  });
  const page = await visits.app();
  await chooseFiles(page, paths);
  await settle(page);
  await page.getByRole('checkbox', { name: 'Show c.las' }).uncheck();
  await button(page, 'b.las').click();
  await page.getByText('Move and turn').click();
  await page.getByLabel('Turn (°)').fill('30');
  await page.getByLabel('Turn (°)').press('Enter');
  await button(page, 'Split view').click();
  await setCamera(page, CAMERA);
  const before = await settledPicture(page);
  expect(JSON.parse(await stored(page)).camera).toMatchObject(CAMERA);
  for (const path of paths) rmSync(path);
  await page.reload();
  expect(coverage(before)).toBeGreaterThan(0.05);
  expect(agreement(before, await settledPicture(page))).toBe(1);
  expect(await namesIn(page)).toEqual(['a.las', 'b.las', 'c.las']);
});

it('opens ?url= once, apart from the visitor’s own scene, and links to the view', async () => {
  const own = await visits.app(SMALL);
  await chooseFiles(own, { 'own.las': hill() });
  await settle(own);

  const url = encodeURIComponent(`${server.url}served.las`);
  const page = await visits.app({ search: `?url=${url}&url=${url}` });
  await setCamera(page, CAMERA);
  const before = await settledPicture(page);
  await page.reload();
  expect(await namesIn(page)).toEqual(['served.las']);
  expect(await cameraOf(page)).toEqual(CAMERA);

  await openJob(page, 'Save and share');
  await button(page, 'Copy link').click();
  const link = new URL(await page.getByLabel('Link to the view').inputValue());
  const guest = await visits.app({ search: link.hash });
  expect(agreement(before, await settledPicture(guest))).toBe(1);
  await guest.goto(visits.url('dist/app/'));
  expect(await namesIn(guest)).toEqual(['own.las']);
});

it('opens what the tags of a published page name', async () => {
  const page = await visits.newPage();
  const tag = `<meta name="stillpoint-open" content="${server.url}served.las" data-name="Site">`;
  const body = readFileSync(join(ROOT, 'dist/app/index.html'), 'utf8').replace(
    '</head>',
    `${tag}</head>`,
  );
  await page.route('**/dist/app/', (route) => route.fulfill({ contentType: 'text/html', body }));
  await page.goto(visits.url('dist/app/'));
  expect(await namesIn(page)).toEqual(['Site']);
});

it('keeps each tab’s scene over a reload, and names a scan that a reload cut off', async () => {
  const [first, second] = [await visits.app(SMALL), await visits.app(SMALL)];
  await chooseFiles(second, { 'second.las': hill({ seed: 7 }) });
  await settle(second);
  await first.bringToFront();
  const loaded = first.waitForEvent('load');
  await first.evaluate(() => {
    void window.stillpoint.open(new File(['0 0 0\n1 1 1\n'], 'cut.xyz'));
    location.reload();
  });
  await loaded;
  await first.getByRole('alert').getByText('cut.xyz: this browser has no copy of it').waitFor();
  expect(await namesIn(first)).toEqual([]);
  await second.reload();
  expect(await namesIn(second)).toEqual(['second.las']);
});

it('refuses a stored scene of a newer version, and leaves it intact', async () => {
  const newer = JSON.stringify({ format: 'stillpoint-scene', version: 2, things: [] });
  const page = await visits.app(SMALL);
  await page.evaluate(([key, text]) => localStorage.setItem(key, text), [KEY, newer]);
  await page.reload();
  await page.getByText('saved by a newer Stillpoint').waitFor();
  await chooseFiles(page, { 'a.las': hill() });
  await settle(page);
  expect(await stored(page)).toBe(newer);
  await reload(page);
  await setCamera(page, CAMERA);
  await settle(page);
  expect(await namesIn(page)).toEqual(['a.las']);
  expect(await stored(page)).toBe(newer);
});

it('says so when storage is full, and carries on', async () => {
  const page = await visits.app(SMALL);
  await page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(size, 'x'.repeat(size));
      } catch {
        // Too large for what is left.
      }
    }
  });
  await chooseFiles(page, { 'a.las': hill() });
  await page.getByText('storage is full or switched off').waitFor();
  expect(coverage(await settledPicture(page))).toBeGreaterThan(0.05);
});

it('opens a version 1 scene from another machine, and gives each file its settings', async () => {
  const path = join(ROOT, 'test/fixtures/scene-version-1.json');
  const original = JSON.parse(readFileSync(path, 'utf8'));
  const page = await visits.app();
  await drop(page, [path]);
  await page.getByText('2 scans are missing').waitFor();
  await chooseFiles(page, { 'after.las': hill({ seed: 2 }) });
  await settle(page);
  await page.getByText('A scan is missing').waitFor();
  await reload(page);
  await chooseFiles(page, { 'before.las': hill() });
  expect(coverage(await settledPicture(page))).toBeGreaterThan(0.02);
  expect(await namesIn(page)).toEqual(['before.las', 'after.las']);
  await expect.poll(() => page.getByRole('alert').count()).toBe(0);

  await openJob(page, 'Save and share');
  const download = page.waitForEvent('download');
  await button(page, 'Save scene').click();
  const saved = JSON.parse(readFileSync(await (await download).path(), 'utf8'));
  const datasets = original.datasets.map((entry) => ({ ...entry, cacheId: expect.any(String) }));
  expect(saved).toMatchObject({ ...original, datasets });
});

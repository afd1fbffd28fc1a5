/** Follows each guide on real scans, and checks what it gives against other readers. */
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import DxfParser from 'dxf-parser';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, settledPicture } from '../support/browser.js';
import { COMMAND, temporaryFolder } from '../support/command.js';
import { corpusEntries, corpusPath, hasCorpus } from '../support/corpus.js';
import { openBrowser } from '../support/every-browser.js';
import { readWithCopc } from '../support/exports.js';
import { serveFolder } from '../support/file-server.js';
import { pointsOfLaz } from '../support/laz-points.js';
import { coverage } from '../support/page-visits.js';
import { DESKTOP, followGuide, takesPictures } from '../support/follow-guide.js';
import { savePicture } from '../support/save-picture.js';

const TILES = ['77055_627760', '77055_627755', '77060_627755', '77060_627760'].map(
  (name) => `laz/ign_${name}.laz`,
);
const LION = 'copc/lion_takanawa.copc.laz';
const ROOM = 'pcd/room_scan1.pcd';
const METRES_PER_FOOT = 0.3048;

const folder = temporaryFolder();
const truthOf = (file) => corpusEntries.find((entry) => entry.file === file);
const numberOf = (text) => Number(text.replaceAll(',', ''));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function heightNear(points, x, y) {
  const away = ([ownX, ownY]) => (ownX - x) ** 2 + (ownY - y) ** 2;
  return points.reduce((best, own) => (away(own) < away(best) ? own : best))[2];
}

function rowsOfCsv(bytes) {
  const [names, ...rows] = `${bytes}`
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((row) =>
    Object.fromEntries(names.map((name, at) => [name, parseFloat(row[at])])),
  );
}

async function exportAs(reader, format) {
  await reader.press('Export');
  await reader.set('Format', format);
  await reader.press('Save…');
  return reader.download();
}

describe.runIf(hasCorpus)('the guide', () => {
  let tab;
  beforeAll(async () => (tab = await openBrowser('chromium', { viewport: DESKTOP })));
  afterAll(() => tab.close());
  const guide = (name, walk) => test(name, () => followGuide(tab, name, walk));

  guide('compare-dates', async (reader) => {
    const [older, newer] = [2010, 2023].map((year) => corpusPath(`las/autzen-bmx-${year}.las`));
    await reader.visit();
    await reader.drop(older, newer);
    await reader.press('Compare');
    await reader.set('From', basename(newer));
    await reader.set('To', basename(older));
    await reader.set('Method', 'Signed change (M3C2)');
    await reader.press('Compare');
    await reader.read(/The originals are unchanged/);
    await reader.picture('compare-dates');
    const rows = rowsOfCsv(await exportAs(reader, 'CSV'));

    // Both files have their heights in feet. The track is nearly level, so change is nearly vertical.
    const read = async (path) => (await readWithCopc(readFileSync(path))).points('X', 'Y', 'Z');
    const [before, after] = [await read(older), await read(newer)];
    expect(rows).toHaveLength(after.length);
    const pairs = rows
      .map(({ x, y, distance }) => [
        distance,
        METRES_PER_FOOT * (heightNear(after, x, y) - heightNear(before, x, y)),
      ])
      .filter(([distance, rise]) => Number.isFinite(distance) && Math.abs(rise) > 0.5);
    expect(pairs.length).toBeGreaterThan(100);
    expect(Math.abs(median(pairs.map(([distance, rise]) => distance / rise)) - 1)).toBeLessThan(
      0.3,
    );
  });

  guide('check-design', async (reader) => {
    const [floor, ceiling, design] = [-1.27, 1.65, join(folder, 'design.stl')];
    const triangle = (z, corners) =>
      `facet normal 0 0 0\nouter loop\n${corners.map((own) => `vertex ${own} ${z}\n`).join('')}endloop\nendfacet\n`;
    // Both face the room, and reach beyond the scan.
    const halves = [
      ['-15 -8', '16 -8', '16 9'],
      ['-15 -8', '16 9', '-15 9'],
    ];
    const faces = halves.map((own) => triangle(floor, own) + triangle(ceiling, own.toReversed()));
    writeFileSync(design, `solid design\n${faces.join('')}endsolid design\n`);
    await reader.visit();
    await reader.drop(corpusPath(ROOM));
    await reader.drop(design);
    await reader.press('Compare');
    await reader.set('From', basename(ROOM));
    await reader.set('To', basename(design));
    await reader.set('Tolerance', '0.02');
    await reader.set('Greatest distance', '0.1');
    await reader.press('Compare');
    const [, percent] = await reader.read(/Within ±0.02\s+([\d.]+)/);
    await reader.picture('check-design');
    const rows = rowsOfCsv(await exportAs(reader, 'CSV'));

    const near = rows
      .map(({ z, distance }) => ({ distance, truth: Math.min(z - floor, ceiling - z) }))
      .filter(({ truth }) => Math.abs(truth) < 0.1);
    expect(near.length).toBeGreaterThan(20_000);
    const wrong = near.filter(
      ({ distance, truth }) => Math.abs(truth) < 0.099 && !(Math.abs(distance - truth) < 1e-3),
    );
    expect(wrong.slice(0, 3)).toEqual([]);
    const within = near.filter(({ truth }) => Math.abs(truth) <= 0.02);
    expect(Number(percent)).toBeCloseTo((100 * within.length) / near.length, 0);
  });

  guide('clean-and-deliver', async (reader) => {
    await reader.visit();
    await reader.drop(corpusPath(ROOM));
    await reader.press('Clean up');
    const counts = async () =>
      (await reader.read(/([\d,]+) of ([\d,]+) points would go/)).slice(1).map(numberOf);
    const [atFirst, all] = await counts();
    expect(all).toBe(truthOf(ROOM).points);
    await reader.set('Times as far away', '2');
    await expect.poll(async () => (await counts())[0]).toBeGreaterThan(atFirst);
    const [removed] = await counts();
    expect(removed).toBeLessThan(all / 100);
    await reader.picture('clean-preview');
    await reader.press('Remove outliers');
    await reader.read(/The original is unchanged/);
    const path = join(folder, 'clean.laz');
    writeFileSync(path, await exportAs(reader, 'LAZ: compressed LAS'));
    await reader.picture('clean-export');
    expect(await pointsOfLaz(path, ['X'])).toHaveLength(all - removed);
  });

  guide('terrain', async (reader) => {
    await reader.visit();
    await reader.drop(corpusPath(TILES[0]));
    await reader.press('Terrain');
    await reader.press('Find ground');
    await reader.press('Add as a new scan');
    await reader.read(/The new scan has the ground/);
    await reader.picture('terrain-ground');
    await reader.set('Cell size', '1');
    await reader.press('Save terrain');
    expect((await reader.download()).toString('latin1', 0, 2)).toBe('II');
    await reader.read(/5[01] by 5[01] cells/);
    await reader.set('Interval', '0.25');
    await reader.press('Save contours');
    const { entities } = new DxfParser().parseSync(`${await reader.download()}`);

    // The contours lie on the ground as IGN classified it.
    const source = await pointsOfLaz(corpusPath(TILES[0]), ['X', 'Y', 'Z', 'Classification']);
    const ground = source.filter((point) => point[3] === 2);
    const errors = entities
      .filter(({ vertices }) => vertices)
      .map(({ vertices: [{ x, y, z }], elevation }) =>
        Math.abs((z || elevation) - heightNear(ground, x, y)),
      );
    expect(errors.length).toBeGreaterThan(3);
    expect(median(errors)).toBeLessThan(0.1);
  });

  guide('publish', async (reader) => {
    for (const tile of TILES) cpSync(corpusPath(tile), join(folder, 'raw', basename(tile)));
    const script = `stillpoint() { "$NODE" "$COMMAND" "$@"; }\n${reader.code('sh')}`;
    const env = { ...process.env, NODE: process.execPath, COMMAND };
    execFileSync('sh', ['-c', script], { cwd: folder, env, stdio: 'pipe' });
    await reader.visit(join(folder, 'site'));
    const points = TILES.reduce((sum, tile) => sum + truthOf(tile).points, 0);
    expect(await reader.settled()).toMatchObject([{ points }]);
    await reader.press('Map');
    await tab.waitFor(() => Boolean(document.querySelector('.locator .footprint')));
    await reader.picture('publish');
  });

  guide('offline', async (reader) => {
    const server = await reader.visit();
    const [{ name, points }] = await reader.drop(corpusPath(TILES[0]));
    await tab.waitFor(() => Boolean(navigator.serviceWorker.controller));
    await server.close();
    await tab.reload();
    expect(await reader.settled()).toMatchObject([{ name, points }]);
    await tab.click(`Remove ${name}`);
    await reader.press('Library');
    await tab.click(await tab.waitFor(() => document.querySelector('.library-entry')?.textContent));
    expect((await reader.settled())[0]).toMatchObject({ name, points });
    await reader.picture('offline-library');

    // The manual was never opened while the server was there.
    await tab.goto(`${server.url}manual/guides/offline.html`);
    await tab.waitFor(() => document.querySelector('article img').naturalWidth);
    await tab.evaluate(() => {
      const field = Object.assign(document.querySelector('input'), { value: 'contours' });
      field.dispatchEvent(new Event('input'));
    });
    expect(await tab.waitFor(() => document.querySelector('#results a')?.textContent)).toBe(
      'Terrain and contours',
    );
  });

  if (takesPictures) {
    test("the README's picture", async ({ onTestFinished }) => {
      const server = await serveFolder(join(ROOT, 'dist/app'));
      onTestFinished(() => server.close());
      await tab.goto(server.url);
      await tab.drop([LION, TILES[2]].map(corpusPath));
      await tab.waitFor(
        () => window.stillpoint.datasets.filter(({ cached }) => cached).length === 2,
      );
      await savePicture(tab, 'page');
    });
  }

  guide('embed', async (reader) => {
    const site = join(folder, 'own-site');
    cpSync(join(ROOT, 'dist/lib'), join(site, 'stillpoint'), { recursive: true });
    cpSync(corpusPath(LION), join(site, 'lion.copc.laz'));
    writeFileSync(join(site, 'index.html'), reader.code('html'));
    await reader.visit(site);
    await tab.waitFor(() =>
      Boolean((window.stillpoint = document.querySelector('stillpoint-viewer').viewer)),
    );
    expect(await reader.settled()).toMatchObject([{ points: truthOf(LION).points }]);
    expect(coverage(await settledPicture(tab))).toBeGreaterThan(0.05);
    await reader.picture('embed');
  });
});

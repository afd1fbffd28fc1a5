/** Drawings over a scan, through the package in every browser, and then in the page. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  chooseFiles,
  ROOT,
  setCamera,
  settle,
  settledPicture,
  startBrowser,
} from '../../support/browser.js';
import { temporaryFolder } from '../../support/command.js';
import { BROWSERS, hasBrowser, openBareTab } from '../../support/every-browser.js';
import { serveFolder } from '../../support/file-server.js';
import { hasOracles, oracle } from '../../support/oracles.js';
import { buttonIn, rowsOf, runCommand } from '../../support/page-controls.js';
import { BACKGROUND, isNear, shareOf } from '../../support/painted-scenes.js';
import { zipFile } from '../../support/zip-file.js';
import { ABOVE, at, groundAt, PLOT, PLOT_GEOJSON, RED, ROOF, SCAN, SERVICES_DXF } from './site.js';

const [GREEN, BLUE, CYAN] = [
  [0, 255, 0],
  [0, 0, 255],
  [0, 255, 255],
];
const folder = temporaryFolder();
const pathOf = (name) => join(folder, name);

let server;
beforeAll(async () => {
  writeFileSync(pathOf('site.ply'), SCAN);
  writeFileSync(pathOf('plot.geojson'), PLOT_GEOJSON);
  writeFileSync(pathOf('services.dxf'), SERVICES_DXF);
  server = await serveFolder(ROOT);
});
afterAll(() => server.close());

const expectColour = (shown, rect, colour) =>
  expect(
    shareOf(shown, rect, (own) => isNear(own, colour, 2)),
    `${rect}`,
  ).toBe(1);

const expectPlace = (place, expected, tolerance) =>
  expect(Math.hypot(...expected.map((value, axis) => value - place[axis]))).toBeLessThan(tolerance);

describe.for(BROWSERS)('in %s', (name) => {
  const runs = hasBrowser(name);
  const testInChromium = name === 'chromium' ? test.runIf(runs) : () => {};
  let tab;
  beforeAll(async () => {
    if (!runs) return;
    tab = await openBareTab(name, server);
    await tab.giveFiles(['plot.geojson', 'site.ply', 'services.dxf'].map(pathOf));
    await tab.evaluate(async (camera) => {
      const canvas = document.querySelector('canvas');
      canvas.style = 'width: 160px; height: 120px';
      const viewer = (window.stillpoint = new window.api.Viewer(canvas, { fadeMilliseconds: 0 }));
      window.api.appearanceOf(viewer).set({ eyeDome: 0, brighten: false });
      window.named = (name) => viewer.layers.find((layer) => layer.name === name);
      const [plot, scan, services] = window.givenFiles;
      await Promise.all([
        viewer.open(plot),
        viewer.open(scan, { crs: 'EPSG:32632' }),
        viewer.open(services),
      ]);
      viewer.camera.set(camera);
    }, ABOVE);
  });
  afterAll(() => tab?.close());

  const restyle = (layer, change) =>
    tab.evaluate(
      ([layer, change]) => window.api.drawingOf(window.named(layer)).setStyle(change),
      [layer, change],
    );

  async function pick(x, y) {
    await settle(tab);
    return tab.evaluate(
      async (pixel) => {
        const hit = await window.stillpoint.pick(...pixel);
        return hit && { ...hit, dataset: hit.dataset.name };
      },
      [80 + x, 60 - y],
    );
  }

  test.runIf(runs)(
    'lines lie in their place, and they and the points hide each other',
    async () => {
      const shown = await settledPicture(tab);
      // The plot is converted from degrees and draped on the ground, under the roof.
      expectColour(shown, [40, 89, 86, 91], GREEN);
      expectColour(shown, [39, 55, 41, 90], GREEN);
      expectColour(shown, [44, 92, 116, 96], RED);
      expectColour(shown, [11, 49, 149, 51], BLUE);
      expectColour(shown, [44, 66, 116, 74], RED);
      expectColour(shown, [11, 69, 17, 71], CYAN);
      const isLetter = (colour) => colour.every((value) => value > 200);
      expect(shareOf(shown, [40, 8, 100, 24], isLetter)).toBeGreaterThan(0.05);
      const warnings = await tab.evaluate(() => window.named('services.dxf').warnings);
      expect(warnings[0]).toMatch(/millimetre, is ignored/);
    },
  );

  testInChromium('a pick lies on the line, and gives its corners', async () => {
    const hit = await pick(-30.5, 10.5);
    expect(hit).toMatchObject({ dataset: 'services.dxf', attributes: { line: 0 } });
    expectPlace(hit.position, at(-30.5, 10, 30), 0.01);
    const line = await tab.evaluate(() =>
      window.api.drawingOf(window.named('plot.geojson')).line(0),
    );
    expect(line).toMatchObject({ closed: true, deviation: 0 });
    expect(line.corners.length).toBe(4);
    PLOT.forEach(([x, y], index) => {
      expectPlace(line.corners[index], at(x, y).slice(0, 2), 0.001);
      expectPlace(line.corners[index], at(x, y, groundAt(x, y)), 0.6);
    });
  });

  testInChromium('draping follows the lowest or the highest points, and a move', async () => {
    expectPlace((await pick(-40, -15.5)).position, at(-40, -15.5, groundAt(-40, -15.5)), 0.6);
    await restyle('plot.geojson', { heights: 'highest' });
    const onRoof = await pick(15.5, -30);
    expect(onRoof.dataset).toBe('plot.geojson');
    expectPlace(onRoof.position, at(15.5, -30, groundAt(15.5, -30) + ROOF), 0.6);
    await tab.evaluate(() =>
      window.api.placementOf(window.stillpoint, window.named('plot.geojson')).move([10, 0, 0]),
    );
    expectPlace((await pick(-30, -15.5)).position, at(-30, -15.5, groundAt(-30, -15.5)), 0.6);
  });

  testInChromium('a line is sharp from a millimetre away, at map coordinates', async () => {
    const target = at(20.123, 10, 30);
    await setCamera(tab, { target, position: at(20.123, 10, 30.006), projection: 'perspective' });
    expectColour(await settledPicture(tab), [0, 59, 160, 61], BLUE);
    await setCamera(tab, ABOVE);
  });

  testInChromium(
    'a saved scene brings the drawings back from the cache, with their styles',
    async () => {
      await restyle('services.dxf', { hiddenGroups: ['Pipes'], labels: false, colour: '#ffff00' });
      await expect(restyle('services.dxf', { width: 0 })).rejects.toThrow(/"width" of a drawing/);
      await settle(tab);
      await tab.evaluate(async () => {
        const viewer = window.stillpoint;
        const scenes = window.api.scenesOf(viewer);
        const saved = scenes.save();
        viewer.layers.forEach((layer) => viewer.remove(layer));
        scenes.load(saved);
      });
      const shown = await settledPicture(tab);
      expectColour(shown, [11, 49, 149, 51], [255, 255, 0]);
      expectColour(shown, [11, 69, 17, 71], BACKGROUND);
      expectColour(shown, [40, 12, 85, 24], RED);
      expectColour(shown, [49, 55, 51, 90], GREEN);
    },
  );
});

describe('in the page', () => {
  let [browser, page] = [];
  beforeAll(async () => {
    browser = await startBrowser({ serviceWorkers: 'allow' });
    page = await browser.app({ viewport: { width: 900, height: 560 } });
    const scan = { 'site.ply': SCAN };
    await chooseFiles(page, scan);
    await settle(page);
  });
  afterAll(() => browser.close());

  const choose = (name, content) =>
    page
      .locator('input[type=file][multiple]')
      .first()
      .setInputFiles({ name, mimeType: '', buffer: Buffer.from(content) });

  test('a page that opens only scans downloads no parser of drawings or images', async () => {
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    const scripts = browser.server.requests.filter(({ path }) => path.endsWith('.js'));
    const texts = scripts.map(({ path }) => readFileSync(join(ROOT, path), 'latin1')).join();
    const assets = join(ROOT, 'dist/app/assets');
    const built = readdirSync(assets)
      .map((name) => readFileSync(join(assets, name), 'latin1'))
      .join();
    for (const mark of ['EOF group not read', "I don't know shp type", 'marker-color', 'KTX2File'])
      expect([built.includes(mark), texts.includes(mark)], mark).toEqual([true, false]);
  });

  test.runIf(hasOracles)("a zipped shapefile's line becomes a profile and a clip", async () => {
    await oracle('ogr2ogr', '-t_srs', 'EPSG:32632', pathOf('plot.shp'), pathOf('plot.geojson'));
    const parts = ['shp', 'shx', 'dbf'].map((own) => [
      `a/plot.${own}`,
      readFileSync(pathOf(`plot.${own}`)),
    ]);
    await choose('plot.zip', zipFile(Object.fromEntries(parts)));
    await rowsOf(page, 'Drawings').waitFor();
    await setCamera(page, { ...ABOVE, position: at(0, 0, 120) });
    await settle(page);

    async function useLine(action) {
      await settle(page);
      await runCommand(page, "Use a drawing's line");
      await page.getByText('Click a line of a drawing.').waitFor();
      const canvas = page.locator('canvas').first();
      const { width, height } = await canvas.boundingBox();
      await canvas.click({ position: { x: width / 2 - (40 * height) / 240 + 4, y: height / 2 } });
      await buttonIn(page, action).click();
    }
    await useLine('Clip to it');
    await useLine('Profile along it');
    expect([await rowsOf(page, 'Clips').count(), await rowsOf(page, 'Profiles').count()]).toEqual([
      1, 1,
    ]);
    expect(await rowsOf(page, 'Profiles').innerText()).toContain('280.00');
    expect(await page.evaluate(() => window.stillpoint.pick(5, 280))).toBe(null);
    expect(browser.errors).toEqual([]);
  });

  test('GeoJSON in a .json file opens too, and reopens offline', async () => {
    const line = { type: 'LineString', coordinates: [at(0, 0, 20), at(30, 0, 20)] };
    const url = `${browser.server.url}made/line.json`;
    browser.server.faults.intercept = ({ path }, response) =>
      path === 'made/line.json' && response.end(JSON.stringify(line));
    const open = () =>
      page.evaluate(async (own) => {
        const layer = await window.stillpoint.open(own);
        await window.stillpoint.settled();
        return [layer.type, layer.bounds.max];
      }, url);
    expect(await open()).toEqual(['drawing', at(30, 0, 20)]);
    const wanted = readdirSync(join(ROOT, 'dist/app/assets')).map((name) => `assets/${name}`);
    const isKept = async (paths) =>
      (await Promise.all(paths.map((path) => caches.match(path, { ignoreVary: true })))).every(
        Boolean,
      );
    await expect.poll(() => page.evaluate(isKept, wanted), { timeout: 60_000 }).toBe(true);
    browser.server.faults.intercept = (_, response) => response.destroy();
    await page.reload();
    await page.waitForFunction(() => window.stillpoint);
    expect(await open()).toEqual(['drawing', at(30, 0, 20)]);
  });
});

import { PNG } from 'pngjs';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  agreement,
  chooseFiles,
  picture,
  setCamera,
  settle,
  settledPicture,
  startBrowser,
  statsOf,
} from '../../support/browser.js';
import { rowsOfCsv } from '../../support/exports.js';
import { serveFiles } from '../../support/file-server.js';
import { eptFiles, octreeOf, terrain } from '../../support/octree-files.js';
import { runCommand } from '../../support/page-controls.js';
import { at, ORIGIN, RAMP, fileOf, rampPage } from '../../support/ramp-page.js';

const OBLIQUE = { position: at(25, -50, 40), target: at(0, 0, 0), projection: 'perspective' };

let browser;
beforeAll(async () => void (browser = await startBrowser()));
afterEach(() => expect(browser.errors).toEqual([]));
afterAll(() => browser.close());

describe('the picture', () => {
  const setClips = (page, clips) =>
    page.evaluate((own) => window.api.clipsOf(window.stillpoint).set(own), clips);

  async function show(points, options) {
    const page = await browser.bare({ cache: false, ...options });
    await page.evaluate(() =>
      window.api.appearanceOf(window.stillpoint).set(window.api.PLAIN_APPEARANCE),
    );
    await setCamera(page, OBLIQUE);
    await chooseFiles(page, { 'scan.las': fileOf(points) });
    await settle(page);
    return page;
  }

  const exported = async (page) =>
    rowsOfCsv(
      await page.evaluate(async () => {
        const parts = new Map();
        const output = { write: ({ position, data }) => parts.set(position, data) };
        await window.api.exportPoints(window.stillpoint, output, { format: 'csv' });
        return new Blob([...parts.values()]).text();
      }),
    );

  test('clips go with the last scan, so that they hide nothing of the next', async () => {
    const page = await show(RAMP);
    onTestFinished(() => page.close());
    await setClips(page, [{ shape: 'box', mode: 'inside', centre: at(0, 0, 0), size: [1, 1, 1] }]);
    await page.evaluate(() => window.stillpoint.remove(window.stillpoint.datasets[0]));
    await chooseFiles(page, { 'next.las': fileOf(RAMP) });
    await settle(page);
    expect(await exported(page)).toHaveLength(RAMP.length);
  });

  const BOX = {
    shape: 'box',
    mode: 'inside',
    centre: at(-6, 1, 0),
    size: [21, 30, 9],
    rotation: [9, -6, 33],
  };

  test('with clips is that of the exported points, also while the camera moves', async () => {
    const page = await show(RAMP);
    const whole = await picture(page);
    await setClips(page, [
      BOX,
      {
        shape: 'polygon',
        mode: 'inside',
        corners: [at(8, -18.1, 0), at(19, -3.1, 0), at(9, 17.1, 0), at(13.1, 0.1, 0)],
      },
      {
        shape: 'polygon',
        mode: 'outside',
        corners: [at(-9, -5.1, 0), at(-2, 0.1, 0), at(-10.1, 6, 0)],
      },
      { shape: 'slab', mode: 'inside', centre: at(0, 0, 0), normal: [0.3, 2, 1], thickness: 23 },
      { ...BOX, mode: 'off', size: [99, 99, 99] },
    ]);
    // The first frame after a move is made of the overview and the preserved points.
    const moving = await page.evaluate(
      async (target) => {
        const viewer = window.stillpoint;
        viewer.camera.set({ target });
        await new Promise((resolve) => viewer.on('frame', resolve));
        return Array.from(new Uint8Array(await (await viewer.snapshot()).arrayBuffer()));
      },
      at(0, 0, 0.01),
    );
    const clipped = await settledPicture(page);
    const kept = (await exported(page)).map(({ intensity }) => RAMP[intensity]);
    expect(kept.length).toBeGreaterThan(1000);
    expect(agreement(clipped, whole)).toBeLessThan(0.98);

    const reference = await show(kept);
    await setCamera(reference, { target: at(0, 0, 0.01) });
    const expected = await settledPicture(reference);
    expect(agreement(clipped, expected)).toBeGreaterThan(0.9995);
    expect(strays(PNG.sync.read(Buffer.from(moving)), expected)).toBe(0);
    expect(strays(whole, expected)).toBeGreaterThan(500);

    await setClips(page, [{ ...BOX, mode: 'highlight' }]);
    await setCamera(page, OBLIQUE);
    expect(agreement(await settledPicture(page), whole)).toBeLessThan(0.99);
    expect(await exported(page)).toHaveLength(RAMP.length);
    await Promise.all([page.close(), reference.close()]);
  });

  test('does not read the nodes that are clipped away', async () => {
    const points = terrain(20_000);
    const page = await browser.bare({ overviewPoints: 500, occlusion: false });
    await setClips(page, [{ ...BOX, centre: [1200, 2200, 66], size: [20, 20, 20] }]);
    const files = eptFiles(octreeOf(points, 500));
    const server = await serveFiles(files);
    onTestFinished(() => server.close());
    const url = server.url + Object.keys(files).find((path) => path.endsWith('ept.json'));
    await page.evaluate(async (own) => void (await window.stillpoint.open(own)), url);
    await settle(page);
    expect((await statsOf(page)).pointsRead).toBeLessThan(points.length / 5);
    await setClips(page, []);
    await settle(page);
    expect((await statsOf(page)).pointsRead).toBeGreaterThanOrEqual(points.length);
    await page.close();
  });
});

/** The lit pixels of `a` that are more than a few pixels from any lit pixel of `b`. */
function strays(a, b) {
  const isLit = ({ data }, pixel) => data[4 * pixel + 2] > 100;
  const around = [...Array(81).keys()].map((i) => (Math.floor(i / 9) - 4) * a.width + (i % 9) - 4);
  const pixels = [...Array(a.width * a.height).keys()];
  return pixels.filter((pixel) => isLit(a, pixel) && !around.some((step) => isLit(b, pixel + step)))
    .length;
}

describe('the page', () => {
  let page, button, numberIn, type, pixelOf, dragTo, expectExport, reload;
  beforeAll(async () => {
    ({ page, button, numberIn, type, pixelOf, dragTo, expectExport, reload } =
      await rampPage(browser));
  });

  test('moves, resizes and turns a box by its handles, and undoes each drag whole', async () => {
    await button('Clip with a box').click();
    await dragTo('Move the box', 4, -3);
    expect([await numberIn('Centre x'), await numberIn('Centre y')]).toEqual(
      at(4, -3).map((v) => expect.closeTo(v, 0)),
    );
    const west = 4 - (await numberIn('Size x')) / 2;
    await dragTo('Resize the box at +x', 17, 0);
    expect(await numberIn('Size x')).toBeCloseTo(17 - west, 0);
    await page.keyboard.press('Shift+ArrowLeft');
    expect(await numberIn('Size x')).toBeLessThan(16 - west);
    for (let step = 0; step < 3; step++) await page.keyboard.press('Control+z');
    expect(await numberIn('Centre x')).toBeCloseTo(ORIGIN[0], 0);

    for (const [label, value] of [
      ['Centre x', ORIGIN[0]],
      ['Centre y', ORIGIN[1]],
      ['Size x', 20],
      ['Size y', 10],
    ])
      await type(label, value);
    await dragTo('Turn the box', 5, 10);
    expect(Math.abs((await numberIn('Rotation z')) - 90)).toBeLessThan(1);
    await expectExport((x, y) => Math.abs(x) < 5 && Math.abs(y) < 10);
    await page.getByLabel('Effect').selectOption('outside');
    await expectExport((x, y) => !(Math.abs(x) < 5 && Math.abs(y) < 10));
    const clipped = page.locator('.status', { hasText: ', clipped' });
    await clipped.waitFor();
    await button('Remove Box 1').click();
    await clipped.waitFor({ state: 'detached' });
  });

  test('draws a polygon and sweeps a slab, which a reload keeps', async () => {
    await runCommand(page, 'Clip with a polygon');
    for (const corner of [
      [-15, -10],
      [15, -10],
      [0, 0],
    ])
      await page.mouse.click(...(await pixelOf(...corner)));
    await page.keyboard.press('Backspace');
    for (const corner of [
      [15, 5],
      [-15, 12],
    ])
      await page.mouse.click(...(await pixelOf(...corner)));
    await page.keyboard.press('Enter');
    await dragTo('Corner 3', 15, 12);
    const inPolygon = (x, y) => Math.abs(x) < 15 && y > -10 && y < 12;
    await expectExport(inPolygon);

    await button('Add slab').click();
    await type('Thickness', 2);
    await page.getByLabel('Sweep', { exact: true }).press('End');
    expect(await numberIn('Height')).toBe(RAMP.at(-1).z);
    await page.keyboard.press('Control+z');
    expect(await numberIn('Height')).toBeCloseTo(ORIGIN[2], 0);
    await type('Height', ORIGIN[2] + 2);
    await reload();
    await expectExport((x, y, z) => inPolygon(x, y) && z > 1 && z < 3);
    for (const name of ['Slab 2', 'Polygon 1']) await button(`Remove ${name}`).click();
  });
});

/** Stations in the page, and even light across them. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  chooseFiles,
  setCamera,
  settle,
  settledPicture,
  startBrowser,
} from '../../support/browser.js';
import { temporaryFolder } from '../../support/command.js';
import { writeE57 } from '../../support/e57-file.js';
import { buttonIn, inspectorOf, selectItem } from '../../support/page-controls.js';
import { seededRandom } from '../../support/random.js';
import { hueAt } from '../../support/screen-colours.js';

const folder = temporaryFolder();
const SITE = [500_000, 5_400_000, 300];
const at = (...local) => local.map((own, axis) => own + SITE[axis]);
const MARKUP = '<img src=x>';

/** A wall at y = 5, from x = `left` for 8 m and 3 m high, seen from 4 m further right. */
function station(name, left, lightAt) {
  const random = seededRandom(left + 9);
  const points = Array.from({ length: 30_000 }, () => {
    const [x, z] = [8 * random(), 3 * random()];
    const light = lightAt(left + x) * (0.97 + 0.06 * random());
    const [red, green, blue, intensity] = [200, 170, 140, 40_000].map((own) => own * light);
    return { x: x - 4, y: 5, z: z - 1.5, red, green, blue, intensity };
  });
  const [x, y, z] = at(left + 4, 0, 1.5);
  return { points, about: { name, pose: { translation: { x, y, z } } } };
}

function fileOf(...scans) {
  writeE57(join(folder, 'wall.e57'), scans);
  return readFileSync(join(folder, 'wall.e57'));
}

const [bright, dark] = [station(MARKUP, -6, () => 1), station('Dark', -2, () => 0.7)];
const FRONT = { position: at(0, -5, 1.5), target: at(0, 5, 1.5), projection: 'orthographic' };

let browser;
beforeAll(async () => void (browser = await startBrowser({ reducedMotion: 'reduce' })));
afterAll(async () => {
  await browser.close();
  expect(browser.errors).toEqual([]);
});

async function wallPage(route, files) {
  const page = await browser.bare({ route, cache: false });
  for (const [name, bytes] of Object.entries(files)) await chooseFiles(page, { [name]: bytes });
  await settle(page);
  await page.evaluate(() => window.api.appearanceOf(window.stillpoint).set({ eyeDome: 0 }));
  await setCamera(page, { ...FRONT, fieldOfView: 53.13 });
  return page;
}

/** The mean red of strips a third of a metre wide, along the whole wall. A metre is 24 pixels. */
async function stripsOf(page) {
  const { width, data } = await settledPicture(page);
  return Array.from({ length: 34 }, (_, strip) => {
    let sum = 0;
    for (let y = 90; y < 150; y++)
      for (let x = 0; x < 8; x++) sum += data[4 * (y * width + 24 + 8 * strip + x)];
    return sum / 480;
  });
}

const spreadOf = (strips) => Math.max(...strips) / Math.min(...strips) - 1;
const steepestStep = (strips) =>
  Math.max(...strips.slice(1).map((own, index) => Math.abs(own / strips[index] - 1)));
const evenOut = (page, on = true) =>
  page.evaluate((own) => window.api.stationsOf(window.stillpoint).setEvenLight(own), on);

describe('two stations of one wall, one 30% darker', () => {
  test.each(['gpu', 'worker'])(
    'settle to within 3 in 100 with no seam, on the route %s',
    async (route) => {
      const page = await wallPage(route, { 'wall.e57': fileOf(bright, dark) });
      const picked = () =>
        page.evaluate(async () => (await window.stillpoint.pick(270, 120)).attributes);
      const [before, stored] = [await stripsOf(page), await picked()];
      expect(spreadOf(before)).toBeGreaterThan(0.35);
      expect(await evenOut(page)).toBe(2);
      const after = await stripsOf(page);
      expect(spreadOf(after)).toBeLessThan(0.03);
      expect(steepestStep(after)).toBeLessThan(0.01);
      expect(after[0] / (200 * Math.sqrt(0.7))).toBeCloseTo(1, 1);
      expect(await picked()).toEqual(stored);

      await page.evaluate(() => {
        const style = { colourBy: { attribute: 'intensity' }, range: [0, 50_000] };
        window.api.appearanceOf(window.stillpoint).setStyle(window.stillpoint.datasets[0], style);
      });
      expect(spreadOf(await stripsOf(page))).toBeLessThan(0.03);
      await evenOut(page, false);
      expect(spreadOf(await stripsOf(page))).toBeGreaterThan(0.2);
      await page.close();
    },
  );

  test('have no seam if the light falls off, or the second is a file that is opened later', async () => {
    const page = await wallPage('auto', { 'a.e57': fileOf(bright) });
    expect(await evenOut(page)).toBe(0);
    await chooseFiles(page, { 'b.e57': fileOf(station('Lamp', -2, (x) => 0.7 - 0.04 * x)) });
    await settle(page);
    // The falloff itself is up to 2.6% a strip.
    expect(steepestStep(await stripsOf(page))).toBeLessThan(0.04);
    await evenOut(page, false);
    expect(steepestStep(await stripsOf(page))).toBeGreaterThan(0.08);
    await page.close();
  });
});

describe('in the page', () => {
  let page;
  const camera = () => page.evaluate(() => ({ ...window.stillpoint.camera.state }));
  beforeAll(async () => {
    page = await browser.app({ viewport: { width: 860, height: 520 } });
    await chooseFiles(page, { 'wall.e57': fileOf(bright, dark) });
    await settle(page);
  });

  test('a marker is named, and a click stands there to look around', async () => {
    await setCamera(page, { position: at(0, -12, 6), target: at(0, 3, 1.5) });
    await expect.poll(() => page.locator('.mark').allTextContents()).toEqual([MARKUP, 'Dark']);
    await page.locator('.mark', { hasText: 'Dark' }).click();
    await expect.poll(async () => (await camera()).position).toEqual(at(2, 0, 1.5));
    const before = await camera();
    await page.mouse.move(600, 300);
    await page.mouse.down();
    await page.mouse.move(650, 310);
    await page.mouse.up();
    await page.mouse.wheel(0, -300);
    await expect.poll(async () => (await camera()).fieldOfView).toBeLessThan(before.fieldOfView);
    expect((await camera()).position).toEqual(before.position);
    expect((await camera()).target).not.toEqual(before.target);
  });

  test('one is tinted and hidden, and a reload keeps that and the even light', async () => {
    await setCamera(page, { ...FRONT, fieldOfView: 70 });
    async function hues() {
      const picture = await settledPicture(page);
      const metre = picture.height / (20 * Math.tan((35 * Math.PI) / 180));
      return [-4, 4].map((x) => hueAt(picture, picture.width / 2 + x * metre, picture.height / 2));
    }
    const pickAt = (x) =>
      page.evaluate(async (own) => {
        const { clientWidth, clientHeight } = document.querySelector('#view');
        return Boolean(await window.stillpoint.pick(clientWidth / 2 + own, clientHeight / 2));
      }, x);
    await selectItem(page, 'Stations of wall.e57');
    await selectItem(page, 'Dark');
    await inspectorOf(page).getByLabel('Tint this station').check();
    await inspectorOf(page).getByLabel('Tint', { exact: true }).fill('#0000ff');
    expect(await hues()).toEqual(['none', 'blue']);
    expect(await pickAt(-150)).toBe(true);
    await inspectorOf(page).getByLabel('Even out the light').check();
    await buttonIn(page, 'Show only this station').click();
    await settle(page);
    expect(await pickAt(-150)).toBe(false);

    await page.waitForTimeout(1500);
    await page.reload();
    await expect
      .poll(() => page.locator('.mark').allTextContents(), { timeout: 60_000 })
      .toEqual(['Dark']);
    expect(await hues()).toEqual(['none', 'blue']);
    await selectItem(page, 'Stations of wall.e57');
    expect(await inspectorOf(page).getByLabel('Even out the light').isChecked()).toBe(true);
  });
});

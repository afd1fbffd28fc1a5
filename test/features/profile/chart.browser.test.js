import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { settle, startBrowser } from '../../support/browser.js';
import { ORIGIN, rampPage } from '../../support/ramp-page.js';

let browser, page, button, type, pixelOf, expectExport;
beforeAll(async () => {
  browser = await startBrowser();
  ({ page, button, type, pixelOf, expectExport } = await rampPage(browser));
});
afterEach(() => expect(browser.errors).toEqual([]));
afterAll(() => browser.close());

test('charts a profile, with a readout, zooming and export', async () => {
  await settle(page);
  await button('Draw a height profile').click();
  await page.mouse.click(...(await pixelOf(-15, 15)));
  await page.mouse.dblclick(...(await pixelOf(15, 15)));
  await type('Width', 2);
  await page.getByText('ramp.las: 240 points').waitFor();
  const rows = await expectExport((x, y) => Math.abs(x) < 15 && Math.abs(y - 15) < 1, 'Export…');
  expect(
    rows.filter((row) => Math.abs(row.distanceAlong - (row.x - ORIGIN[0] + 15)) > 0.25),
  ).toEqual([]);

  const chart = page.getByRole('img', { name: /Height against distance/ });
  const readout = async () =>
    /Distance ([\d.]+).*height ([\d.]+)/
      .exec(await page.locator('.profile-panel output').textContent())
      .slice(1)
      .map(Number);
  await chart.hover();
  const [distance, height] = await readout();
  expect(Math.abs(distance - 15)).toBeLessThan(0.5);
  expect(height - ORIGIN[2]).toBeCloseTo((distance - 15) / 4, 1);
  const cursor = await page.locator('.profile-cursor').boundingBox();
  const [x, y] = await pixelOf(0, 15);
  expect(
    Math.hypot(cursor.x + cursor.width / 2 - x, cursor.y + cursor.height / 2 - y),
  ).toBeLessThan(12);
  const ticks = () => page.locator('.profile-chart text').allTextContents();
  const before = await ticks();
  await page.mouse.wheel(0, -600);
  await expect.poll(ticks).not.toContain(before[0]);
  await chart.press('Home');
  await expect.poll(ticks).toEqual(before);
  await button('Close the profile').click();
});

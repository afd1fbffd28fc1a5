/** Measuring in the page, by pointer and by keyboard. */
import { expect, test } from 'vitest';
import { settle, statsOf } from '../../support/browser.js';
import { inspectorOf } from '../../support/page-controls.js';
import { at, cameraOf, drag, OVERVIEW, pixelOf, saved } from '../../support/site.js';
import { useToolPage } from '../../support/tool-page.js';

let page;
const { poll } = expect;
const { button, items, labels, away, look, measure, measureFiveUnits, openUnlocated } = useToolPage(
  (own) => (page = own),
);

async function exported() {
  const text = (await saved(page, 'CSV')).bytes.toString();
  const [header, ...rows] = text
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}

test.each(['perspective', 'orthographic'])(
  'lengths, areas and angles are exact and a volume is within a hundredth, and nothing is drawn again (%s)',
  async (projection) => {
    await look({ projection });
    const camera = await cameraOf(page);
    await page.evaluate(() => {
      window.leastDrawn = window.stillpoint.stats.pointsDrawn;
      window.stillpoint.on(
        'frame',
        () =>
          (window.leastDrawn = Math.min(window.leastDrawn, window.stillpoint.stats.pointsDrawn)),
      );
    });
    const { pointsDrawn } = await statsOf(page);
    await button('Measure').click();
    await measure('Point', [[7, 2, 0]]);
    await poll(() => page.locator('.tool-card dl').innerText()).toMatch(/intensity\s+6145/);
    await measure(
      'Distance',
      [
        [-6, -8, 0],
        [0, -8, 0],
        [0, -2, 1.5],
      ],
      'double',
    );
    await measure(
      'Area',
      [
        [-4, -4, 0],
        [4, -4, 0],
        [2, -2, 1.5],
        [-2, -2, 1.5],
      ],
      'Enter',
    );
    await measure('Angle', [
      [8, -2, 0],
      [8, -8, 0],
      [2, -2, 1.5],
    ]);
    await measure('Volume', [
      [-6, -5, 0],
      [6, -6, 0],
      [5, 6, 0],
      [-6, 5, 0],
      [-6, -5, 0],
    ]);
    await poll(() => inspectorOf(page).innerText()).toContain('Cut');
    await page.keyboard.press('Escape');

    const [point, line, face, angle, volume] = (await exported()).filter(
      (row) => row.point === '1',
    );
    expect(point).toMatchObject({ x: '500007', y: '5000002', z: '300', unit: 'm' });
    expect(line).toMatchObject({ horizontal: '12', vertical: '1.5' });
    expect(Number(line.length)).toBeCloseTo(6 + Math.hypot(6, 1.5), 6);
    expect(face).toMatchObject({ area: '15', planArea: '12' });
    expect(Math.cos((angle.degrees * Math.PI) / 180)).toBeCloseTo(6 / Math.hypot(6, 6, 1.5), 8);
    expect(Math.abs(volume.cut / 64 - 1)).toBeLessThan(0.01);
    expect(Number(volume.fill)).toBeLessThan(0.01);
    await poll(labels).toEqual(expect.arrayContaining(['12.185 m', '15.000 m²']));
    expect(await page.evaluate(() => window.leastDrawn)).toBe(pointsDrawn);
    expect(await cameraOf(page)).toEqual(camera);
    for (let step = 0; step < 5; step++) await page.keyboard.press('Control+z');
    await poll(labels).toEqual([]);
  },
);

test('a line can be drawn by keyboard alone; its end can be dragged, and that undone and redone', async () => {
  await page.keyboard.press('m');
  await button('Distance').press('Enter');
  for (const x of [-6, -3, 2]) {
    await look({ target: at(x, -7, 0) });
    await page.keyboard.press('Space');
    if (x === -3) await page.keyboard.press('Backspace');
  }
  await page.keyboard.press('Enter');
  await poll(labels).toEqual(['8.000 m']);
  await page.keyboard.press('Escape');
  await look();
  await drag(page, await pixelOf(page, at(2, -7, 0)), await pixelOf(page, at(6, -2, 0)));
  await poll(() => items().innerText()).toContain('13.000 m');
  expect(await away(OVERVIEW.position)).toBe(0);
  await page.keyboard.press('Control+z');
  await poll(labels).toEqual(['8.000 m']);
  await page.keyboard.press('Control+y');
  await poll(labels).toEqual(['13.000 m']);
});

test('a measurement is there after a reload', async () => {
  await settle(page);
  await page.reload();
  await poll(labels).toEqual(['13.000 m']);
});

test('a scan with no known system is measured in "units"', async () => {
  await openUnlocated();
  await measureFiveUnits();
  await poll(labels).toEqual(['5.000 units']);
});

import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { chooseFiles, settle, startBrowser } from '../../support/browser.js';
import { lasFile } from '../../support/las-file.js';
import { buttonIn, openJob } from '../../support/page-controls.js';
import { asObjects, MOTION, mounds, moundsAsObj } from './sites.js';
import { moved } from './trials.js';

/** Between the two dates, a heap of 0.3 pi 2² cubic metres has appeared. */
const withHeap = ([x, y, z]) => [x, y, z + 0.3 * Math.exp(-((x - 15) ** 2 + (y - 15) ** 2) / 4)];
const LATER = mounds({ seed: 1, west: 8 });
const FILES = {
  'first.las': lasFile(asObjects(mounds({ seed: 2, east: 22 }))),
  'second.las': lasFile(asObjects(LATER.map((own) => moved(withHeap(own), MOTION)))),
};

let browser, page;
beforeAll(async () => {
  browser = await startBrowser();
  page = await browser.app({ viewport: { width: 900, height: 620 } });
  await chooseFiles(page, FILES);
  await settle(page);
});
afterAll(() => browser.close());

const click = (name, scope = page) => buttonIn(scope, name).click();
const keepScreenshot = (name) =>
  process.env.STILLPOINT_SCREENSHOTS &&
  page.screenshot({ path: join(process.env.STILLPOINT_SCREENSHOTS, `${name}.png`) });
const boundsOf = (scan) => page.evaluate((at) => window.stillpoint.datasets[at].bounds, scan);
const boundsOfSecond = () => boundsOf(1);
async function middle(scan = 1) {
  const { min, max } = await boundsOf(scan);
  return [0, 1].map((axis) => Math.round((min[axis] + max[axis]) / 2));
}

test('pairs of points are picked in split view or typed, and show their residuals', async () => {
  const form = await openJob(page, 'Align');
  const before = await middle();
  await click('Pick pairs', form);
  await settle(page);
  const canvas = await page.locator('canvas').first().boundingBox();
  for (const [side, pane] of [
    ['in the moving scan', 0],
    ['where it belongs', 1],
  ]) {
    const frame = await page.locator('.shape-drawing > svg').nth(pane).getAttribute('viewBox');
    const [x, y, width, height] = frame.split(' ').map(Number);
    await page.mouse.click(canvas.x + x + width / 2, canvas.y + y + height / 2);
    await expect
      .poll(() => form.getByLabel(`Pair 1, ${side}`).inputValue(), { timeout: 30_000 })
      .not.toBe('');
  }
  await keepScreenshot('align-pairs');
  const picked = (await form.getByLabel('Pair 1, in the moving scan').inputValue())
    .split(' ')
    .map(Number);
  expect(Math.hypot(picked[0] - before[0], picked[1] - before[1])).toBeLessThan(15);
  await click('Remove pair 1', form);

  // The last pair is in the middle of the others, and half a metre out.
  const places = [
    [9, 5, 0],
    [29, 5, 0],
    [9, 25, 0],
    [29, 25, 0],
    [19, 15, 0],
  ];
  const lines = places.map((own, at) =>
    [...moved(own, MOTION), ...own.with(2, at === 4 ? 0.5 : 0)].join(' '),
  );
  await form.getByLabel('Control points').fill(lines.join('\n'));
  await form.getByLabel('Control points').blur();
  await form.getByLabel('Residual of pair 5').getByText('0.4').waitFor();
  await click('Move by the pairs', form);
  expect(await middle()).toEqual([19, 15]);
  await click('Move back', form);
  expect(await middle()).toEqual(before);
});

test('a matrix scales only when that is allowed, and a drag of a handle is one step', async () => {
  const form = await openJob(page, 'Align');
  const before = await boundsOfSecond();
  await form.getByText('As a matrix').click();
  await form.getByLabel('Matrix').fill('1.5 0 0 0\n0 1.5 0 0\n0 0 1.5 0\n0 0 0 1');
  await click('Apply the matrix', form);
  await page.getByText('The matrix must only turn and move').waitFor();
  await click('Dismiss');
  await form.getByLabel('Allow a change of scale').check();
  await click('Apply the matrix', form);
  expect((await boundsOfSecond()).max[0]).toBeCloseTo(1.5 * before.max[0], 6);
  await click('Move back', form);

  await form.getByText('As a matrix').click();
  await click('Use handles', form);
  await page.evaluate(() => window.stillpoint.zoomTo(window.stillpoint.datasets[1]));
  await settle(page);
  const { x, y } = await buttonIn(page, 'Lift the scan').boundingBox();
  await page.mouse.move(x + 10, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 10, y - 30, { steps: 3 });
  await page.mouse.up();
  await keepScreenshot('align-handles');
  const { min } = await boundsOfSecond();
  expect(min.slice(0, 2)).toEqual(before.min.slice(0, 2).map((own) => expect.closeTo(own, 6)));
  expect(min[2]).toBeGreaterThan(before.min[2] + 1);
  await page.getByRole('button', { name: /^Undo/ }).first().click();
  expect(await boundsOfSecond()).toEqual(before);
});

test('a scan is levelled on picked points', async () => {
  const form = await openJob(page, 'Align');
  await click('Level on a plane', form);
  await settle(page);
  const { x, y, width, height } = await page.locator('canvas').first().boundingBox();
  const marks = page.locator('.align-mark');
  for (const [at, [right, down]] of [
    [-40, 0],
    [40, 0],
    [0, 30],
  ].entries()) {
    await page.mouse.click(x + width / 2 + right, y + height / 2 + down);
    await marks.nth(at).waitFor();
  }
  await click('Level');
  await form.getByText(/^The plane was tilted by [\d.]+°/).waitFor();
  await click('Move back', form);
});

test('two dropped scans are aligned, compared and reported on one page, with no number typed', async () => {
  const align = await openJob(page, 'Align');
  await click('Align', align);
  await align.getByText(/^The scans share 6\d%/).waitFor();
  expect(await middle()).toEqual([19, 15]);
  await click('Move back', align);
  expect(await middle()).not.toEqual([19, 15]);
  await align.getByText('As a matrix').click();
  await click('Apply the matrix', align);
  expect(await middle()).toEqual([19, 15]);
  await click('Keep', align);

  const form = await openJob(page, 'Compare');
  await form.getByLabel(/^From/).selectOption({ label: 'second.las' });
  await form.getByLabel('Method').selectOption('m3c2');
  await click('Compare', form);
  await form.getByText(/points have no partner/).waitFor();
  const gained = parseFloat(await form.locator('dt:text("Volume gained") + dd').textContent());
  // The heap's thin rim is below the level of detection.
  expect(gained / (0.3 * Math.PI * 4)).toBeGreaterThan(0.6);
  expect(gained / (0.3 * Math.PI * 4)).toBeLessThan(1.1);

  // The right half of the histogram holds the points that lie above the first scan.
  await form.getByLabel('Show from').fill('24');
  const counted = parseInt(
    (await form.getByText(/points are in this range/).textContent()).replace(',', ''),
  );
  const shared = LATER.filter(([x]) => x < 22).length;
  expect(counted / shared).toBeGreaterThan(0.35);
  expect(counted / shared).toBeLessThan(0.75);
  await settle(page);
  await keepScreenshot('change-filtered');
  await click('Show all', form);

  await page.evaluate(() => (window.print = () => (window.printed = true)));
  await click('Report…', form);
  const report = page.getByRole('dialog', { name: 'Report' });
  await click('Print', report);
  expect(await page.evaluate(() => window.printed)).toBe(true);
  expect(await report.textContent()).toMatch(
    /second.las \(compared with first.las\).*Volume gained.*M3C2/,
  );
  await keepScreenshot('change-report');
  const pdf = await page.pdf({
    format: 'Letter',
    path:
      process.env.STILLPOINT_SCREENSHOTS && join(process.env.STILLPOINT_SCREENSHOTS, 'report.pdf'),
  });
  expect(pdf.toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);
  expect(pdf.includes('/Width 1400')).toBe(true);
  await click('Close', report);
  expect(browser.errors).toEqual([]);
}, 240_000);

test('a set of scans is joined, and one is fitted to a model and refined in a clip', async () => {
  const third = mounds({ count: 5000, seed: 3, west: 4, east: 26 });
  await page.evaluate(() =>
    window.stillpoint.layers.forEach((own) => window.stillpoint.remove(own)),
  );
  await chooseFiles(page, {
    ...FILES,
    'third.las': lasFile(asObjects(third.map((own) => moved(moved(own, MOTION), MOTION)))),
  });
  await settle(page);
  const form = await openJob(page, 'Align');
  await form.getByLabel('Onto').selectOption({ label: 'first.las' });
  await click('Align all 3 scans', form);
  await form.getByRole('table', { name: 'Residuals' }).waitFor();
  expect([await middle(), await middle(2)]).toEqual([
    [19, 15],
    [15, 15],
  ]);
  await keepScreenshot('align-all');
  await click('Move back', form);

  const model = { name: 'design.obj', mimeType: 'text/plain', buffer: Buffer.from(moundsAsObj()) };
  await page.locator('#files').setInputFiles(model);
  await page.waitForFunction(() => window.stillpoint.layers[3]?.state === 'ready');
  await form.getByLabel(/^Move/).first().selectOption({ label: 'second.las' });
  await form.getByLabel('Onto').selectOption({ label: 'design.obj' });
  await click('Align', form);
  await click('Keep', form);
  expect(await middle()).toEqual([19, 15]);

  await click('Clip with a box');
  const again = await openJob(page, 'Align');
  await again.getByLabel('Refine on the clipped part only').check();
  await click('Refine', again);
  await again.getByText(/^The scans share (9\d|100)%/).waitFor();
  expect(await middle()).toEqual([19, 15]);
  expect(browser.errors).toEqual([]);
});

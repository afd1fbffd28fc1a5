import { afterAll, beforeAll, expect, test } from 'vitest';
import { chooseFiles, settle, startBrowser } from '../../support/browser.js';
import { lasFile } from '../../support/las-file.js';
import { openJob } from '../../support/page-controls.js';
import { asObjects, MOTION, mounds } from './sites.js';
import { moved } from './trials.js';

const FILES = {
  'first.las': lasFile(asObjects(mounds({ seed: 2, east: 22 }))),
  'second.las': lasFile(asObjects(mounds({ seed: 1, west: 8 }).map((own) => moved(own, MOTION)))),
};

let browser;
beforeAll(async () => (browser = await startBrowser()));
afterAll(() => browser.close());

test('two dropped scans are aligned in one click, moved back, and compared', async () => {
  const page = await browser.app({ viewport: { width: 900, height: 620 } });
  await chooseFiles(page, FILES);
  await settle(page);
  const section = (title) => page.getByRole('region', { name: title, exact: true });
  const click = (title, name) =>
    section(title).getByRole('button', { name, exact: true }).click({ timeout: 90_000 });
  const middle = () =>
    page.evaluate(() => {
      const { min, max } = window.stillpoint.datasets[1].bounds;
      return [0, 1].map((axis) => Math.round((min[axis] + max[axis]) / 2));
    });
  const before = await middle();

  await openJob(page, 'Align');
  await click('Align', 'Align');
  await section('Align')
    .getByText(/^The scans share 6\d%/)
    .waitFor({ timeout: 90_000 });
  expect(await middle()).toEqual([19, 15]);
  await click('Align', 'Move back');
  expect(await middle()).toEqual(before);
  await click('Align', 'Apply the matrix');
  expect(await middle()).toEqual([19, 15]);

  const field = section('Align').getByLabel('Matrix');
  await field.fill('2 0 0 0\n0 2 0 0\n0 0 2 0\n0 0 0 1');
  await click('Align', 'Apply the matrix');
  await page.getByText('The matrix must only turn and move').waitFor();
  await field.fill('1 0 0 0\n0 1 0 0\n0 0 1 -0.08\n0 0 0 1');
  await click('Align', 'Apply the matrix');

  await openJob(page, 'Compare');
  await section('Compare').getByLabel('Method').selectOption('m3c2');
  await click('Compare', 'Compare');
  await section('Compare')
    .getByText(/points have no partner/)
    .waitFor({ timeout: 90_000 });
  // The first scan lies above the lowered one, by a little less than 8 cm along its sloping normals.
  const mean = Number(await section('Compare').locator('dd').first().textContent());
  expect(mean).toBeGreaterThan(0.06);
  expect(mean).toBeLessThan(0.085);
  expect(browser.errors).toEqual([]);
}, 240_000);

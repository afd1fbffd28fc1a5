import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { chooseFiles, settle, startBrowser } from '../support/browser.js';
import { lasFile } from '../support/las-file.js';
import { terrain } from '../support/octree-files.js';
import { openJob } from '../support/page-controls.js';
import { eventually } from '../support/storage.js';

let browser;
let page;
beforeAll(async () => {
  browser = await startBrowser();
  page = await browser.app({ viewport: { width: 720, height: 300 } });
  await chooseFiles(page, { 'hill.las': lasFile(terrain(500)) });
  await settle(page);
  await openJob(page, 'Clean up');
});
afterEach(() => expect(browser.errors).toEqual([]));
afterAll(() => browser.close());

/** Changes the scene, and waits until the panel has followed. */
async function disturb() {
  const options = page.getByLabel('Scan', { exact: false }).locator('option');
  const before = await options.count();
  await chooseFiles(page, { [`${before}.xyz`]: `0 0 0\n1 1 ${before}\n2 0 1\n` });
  await eventually(() => options.count()).toBeGreaterThan(before);
}

test('a number that is being typed survives changes to the scene', async () => {
  const field = page.getByLabel('Neighbours');
  await field.selectText();
  await page.keyboard.type('2');
  await disturb();
  await page.keyboard.type('4');
  await page.keyboard.press('Tab');
  await disturb();
  expect(await field.inputValue()).toBe('24');
});

test.each(['1000', '4.5', ''])('after "%s", the field shows the number in force', async (text) => {
  const field = page.getByLabel('Neighbours');
  const before = await field.inputValue();
  await field.fill(text);
  await page.keyboard.press('Enter');
  expect(await field.evaluate((input) => input.validationMessage)).not.toBe('');
  await field.blur();
  await eventually(() => field.inputValue()).toBe(before);
});

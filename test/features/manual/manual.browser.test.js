/** Reaching and searching the manual. */
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { startBrowser } from '../../support/browser.js';

test('the empty page leads to the manual, which is searched, fits a phone and passes axe', async ({
  onTestFinished,
}) => {
  const browser = await startBrowser({
    viewport: { width: 375, height: 667 },
  });
  onTestFinished(() => browser.close());
  const app = await browser.app();
  const opening = browser.context.waitForEvent('page');
  await app.getByRole('link', { name: 'five-minute start' }).click();
  const page = await opening;
  await page.getByRole('heading', { name: 'Five-minute start' }).waitFor();
  await page.getByLabel('Search the manual').fill('hardnes');
  await page.getByRole('link', { name: 'Appearance: Points and surfaces' }).click();
  await page.waitForURL(/appearance\.html#points-and-surfaces$/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(violations.map(({ id }) => id)).toEqual([]);
});

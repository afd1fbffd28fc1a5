/** Whatever the page changes in the scene can be undone. */
import { expect, test } from 'vitest';
import { chooseFiles, settle } from '../../support/browser.js';
import { openJob, runCommand } from '../../support/page-controls.js';
import { SITE, siteFile } from '../../support/site.js';
import { useToolPage } from '../../support/tool-page.js';

let page;
const { poll } = expect;
const { button, items, look, measureFiveUnits } = useToolPage((own) => (page = own));

const step = (word, label) => button(`${word}: ${label}`).click();
const listed = () =>
  page.evaluate(() =>
    window.stillpoint.datasets.map(({ name, visible, points }) => [name, visible, points]),
  );
const ALONE = ['site.las', true, SITE.length];
const OTHER = ['other.las', true, 500];

test('colours, a dragged slider, hiding and removing are undone in turn', async () => {
  await measureFiveUnits();
  await page.keyboard.press('Escape');
  await chooseFiles(page, { 'other.las': siteFile({ points: SITE.slice(0, 500) }) });
  await look();
  await runCommand(page, 'Appearance');
  const [colouring, shading] = [page.getByLabel('Colour all by'), page.getByLabel('Edge shading')];
  await colouring.selectOption({ label: 'Height' });
  for (const value of ['2', '3', '4']) await shading.fill(value);
  await page.getByLabel('Show other.las').uncheck();
  await button('Remove site.las').click();
  await poll(listed).toEqual([OTHER.with(1, false)]);

  await step('Undo', 'Remove site.las');
  await poll(listed).toEqual([ALONE, OTHER.with(1, false)]);
  await step('Undo', 'Hide other.las');
  await poll(listed).toEqual([ALONE, OTHER]);
  await step('Undo', 'Change the appearance');
  await poll(() => shading.inputValue()).toBe('1');
  expect(await colouring.inputValue()).toBe('"height"');
  await step('Undo', 'Change the colours of 2 layers');
  await poll(() => colouring.inputValue()).toBe('"auto"');
  await step('Redo', 'Change the colours of 2 layers');
  await poll(() => colouring.inputValue()).toBe('"height"');

  // The measurement belongs to the scan that came back, and so hides with it.
  expect(await items().count()).toBe(1);
  await poll(() => page.locator('.mark').count()).toBe(1);
  await page.getByLabel('Show site.las').uncheck();
  await poll(() => page.locator('.mark').count()).toBe(0);
  await step('Undo', 'Hide site.las');
});

test('thinning counts first, and is undone and redone as one step', async () => {
  const form = await openJob(page, 'Clean up');
  await form.getByLabel('Step').selectOption('thin');
  await form.getByLabel('Spacing').fill('100');
  await form.getByLabel('Spacing').blur();
  await form.getByText('10,200 of 10,201 points would go').waitFor();
  await page.locator('.preview-dots').waitFor({ state: 'attached' });
  expect(await listed()).toEqual([ALONE, OTHER]);
  await button('Thin').click();
  const thinned = [ALONE.with(1, false), OTHER, ['site.las (thinned to 100)', true, 1]];
  await poll(listed).toEqual(thinned);
  await step('Undo', 'Thin');
  await poll(listed).toEqual([ALONE, OTHER]);
  await step('Redo', 'Thin');
  await settle(page);
  expect(await listed()).toEqual(thinned);
});

/** Whatever the page changes in the scene can be undone. */
import { expect, test } from 'vitest';
import { chooseFiles, settle } from '../../support/browser.js';
import { openJob, runCommand } from '../../support/page-controls.js';
import { cameraOf, SITE, siteFile } from '../../support/site.js';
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

const layout = () => page.locator('.pane-frame .caption').allTextContents();
const FAR = SITE.map((point) => ({ ...point, x: point.x + 90_000 }));
const [TOGETHER, APART] = [[], [expect.stringContaining('other.las'), 'far.las']];

test('opening a file is undone and redone with the panes that it brought', async () => {
  await step('Undo', 'Thin');
  await page.getByLabel('Show site.las').uncheck();
  await chooseFiles(page, { 'far.las': siteFile({ points: FAR }) });
  await poll(layout).toEqual(APART);
  await step('Undo', 'Open far.las');
  await poll(layout).toEqual(TOGETHER);
  expect(await listed()).toEqual([ALONE.with(1, false), OTHER]);
  await step('Redo', 'Open far.las');
  await poll(layout).toEqual(APART);

  await button('Remove far.las').click();
  await poll(layout).toEqual(TOGETHER);
  await step('Undo', 'Remove far.las');
  await poll(layout).toEqual(APART);
});

test('undoing a change of layout brings back its cameras', async () => {
  await look({ fieldOfView: 30 });
  const before = await cameraOf(page);
  await runCommand(page, 'Four views');
  await poll(layout).toHaveLength(4);
  expect(await cameraOf(page)).not.toEqual(before);
  await step('Undo', 'Change the layout');
  await settle(page);
  expect(await layout()).toEqual(APART);
  expect(await cameraOf(page)).toEqual(before);
  await step('Redo', 'Change the layout');
  await poll(layout).toHaveLength(4);
  await step('Undo', 'Change the layout');
});

test('one undo too many does not close a scan whose later work could be redone', async () => {
  await button('Undo: Open far.las').waitFor();
  await runCommand(page, 'Clip with a box');
  await button('Undo: Open far.las').waitFor({ state: 'detached' });
  await page.getByRole('button', { name: /^Undo/ }).click();
  await button('Undo: Hide site.las').waitFor();
  expect(await layout()).toEqual(APART);
});

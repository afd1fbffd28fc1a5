/** Annotating in the page. */
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { at, OVERVIEW, saved } from '../../support/site.js';
import { useToolPage } from '../../support/tool-page.js';

let page;
const MARKUP = '<img src=x onerror=window.ran=1>';
const { poll } = expect;
const { button, labels, click, away, look } = useToolPage((own) => (page = own));

test('annotations stay text, keep their labels apart and bring back their view', async () => {
  for (const [index, title] of [MARKUP, 'Second', 'Third'].entries()) {
    await button('Annotate').click();
    await click(-7 + index * 0.8, 2, 0);
    await page.getByLabel('Title', { exact: true }).fill(title);
    await page.getByLabel('Text', { exact: true }).fill(`${MARKUP} body`);
    await button('Done').click();
    await button('Close the annotation').click();
  }
  await look({ position: at(20, -30, 30) });
  const boxes = () =>
    page
      .locator('button.mark')
      .evaluateAll((all) => all.map((own) => own.getBoundingClientRect().toJSON()));
  const meet = (a, b) =>
    a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < a.height;
  const meetings = (all) => all.map((a) => all.filter((b) => meet(a, b)).length);
  await poll(() => boxes().then(meetings)).toEqual([1, 1, 1]);
  await page.locator('button.mark', { hasText: MARKUP }).click();
  await poll(() => away(OVERVIEW.position)).toBe(0);
  expect(await page.locator('.annotation p').textContent()).toBe(`${MARKUP} body`);
  expect(await page.locator('img[src=x]').count()).toBe(0);
  await page.keyboard.press('Escape');
});

test('annotations are there after a reload', async () => {
  await page.reload();
  await poll(labels).toContain('Second');
});

test('web addresses become links, a picture is kept, and nothing else is live', async () => {
  await look();
  await button('Annotate').click();
  await click(5, 5, 0);
  const text =
    'See https://example.org/a_(b)?c=1. Not javascript:alert(1) or https://bank@example.org';
  await page.getByLabel('Text', { exact: true }).fill(text);
  const chooser = page.waitForEvent('filechooser');
  await button('Add a picture…').click();
  const buffer = PNG.sync.write(new PNG({ width: 1920, height: 40 }));
  await (await chooser).setFiles({ name: 'crack.png', mimeType: 'image/png', buffer });
  await button('Remove the picture').waitFor();
  await button('Done').click();
  const card = page.locator('.annotation');
  expect(await card.locator('p').textContent()).toBe(text);
  expect(await card.locator('a').evaluateAll((all) => all.map(({ href }) => href))).toEqual([
    'https://example.org/a_(b)?c=1',
  ]);
  await page.reload();
  await page.locator('button.mark', { hasText: 'Note 4' }).click();
  await poll(() => card.locator('img').evaluate((own) => own.naturalWidth)).toBe(960);
});

test('a saved picture has the notes, unless they are switched off', async () => {
  async function notePixels(marked) {
    await button('Save a picture').click();
    await page.getByLabel('Width, pixels').fill('400');
    await page.getByLabel('Measurements and notes').setChecked(marked);
    const { data } = PNG.sync.read((await saved(page, 'Save')).bytes);
    return data.filter((_, at) => at % 4 === 0 && data.readUIntBE(at, 3) === 0x7cc4ff).length;
  }
  await look();
  expect(await notePixels(true)).toBeGreaterThan(100);
  expect(await notePixels(false)).toBe(0);
});

/** The scene list, the inspector and the commands: by keyboard, by touch, and as axe sees them. */
import axe from 'axe-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { chooseFiles, settle, startBrowser } from '../support/browser.js';
import { hill } from '../support/hills.js';
import { buttonIn, inspectorOf, rowsOf, runCommand, selectItem } from '../support/page-controls.js';
import { namesIn } from '../support/page-visits.js';

const { poll } = expect;
let browser, page;

beforeAll(async () => {
  browser = await startBrowser({
    reducedMotion: 'reduce',
    hasTouch: true,
  });
  page = await browser.app({ viewport: { width: 860, height: 520 } });
  await page.evaluate(axe.source);
});
afterAll(async () => {
  await browser.close();
  expect(browser.errors).toEqual([]);
});

async function expectAccessible(state, part = 'html') {
  const faults = await page.evaluate(async (selector) => {
    const { violations } = await window.axe.run(selector, { resultTypes: ['violations'] });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  }, part);
  expect.soft(faults, state).toEqual([]);
}

async function reload() {
  await page.reload();
  await page.waitForFunction(() => window.stillpoint?.datasets.length);
  await settle(page);
  await page.evaluate(axe.source);
}

async function typeCommand(words) {
  await page.keyboard.press('Control+k');
  await page.getByLabel('Find a command').waitFor();
  await page.keyboard.type(words);
  await page.keyboard.press('Enter');
}

test('the empty page offers demos and help, and only the commands that need no scan', async () => {
  await buttonIn(page, 'Demo temple').waitFor();
  await expectAccessible('empty');
  await buttonIn(page, 'Commands').click();
  const dialog = page.getByRole('dialog');
  expect(await buttonIn(dialog, 'Open a URL').isEnabled()).toBe(true);
  expect(await buttonIn(dialog, 'Measure').isEnabled()).toBe(false);
  await expectAccessible('commands');
  await buttonIn(dialog, 'Shortcuts').click();
  await page.getByRole('dialog', { name: 'Shortcuts' }).waitFor();
  await page.keyboard.press('Escape');
});

test('a tool is found by what it does, and Escape ends it and then the selection', async () => {
  await chooseFiles(page, { 'a.las': hill() });
  await settle(page);
  await typeCommand('angle volume');
  await page.getByRole('region', { name: 'Measuring' }).waitFor();
  await buttonIn(page, 'Point').press('Enter');
  await page.keyboard.press('Space');
  await rowsOf(page, 'Measurements').waitFor();
  await inspectorOf(page).getByText('Export all').waitFor();
  await expectAccessible('measuring');
  await page.keyboard.press('Escape');
  await poll(() => buttonIn(page, 'Measure').getAttribute('aria-pressed')).toBe('false');
  expect(await inspectorOf(page).getByText('Export all').count()).toBe(1);
  await page.keyboard.press('Escape');
  await inspectorOf(page).getByText('Appearance', { exact: true }).waitFor();
});

test('a row hides, renames and removes its item, and names last over a reload', async () => {
  const shown = rowsOf(page, 'Measurements').getByRole('checkbox');
  await shown.uncheck();
  await poll(() => page.locator('.marks circle').count()).toBe(0);
  await reload();
  expect(await shown.isChecked()).toBe(false);
  await shown.check();
  await poll(() => page.locator('.marks circle').count()).toBe(1);

  await buttonIn(page, 'Clip with a box').click();
  for (const [from, to] of [
    ['Box 1', 'Porch'],
    ['a.las', '<b>Hill'],
  ]) {
    const name = (await selectItem(page, from)).getByLabel('Name', { exact: true });
    await name.fill(to);
    await name.press('Enter');
    await buttonIn(page, `Zoom to ${to}`).waitFor();
    await expectAccessible(from);
  }
  await buttonIn(page, 'Undo: Rename a.las').click();
  expect(await namesIn(page)).toEqual(['a.las']);
  await buttonIn(page, 'Redo: Rename a.las').click();
  await reload();
  expect(await namesIn(page)).toEqual(['<b>Hill']);
  await buttonIn(page, 'Remove Porch').click();
  await poll(() => rowsOf(page, 'Clips').count()).toBe(0);
});

test('every job opens from its button, and keeps its form behind a selection', async () => {
  await chooseFiles(page, { 'b.las': hill({ seed: 2 }) });
  await settle(page);
  const jobs = page.getByRole('group', { name: 'Jobs' }).getByRole('button');
  const released = ['Selections', 'Edits', 'Align', 'Compare', 'Clean up', 'Tour', 'Terrain'];
  await poll(() => jobs.allTextContents()).toEqual(
    expect.arrayContaining([...released, 'Library', 'Save and share']),
  );
  await expectAccessible('side by side');
  for (const title of await jobs.allTextContents()) {
    await buttonIn(inspectorOf(page), title).press('Enter');
    await page.locator('.subject > .stack > :visible').first().waitFor();
    await expectAccessible(title, '.subject');
    await buttonIn(page, 'Back to the scene').press('Enter');
  }
  await runCommand(page, 'Compare');
  await page.getByLabel('Method').selectOption('m3c2');
  await selectItem(page, 'b.las');
  await buttonIn(page, 'Back to the scene').click();
  expect(await page.getByLabel('Method').inputValue()).toBe('m3c2');
  await buttonIn(page, 'Back to the scene').click();
});

test('every dialog, tool and section of settings passes axe, and a section comes into view', async () => {
  const parts = {
    dialog: ['Open a URL', 'Save a picture', 'Shortcuts', 'Export points'],
    '.overlays': ['Annotate', 'Draw a height profile', 'Select and edit points', 'Stand here'],
    '.section[open]': ['Navigation', 'Layout', 'Appearance'],
  };
  for (const [part, labels] of Object.entries(parts)) {
    for (const label of labels) {
      await runCommand(page, label);
      const control = page.locator(part).locator('button, input, select').first();
      await control.waitFor();
      await poll(async () => (await control.boundingBox()).y).toBeLessThan(500);
      await expectAccessible(label, part);
      await page.keyboard.press('Escape');
    }
  }
});

test('on a phone the panel is a bottom sheet, and all of it works by touch', async () => {
  await page.setViewportSize({ width: 360, height: 640 });
  await buttonIn(page, 'Hide the panel').tap();
  await buttonIn(page, 'Show true places').tap();
  await expectAccessible('sheet down');
  await buttonIn(page, 'Show the panel').tap();
  await buttonIn(page, 'b.las').tap();
  const [sheet, canvas] = await Promise.all(
    ['.panel', '#view'].map((own) => page.locator(own).boundingBox()),
  );
  expect([sheet.x, sheet.width, Math.round(sheet.y + sheet.height)]).toEqual([0, 360, 640]);
  expect(canvas.height).toBeCloseTo(sheet.y, 0);
  await expectAccessible('sheet up');
  await buttonIn(page, 'Remove b.las').tap();
  expect(await namesIn(page)).toEqual(['<b>Hill']);
  await buttonIn(page, 'Export points').tap();
  await page.getByRole('dialog').getByLabel('Close').tap();
});

test('a renamed scan that is missing is asked for, and recognised, by the name of its file', async () => {
  await page.setViewportSize({ width: 860, height: 520 });
  await runCommand(page, 'Save and share');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    buttonIn(page, 'Save scene').click(),
  ]);
  const scene = JSON.parse(Buffer.concat(await (await download.createReadStream()).toArray()));
  for (const entry of scene.datasets) delete entry.cacheId;
  const file = {
    name: 's.json',
    mimeType: 'text/json',
    buffer: Buffer.from(JSON.stringify(scene)),
  };
  await page.locator('#files').setInputFiles(file);
  await page.getByText('a.las: this browser has no copy').waitFor();
  await chooseFiles(page, { 'a.las': hill() });
  await poll(() => namesIn(page)).toEqual(['<b>Hill']);
});

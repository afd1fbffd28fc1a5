/** What the page shows when several scans are dropped and nothing is clicked. */
import { expect, it } from 'vitest';
import { agreement, chooseFiles, settle, settledPicture } from '../../support/browser.js';
import { corpusEntries, corpusPath, hasCorpus } from '../../support/corpus.js';
import { serveFolder } from '../../support/file-server.js';
import { hill } from '../../support/hills.js';
import { buttonIn, runCommand } from '../../support/page-controls.js';
import { coverage, drop, useBrowser } from '../../support/page-visits.js';

const visits = useBrowser();
const WINDOW = { width: 760, height: 380 };
const captionsOf = (page) => page.locator('.caption').allTextContents();
const { poll } = expect;

async function dropCorpus(files) {
  const page = await visits.reused('app', WINDOW);
  await drop(page, files.map(corpusPath));
  await page.waitForFunction((count) => window.stillpoint.datasets.length === count, files.length);
  await settle(page);
  return page;
}

async function expectTrueBounds(page, files) {
  const bounds = await page.evaluate(() => window.stillpoint.datasets.map((own) => own.bounds.min));
  const truth = files.map((file) => corpusEntries.find((entry) => entry.file === file).min);
  expect(bounds).toEqual(truth.map((min) => min.map((own) => expect.closeTo(own, 2))));
}

it.runIf(hasCorpus)('gives each of three unrelated scans a clear part of the canvas', async () => {
  const files = ['e57/bunnyInt19.e57', 'ply/frag_115.ply', 'laz/ign_77055_627760.laz'];
  const page = await dropCorpus(files);
  await poll(() => captionsOf(page)).toEqual(files.map((file) => file.split('/')[1]));
  await expectTrueBounds(page, files);
  const all = await settledPicture(page);
  for (const index of files.keys()) {
    await page.evaluate(
      (hidden) => window.stillpoint.datasets.forEach((own, at) => (own.visible = at !== hidden)),
      index,
    );
    // A third of the canvas is the most that one could have.
    expect(1 - agreement(all, await settledPicture(page), 24)).toBeGreaterThan(0.025);
  }
});

it.runIf(hasCorpus)('leaves neighbouring tiles in their true places, in one picture', async () => {
  const files = ['77055_627755', '77060_627760'].map((tile) => `laz/ign_${tile}.laz`);
  const page = await dropCorpus(files);
  await expectTrueBounds(page, files);
  expect(await captionsOf(page)).toEqual([]);
  expect(coverage(await settledPicture(page))).toBeGreaterThan(0.05);
});

it('follows scans as they come and go, over a reload, until true places are asked for', async () => {
  const page = await visits.app();
  const far = (x, seed) => hill({ at: [x, 0, 0], seed, count: 500 });
  await chooseFiles(page, { 'a.las': far(9000, 1), 'b.las': far(0, 2), 'c.las': far(9010, 3) });
  await poll(() => captionsOf(page)).toEqual(['a.las, c.las', 'b.las']);
  await chooseFiles(page, { 'd.las': far(-9000, 4) });
  const before = await settledPicture(page);
  await page.reload();
  await poll(() => captionsOf(page)).toEqual(['a.las, c.las', 'b.las', 'd.las']);
  expect(agreement(before, await settledPicture(page))).toBe(1);

  await buttonIn(page, 'Remove b.las').click();
  await poll(() => captionsOf(page)).toEqual(['a.las, c.las', 'd.las']);
  await buttonIn(page, 'Show true places').click();
  await poll(() => captionsOf(page)).toEqual([]);
  await chooseFiles(page, { 'e.las': far(9020, 5) });
  await settle(page);
  expect(await captionsOf(page)).toEqual([]);
});

it('opens a link to distant scans as the release did, and offers to set them apart', async () => {
  visits.write({ 'near.las': hill(), 'far.las': hill({ at: [9000, 0, 0], seed: 2 }) });
  const server = await serveFolder(visits.folder);
  const search = `?url=${server.url}near.las&url=${server.url}far.las`;
  const page = await visits.app({ search });
  await settle(page);
  expect(await page.evaluate(() => window.stillpoint.camera.target[0])).toBeCloseTo(4505, -1);
  await buttonIn(page, 'Set side by side').click();
  await poll(() => captionsOf(page)).toEqual(['near.las', 'far.las']);
  await server.close();
});

it('brings a scan into the pane of the one that it is aligned to', async () => {
  const page = await visits.bare({ cache: false }, { width: 80, height: 60 });
  await chooseFiles(page, { 'a.las': hill(), 'b.las': hill({ at: [900, 0, 0] }) });
  await settle(page);
  const panes = await page.evaluate(() => {
    const { api, stillpoint: viewer } = window;
    const counts = [api.panesOf(viewer).length];
    api.layoutOf(viewer).sideBySide();
    counts.push(api.panesOf(viewer).length);
    const back = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -900, 0, 0, 1];
    api.placementOf(viewer, viewer.datasets[1]).apply(back);
    return [...counts, api.panesOf(viewer).length];
  });
  expect(panes).toEqual([1, 2, 1]);
});

it('starts a new pane from the main view, with only the notes of its own scans', async () => {
  const page = await visits.reused('app', WINDOW);
  await chooseFiles(page, { 'hill.las': hill() });
  await settle(page);
  await runCommand(page, 'Annotate');
  await page.locator('#view').press('Space');
  await buttonIn(page, 'Done').click();
  for (let time = 0; time < 2; time++) await runCommand(page, 'Four views');
  await chooseFiles(page, { 'far.las': hill({ at: [9000, 0, 0], seed: 2 }) });
  await poll(() => captionsOf(page)).toEqual(['hill.las', 'far.las']);
  await settle(page);
  const dots = (panes) => panes.map((own) => own.querySelectorAll('svg g').length);
  expect(await page.locator('.marks').evaluateAll(dots)).toEqual([1, 0]);
  // A scale bar is true only in an orthographic view.
  expect(await page.locator('.scale-bar').count()).toBe(0);
});

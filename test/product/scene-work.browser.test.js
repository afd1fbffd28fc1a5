/** What the user has made in a scene is not lost by loading, saving or removing. */
import { expect, it } from 'vitest';
import { chooseFiles, settle, settledPicture } from '../support/browser.js';
import { hill } from '../support/hills.js';
import { rowsOf } from '../support/page-controls.js';
import { coverage, namesIn, useBrowser } from '../support/page-visits.js';

const visits = useBrowser();
const SMALL = { width: 96, height: 64 };

/** Runs in the page: gives each feature something to keep, and returns the saved scene. */
function doWork() {
  const { api, stillpoint: viewer } = window;
  const dataset = viewer.datasets[0];
  const points = [
    [1, 1, 1],
    [4, 5, 1],
  ].map((position) => ({ position, dataset }));
  viewer.camera.set({ position: [-6, -12, 14], target: [5, 5, 0] });
  api.measurementsOf(viewer).add({ kind: 'distance', points });
  api.annotationsOf(viewer).add({ title: 'Gate', point: points[0] });
  api.tourOf(viewer).add({ name: 'Start' });
  api.clipsOf(viewer).set([{ shape: 'box', mode: 'inside', centre: [5, 5, 1], size: [8, 8, 8] }]);
  api.profilesOf(viewer).set([{ corners: points.map(({ position }) => position), width: 1 }]);
  api.appearanceOf(viewer).set({ background: [200, 10, 10] });
  api.locatorOf(viewer).shown = true;
  return JSON.parse(api.scenesOf(viewer).save());
}

const saved = (page) =>
  page.evaluate(() => JSON.parse(window.api.scenesOf(window.stillpoint).save()));

async function workedOn(files, options) {
  const page = await visits.bare(options, SMALL);
  await chooseFiles(page, files);
  await settle(page);
  return { page, scene: await page.evaluate(doWork) };
}

it('applies every section in a viewer whose features were never asked for', async () => {
  const { page, scene } = await workedOn({ 'a.las': hill() });
  const before = await settledPicture(page);
  const fresh = await visits.bare({}, SMALL);
  await fresh.evaluate(
    (text) => window.api.scenesOf(window.stillpoint).load(text),
    JSON.stringify(scene),
  );
  expect(Buffer.compare((await settledPicture(fresh)).data, before.data)).toBe(0);
  const lengths = await fresh.evaluate(() =>
    window.api.measurementsOf(window.stillpoint).list.map(({ figures }) => figures.length),
  );
  expect(lengths).toEqual([5]);
  expect((await saved(fresh)).sections).toEqual(scene.sections);
});

it.each([true, false])(
  'undoes and redoes the removal of the last scans (cache: %s)',
  async (cache) => {
    const { page, scene } = await workedOn(
      { 'a.las': hill(), 'b.las': hill({ seed: 2 }) },
      { cache },
    );
    const step = async (action) => {
      await page.evaluate((name) => window.api.historyOf(window.stillpoint)[name](), action);
      await settle(page);
    };
    await page.evaluate(() =>
      window.stillpoint.datasets.forEach((own) => window.stillpoint.remove(own)),
    );
    expect((await saved(page)).sections.measurements).toBeUndefined();
    await step('undo');
    expect(await saved(page)).toEqual(scene);
    expect(coverage(await settledPicture(page))).toBeGreaterThan(0.05);
    await step('redo');
    expect(await namesIn(page)).toEqual([]);
    await chooseFiles(page, { 'c.las': hill({ seed: 3 }) });
    await settle(page);
    await step('undo');
    expect(await namesIn(page)).toEqual(['a.las', 'b.las', 'c.las']);
    expect((await saved(page)).sections.measurements).toEqual(scene.sections.measurements);
  },
);

it('loses no work on a later scan by undoing an earlier removal', async () => {
  const { page } = await workedOn({ 'a.las': hill() });
  await page.evaluate(() => window.stillpoint.remove(window.stillpoint.datasets[0]));
  await chooseFiles(page, { 'c.las': hill({ seed: 3 }) });
  await settle(page);
  const states = await page.evaluate(async () => {
    const { api, stillpoint: viewer } = window;
    const [history, notes] = [api.historyOf(viewer), api.annotationsOf(viewer)];
    notes.add({ title: 'Later', point: [2, 2, 1] });
    const remove = () => viewer.remove(viewer.datasets[0]);
    const [undo, redo] = [() => history.undo(), () => history.redo()];
    const seen = [];
    for (const step of [undo, undo, redo, remove, undo, undo, redo, redo, undo]) {
      step();
      await viewer.settled();
      const names = [
        ...viewer.datasets.map(({ name }) => name),
        ...notes.list.map(({ title }) => title),
      ];
      seen.push(names.join(' '));
    }
    return seen;
  });
  const later = 'c.las Later';
  expect(states).toEqual([
    'c.las',
    'c.las',
    later,
    '',
    later,
    'a.las c.las Gate',
    later,
    '',
    later,
  ]);
});

it('offers the undo in the page', async () => {
  // In a lower window, the tool's card covers the middle of the canvas.
  const page = await visits.app({ viewport: { width: 860, height: 520 } });
  await chooseFiles(page, { 'a.las': hill({ count: 20000 }) });
  await settle(page);
  await page.getByRole('button', { name: 'Measure', exact: true }).click();
  const { x, y, width, height } = await page.locator('canvas').first().boundingBox();
  for (const [index, dx] of [-15, 15].entries()) {
    await page.mouse.click(x + width / 2 + dx, y + height / 2 + 10);
    await expect
      .poll(() => page.locator('.marks circle').count(), { timeout: 30_000 })
      .toBeGreaterThan(index);
  }
  await page.keyboard.press('Enter');
  await rowsOf(page, 'Measurements').waitFor();
  await page.getByRole('button', { name: 'Remove a.las', exact: true }).click();
  await page.getByRole('status').getByRole('button', { name: 'Undo', exact: true }).click();
  await rowsOf(page, 'Measurements').waitFor();
  expect(await namesIn(page)).toEqual(['a.las']);
});

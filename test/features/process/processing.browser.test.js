import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { chooseFiles, settle, startBrowser } from '../../support/browser.js';
import { lasFile } from '../../support/las-file.js';
import { openJob } from '../../support/page-controls.js';
import { eventually } from '../../support/storage.js';

const SIDE = 40;
const lattice = (heightAt) =>
  Array.from({ length: SIDE * SIDE }, (_, i) => {
    const [x, y] = [i % SIDE, Math.floor(i / SIDE)];
    return { x, y, z: heightAt(x, y), intensity: i };
  });
/** A quarter of the ground has risen by 2, and a bird flies over the old scan. */
const FILES = {
  'new.las': lasFile(lattice((x) => (x < SIDE / 4 ? 2 : 0))),
  'old.las': lasFile([...lattice(() => 0), { x: 20, y: 20, z: 30 }]),
};

let browser;
beforeAll(async () => (browser = await startBrowser()));
afterEach(() => expect(browser.errors).toEqual([]));
afterAll(() => browser.close());

const listed = (page) =>
  page.evaluate(() =>
    window.stillpoint.datasets.map(({ name, points, visible, cached, attributes }) => ({
      ...{ name, points, visible, cached, attributes },
    })),
  );

describe('the page', () => {
  let page;
  const section = (title) => page.getByRole('region', { name: title, exact: true });

  async function start(title, label) {
    const before = (await listed(page)).length;
    await section(title).getByRole('button', { name: label, exact: true }).click();
    await page.waitForFunction((at) => window.stillpoint.datasets[at]?.state === 'ready', before);
    await section(title).getByRole('button', { name: label, exact: true }).waitFor();
    return (await listed(page)).at(-1);
  }

  beforeAll(async () => {
    page = await browser.app({ viewport: { width: 720, height: 420 } });
    await chooseFiles(page, FILES);
    await settle(page);
  });
  afterAll(() => page.close());

  test('compares two scans, shows the figures, exports, and has them after a reload', async () => {
    await openJob(page, 'Compare');
    expect(await start('Compare', 'Compare')).toMatchObject({
      name: 'new.las (compared with old.las)',
      points: SIDE * SIDE,
      cached: true,
    });
    await eventually(async () => (await listed(page)).map(({ visible }) => visible)).toEqual([
      false,
      false,
      true,
    ]);
    const figures = () => section('Compare').locator('dd').allTextContents();
    await eventually(figures).toEqual(['0.5', '1', '2']);
    await section('Compare')
      .getByRole('img', { name: /^Histogram from 0 to 2,/ })
      .waitFor();

    await page.evaluate(() => (window.showSaveFilePicker = undefined));
    await section('Compare').getByRole('button', { name: 'Export…' }).click();
    await page.getByRole('dialog').getByLabel('Format').selectOption('csv');
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Save…' }).last().click();
    const text = readFileSync(await (await download).path(), 'utf8');
    const [names, ...rows] = text
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    expect(rows).toHaveLength(SIDE * SIDE);
    const [z, distance] = ['z', 'distance'].map((name) => names.indexOf(name));
    expect(rows.map((row) => Number(row[distance]))).toEqual(rows.map((row) => Number(row[z])));

    await page.reload();
    await page.waitForFunction(() => window.stillpoint?.datasets[2]?.state === 'ready');
    await openJob(page, 'Compare');
    await expect.poll(figures).toEqual(['0.5', '1', '2']);
  });

  test('removes outliers, thins, smooths and estimates normals', async () => {
    const form = await openJob(page, 'Clean up');
    await form.getByLabel('Scan').selectOption({ label: 'old.las' });
    expect(await start('Clean up', 'Remove outliers')).toMatchObject({ points: SIDE * SIDE });

    await form.getByLabel('Step').selectOption('thin');
    await form.getByLabel('Spacing').fill('100');
    await form.getByLabel('Spacing').press('Enter');
    expect(await start('Clean up', 'Thin')).toMatchObject({
      name: 'old.las (thinned to 100)',
      points: 1,
    });

    await form.getByLabel('Step').selectOption('smooth');
    expect(await start('Clean up', 'Smooth')).toMatchObject({ points: SIDE * SIDE + 1 });

    await form.getByLabel('Step').selectOption('normals');
    const { attributes } = await start('Clean up', 'Estimate normals');
    expect(attributes).toEqual(expect.arrayContaining(['intensity', 'nx', 'ny', 'nz']));
    expect((await listed(page))[1]).toMatchObject({ name: 'old.las', points: SIDE * SIDE + 1 });
  });
});

describe('the API', () => {
  let page;
  beforeAll(async () => {
    page = await browser.bare({ cache: false });
    await chooseFiles(page, FILES);
    await settle(page);
  });

  test('colours a comparison by its distances', async () => {
    const colourBy = await page.evaluate(async () => {
      const { api, stillpoint } = window;
      const result = await api.processingOf(stillpoint).compare(...stillpoint.datasets);
      const style = api.appearanceOf(stillpoint).styleOf(result);
      stillpoint.remove(result);
      return style.colourBy;
    });
    expect(colourBy).toEqual({ attribute: 'distance' });
  });

  test('rejects bad settings and cancelled jobs, and leaves no dataset for them', async () => {
    const outcome = await page.evaluate(async () => {
      const { api, stillpoint } = window;
      const processing = api.processingOf(stillpoint);
      const [a, b] = stillpoint.datasets;
      const controller = new AbortController();
      const onProgress = (fraction) => fraction > 0 && controller.abort();
      const errors = [];
      for (const attempt of [
        () => processing.thin(a, { spacing: 0 }),
        () => processing.smooth(a, { neighbours: 4.5 }),
        () => processing.estimateNormals(a, { towards: [1, NaN, 3] }),
        () => processing.compare(a, {}),
        () => processing.smooth(a, { signal: controller.signal, onProgress }),
        () => processing.compare(a, b, { onProgress: () => stillpoint.remove(b) }),
      ]) {
        errors.push(await attempt().then(String, ({ name }) => name));
      }
      return { errors, left: stillpoint.datasets.map(({ name }) => name) };
    });
    expect(outcome).toEqual({
      errors: ['RangeError', 'RangeError', 'RangeError', 'TypeError', 'AbortError', 'AbortError'],
      left: ['new.las'],
    });
  });
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { chooseFiles, setCamera, settle, startBrowser } from '../../support/browser.js';
import { temporaryFolder } from '../../support/command.js';
import { groundAt, landscape, ORIGIN } from '../../support/landscape.js';
import { lasFile } from '../../support/las-file.js';
import { hasOracles, oracle } from '../../support/oracles.js';
import { openJob } from '../../support/page-controls.js';

const folder = temporaryFolder();
const points = [...landscape(70, 70, 2)];
const FILES = { 'land.las': lasFile(points, { offset: [...ORIGIN, 0] }) };
const errorOf = ([x, y, z]) => Math.abs(groundAt(x - ORIGIN[0], y - ORIGIN[1]) - z);
const verticesOf = (text) =>
  JSON.parse(text).features.flatMap(({ geometry }) => geometry.coordinates);

let browser;
beforeAll(async () => (browser = await startBrowser()));
afterAll(() => browser.close());

test('the page counts the ground before it adds a scan, and saves terrain and contours', async () => {
  const page = await browser.app({ viewport: { width: 720, height: 560 } });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const names = () => page.evaluate(() => window.stillpoint.datasets.map(({ name }) => name));
  async function save(label) {
    const [download] = await Promise.all([page.waitForEvent('download'), button(label).click()]);
    return readFileSync(await download.path());
  }
  await page.evaluate(() => (window.showSaveFilePicker = undefined));
  await chooseFiles(page, FILES);
  await settle(page);
  await openJob(page, 'Terrain');
  await page.getByLabel('Add height above ground').check();
  await button('Find ground').click();
  const counted = parseInt(
    (await page.getByText('points are ground').innerText()).replace(',', ''),
  );
  expect(Math.abs(counted - points.filter(({ isGround }) => isGround).length)).toBeLessThan(20);
  expect(await names()).toEqual(['land.las']);
  const types = () => page.evaluate(() => window.stillpoint.layers.map(({ type }) => type));
  expect(await types()).toEqual(['points', 'terrain']);
  await button('Add as a new scan').click();
  await page.getByText('The new scan has the ground').waitFor();
  expect(await types()).toEqual(['points', 'points']);
  await page.getByLabel('Contour file').selectOption('geojson');
  expect(await names()).toEqual(['land.las', 'land.las (ground classified)']);
  const added = await page.evaluate(() => JSON.stringify(window.stillpoint.datasets[1].attributes));
  expect(added).toContain('heightAboveGround');

  const vertices = verticesOf(await save('Save contours'));
  expect(vertices.length).toBeGreaterThan(1000);
  expect(Math.max(...vertices.map(errorOf))).toBeLessThan(0.15);
  expect(await page.getByText('no points of class 2').count()).toBe(0);
  const raster = join(folder, 'terrain.tif');
  writeFileSync(raster, await save('Save terrain'));
  if (hasOracles) {
    const place = [ORIGIN[0] + 38.25, ORIGIN[1] + 36.25];
    const z = await oracle('gdallocationinfo', '-valonly', '-geoloc', raster, ...place.map(String));
    expect(errorOf([...place, Number(z)])).toBeLessThan(0.15);
  }

  await button('Show the ground shaded').click();
  await page.getByText('The terrain is a layer').waitFor();
  const target = [ORIGIN[0] + 38, ORIGIN[1] + 36, 100];
  await setCamera(page, { target, position: [target[0], target[1] - 1, 200] });
  await settle(page);
  // The house stands here, so only the layer has a surface on the ground.
  const picked = await page.evaluate(async () => {
    const { clientWidth, clientHeight } = document.querySelector('canvas');
    return (await window.stillpoint.pick(clientWidth / 2, clientHeight / 2)).position;
  });
  expect(errorOf(picked)).toBeLessThan(0.3);
  if (process.env.STILLPOINT_SCREENSHOTS)
    await page.screenshot({ path: join(process.env.STILLPOINT_SCREENSHOTS, 'terrain.png') });
  await page.getByRole('button', { name: /^Undo/ }).click();
  expect(await types()).toEqual(['points', 'points']);

  await openJob(page, 'Sections');
  await page.getByLabel('Height of the cut').fill('103');
  await page.getByLabel('Height of the cut').blur();
  expect(`${await save('Save floor plan')}`).toMatch(
    /POINT\n8\nSECTION_POINTS\n10\n5000\d\d.*\n20\n.*\n30\n103\n/,
  );
  expect(browser.errors).toEqual([]);
  await page.close();
});

test('jobs honour filters, and add nothing when declined or cancelled', async () => {
  const page = await browser.bare({}, { width: 200, height: 150 });
  const marked = points.map((own) => ({ ...own, intensity: own.x < ORIGIN[0] + 25 ? 1 : 9 }));
  await chooseFiles(page, { 'land.las': lasFile(marked, { offset: [...ORIGIN, 0] }) });
  await settle(page);
  const outcome = await page.evaluate(async () => {
    const { api, stillpoint: viewer } = window;
    const [dataset] = viewer.datasets;
    api.appearanceOf(viewer).setStyle(dataset, { filters: [{ attribute: 'intensity', max: 5 }] });
    let [text, counted] = ['', 0];
    const output = { write: ({ data }) => (text += new TextDecoder().decode(data)) };
    await api.exportContours(viewer, dataset, output, { format: 'geojson' });
    await api.classifyGround(viewer, dataset, { confirm: ({ points }) => !(counted = points) });
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.5 && controller.abort();
    const ending = await api
      .classifyGround(viewer, dataset, { signal: controller.signal, onProgress })
      .catch(({ name }) => name);
    return { text, counted, ending, datasets: viewer.datasets.length };
  });
  const counted = marked.filter(({ intensity }) => intensity === 1).length;
  expect(outcome).toMatchObject({ counted, ending: 'AbortError', datasets: 1 });
  expect(Math.max(...verticesOf(outcome.text).map(([x]) => x - ORIGIN[0]))).toBeCloseTo(24.5, 0);
  await page.close();
});

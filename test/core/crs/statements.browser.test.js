/** Stating a system, a unit or an up axis in the page, and what keeps the statement. */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { chooseFiles, settle } from '../../support/browser.js';
import { serveFiles } from '../../support/file-server.js';
import { hill } from '../../support/hills.js';
import { eptFiles, octreeOf, terrain } from '../../support/octree-files.js';
import { openJob } from '../../support/page-controls.js';
import { namesIn, reload, useBrowser } from '../../support/page-visits.js';

const visits = useBrowser();
const button = (page, name) => page.getByRole('button', { name, exact: true });

/** Ground of 10 x 6 m that rises by 1 m, with y up. */
const Y_UP = Array.from(
  { length: 77 },
  (_, i) => `${i % 11} ${(i % 11) / 10} ${-Math.floor(i / 11)}\n`,
);
const LAS = hill({ at: [5e5, 54e5, 0] });
const POINTS = terrain(200);

let server;
beforeAll(async () => {
  const plain = { 'site.las': LAS, 'site.prj': Buffer.from('EPSG:25832') };
  server = await serveFiles({ ...eptFiles(octreeOf(POINTS, 50)), ...plain });
});
afterAll(() => server.close());

const firstScan = (page) =>
  page.evaluate(async () => {
    await window.stillpoint.settled();
    const { bounds, crs, warnings } = window.stillpoint.datasets[0];
    return { ...bounds, crs, warnings };
  });

it('offers to stand a scan upright, and restates the copy in the cache after a reload', async () => {
  const page = await visits.app({ viewport: { width: 720, height: 480 } });
  await chooseFiles(page, { 'garden.xyz': `x y z\n${Y_UP.join('')}` });
  await settle(page);
  await button(page, 'Stand it upright').click();
  await expect.poll(() => firstScan(page)).toMatchObject({ max: [10, 6, 1], warnings: [] });

  await reload(page);
  await button(page, 'garden.xyz').click();
  await button(page, 'Set system, unit or up axis…').click();
  await page.getByLabel('Coordinate system').fill('EPSG:999999');
  await button(page, 'Read again').click();
  await page.getByRole('dialog').getByRole('alert').getByText('999999').waitFor();
  await page.getByLabel('Coordinate system').fill('');
  await page.getByRole('dialog').getByLabel('Unit').selectOption('ft');
  await button(page, 'Read again').click();
  await expect
    .poll(() => firstScan(page))
    .toMatchObject({ max: [10, 6, 1], crs: { unit: 'foot' } });
  expect(await namesIn(page)).toEqual(['garden.xyz']);
});

it('takes a statement from the address, and keeps it in a link', async () => {
  const search = `?url=${encodeURIComponent(`${server.url}ept.json`)}&up=y&crs=EPSG:25832+7837`;
  const page = await visits.app({ search });
  const before = await firstScan(page);
  expect(before.crs).toMatchObject({ epsg: 25832, verticalEpsg: 7837 });
  expect(before.min[2]).toBeCloseTo(Math.min(...POINTS.map(({ y }) => y)), 1);
  await openJob(page, 'Save and share');
  await button(page, 'Copy link').click();
  const { hash } = new URL(await page.getByLabel('Link to the view').inputValue());
  await page.close();
  expect(await firstScan(await visits.app({ search: hash }))).toEqual(before);
});

it('tells the copies of one file apart by their statement and their .prj', async () => {
  const page = await visits.bare({}, { width: 96, height: 64 });
  const codes = await page.evaluate(
    async ([bytes, url]) => {
      const { api, stillpoint: viewer } = window;
      const scan = { path: 'site.las', file: new File([Uint8Array.from(bytes)], 'site.las') };
      const beside = (text) => [scan, { path: 'site.prj', file: new File([text], 'site.prj') }];
      const found = [];
      for (const open of [
        () => api.openFiles(viewer, [scan]),
        () => api.openFiles(viewer, beside('EPSG:25833')),
        () => api.openFiles(viewer, beside('EPSG:32632')),
        () => api.openFiles(viewer, beside('EPSG:32632'), { crs: 'EPSG:32633' }),
        () => viewer.open(url),
        () => viewer.open(url, { crs: 'EPSG:25833' }),
        () => viewer.open(url),
      ]) {
        await open();
        await viewer.settled();
        found.push(...viewer.datasets.map(({ crs, error }) => error?.message ?? crs?.epsg ?? 0));
        viewer.remove(viewer.datasets[0]);
      }
      return found;
    },
    [[...LAS], `${server.url}site.las`],
  );
  expect(codes).toEqual([0, 25833, 32632, 32633, 25832, 25833, 25832]);
});

it('reads a file that a scene is waiting for by the statement in that scene', async () => {
  const page = await visits.bare({}, { width: 96, height: 64 });
  const entry = { name: 'awaited.xyz', up: 'y', unit: 'cm' };
  const scene = JSON.stringify({ format: 'stillpoint-scene', version: 1, datasets: [entry] });
  const saved = await page.evaluate(
    async ([text, rows]) => {
      const { api, stillpoint: viewer } = window;
      api.scenesOf(viewer).load(text);
      await viewer.open(new File(['x y z\n', ...rows], 'awaited.xyz'));
      return JSON.parse(api.scenesOf(viewer).save());
    },
    [scene, Y_UP],
  );
  expect(await firstScan(page)).toMatchObject({ max: [10, 6, 1], crs: { unit: 'centimetre' } });
  expect(saved.datasets).toMatchObject([entry]);
});

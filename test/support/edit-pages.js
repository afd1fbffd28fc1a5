/** Scans whose points can be told apart, and ways to see what a page has made of them. */
import { lasFile } from './las-file.js';
import { seededRandom } from './random.js';

export const SITE = [601_000, 5_340_000, 100];

export const atSite = (...position) => position.map((value, axis) => value + SITE[axis]);

/** Points on a millimetre grid in a slab of 40 × 40 × 4, whose corner is `east` of the site. */
export function slab(count, { firstId = 0, east = 0 } = {}) {
  const random = seededRandom(firstId + 7);
  const within = (length) => Math.floor(1000 * length * random()) / 1000;
  return Array.from({ length: count }, (_, index) => ({
    id: firstId + index,
    position: atSite(east + within(40), within(40), within(4)),
    classification: 1,
  }));
}

/** The id goes into the GPS time. */
export const lasOf = (points) =>
  lasFile(
    points.map(({ id, position: [x, y, z], ...rest }) => ({ x, y, z, gpsTime: id, ...rest })),
    { offset: SITE },
  );

/** Exports a dataset, or the first selection, as CSV. Rows are objects, by the header's names. */
export async function exportedRows(page, what) {
  const text = await page.evaluate(async (index) => {
    const { api, stillpoint: viewer } = window;
    // The header is written again at the end.
    const parts = new Map();
    const output = { write: ({ position, data }) => void parts.set(position, data.slice()) };
    const format = 'csv';
    if (index === 'selection') await api.editingOf(viewer).selections[0].export(output, { format });
    else await api.exportPoints(viewer, output, { format, datasets: [viewer.datasets[index]] });
    return new Blob([...parts.values()]).text();
  }, what);
  const [names, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const wanted = ['x', 'y', 'z', 'gpsTime', 'classification', 'nx', 'ny', 'nz'];
  const columns = wanted.map((name) => [name, names.indexOf(name)]).filter(([, at]) => at >= 0);
  return rows.map((row) =>
    Object.fromEntries(columns.map(([name, at]) => [name, Number(row[at])])),
  );
}

export const exportedIds = async (page, what) =>
  (await exportedRows(page, what)).map((row) => row.gpsTime).sort((a, b) => a - b);

/** A new page with the scene that `text` describes, and its first selection. */
export async function pageWithScene(browser, text) {
  const page = await browser.bare({ movingPoints: 500 }, { width: 64, height: 48 });
  await page.evaluate(async (scene) => {
    const { api, stillpoint: viewer } = window;
    window.editing = api.editingOf(viewer);
    if (scene) api.scenesOf(viewer).load(scene);
    window.selection = window.editing.selections[0] ?? window.editing.createSelection();
  }, text);
  await untilReady(page);
  return page;
}

export const untilReady = (page) =>
  page.waitForFunction(() =>
    window.stillpoint.datasets.every(({ state }) => state === 'ready' || state === 'failed'),
  );

export const sceneOf = (page) =>
  page.evaluate(async () => {
    await window.editing.settled();
    return window.api.scenesOf(window.stillpoint).save();
  });

export async function reloaded(browser, page) {
  const text = await sceneOf(page);
  await page.close();
  return pageWithScene(browser, text);
}

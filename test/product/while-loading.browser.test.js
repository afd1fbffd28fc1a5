/** What can be seen and done before a raw scan has been read. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { chooseFiles, picture, setCamera, startBrowser } from '../support/browser.js';
import { lasFile } from '../support/las-file.js';
import { closeAll, reachTask, watchTasks } from '../support/storage.js';

/** A grid with 1 cm between points, row by row, so that each of its 4 ranges is a strip. */
const [COLUMNS, ROWS] = [1000, 1390];
const pointAt = (column, row) => ({
  x: column / 100,
  y: row / 100,
  z: 0,
  intensity: (7 * column + 13 * row) % 65536,
  gpsTime: row * COLUMNS + column + 0.25,
  red: 65535,
});
const folder = mkdtempSync(join(tmpdir(), 'stillpoint-loading-'));
const SCAN = join(folder, 'strips.las');
/** Looks straight down on points of the last strip, about one for each pixel. */
const CLOSE_UP = {
  position: [5, 13.199, 1.1],
  target: [5, 13.2, 0],
  fieldOfView: 60,
  projection: 'orthographic',
};

let browser;
let page;
beforeAll(async () => {
  const points = Array.from({ length: COLUMNS * ROWS }, (_, index) =>
    pointAt(index % COLUMNS, Math.floor(index / COLUMNS)),
  );
  writeFileSync(SCAN, lasFile(points));
  browser = await startBrowser();
  page = await browser.bare({ cache: false }, { width: 160, height: 120 });
});
afterEach(async () => {
  await closeAll(page);
  await page.evaluate(() => window.release());
  expect(browser.errors).toEqual([]);
});
afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const pickAt = (x, y) =>
  page.evaluate(
    async (place) => {
      const { dataset, ...point } = await window.stillpoint.pick(...place);
      return { ...point, state: dataset.state };
    },
    [x, y],
  );

/** The place in the grid that a picked point claims, once all its values are found to be that one's. */
function checkedPlace({ sourcePosition, attributes }) {
  const [column, row] = sourcePosition.map((value) => Math.round(100 * value));
  const { x, y, z, ...values } = pointAt(column, row);
  expect(sourcePosition).toEqual([x, y, z].map((value) => expect.closeTo(value, 9)));
  expect(attributes).toMatchObject(values);
  return [column, row];
}

test('the first picture gives real points with every attribute, which can be measured', async () => {
  await watchTasks(page, { held: 'routeRange' });
  await chooseFiles(page, [SCAN]);
  await reachTask(page, 'routeRange');
  const picks = [await pickAt(70, 60), await pickAt(90, 66)];
  expect(picks.map(({ state }) => state)).toEqual(['reading', 'reading']);
  const [a, b] = picks.map(checkedPlace);
  const { length, shownAt } = await page.evaluate(async () => {
    const { api, stillpoint: viewer } = window;
    const points = [await viewer.pick(70, 60), await viewer.pick(90, 66)];
    return {
      length: api.measurementsOf(viewer).add({ kind: 'distance', points }).figures.length,
      shownAt: api.panesOf(viewer)[0].project(points[0].position),
    };
  });
  expect(length).toBeCloseTo(Math.hypot(a[0] - b[0], a[1] - b[1]) / 100, 9);
  expect(Math.hypot(shownAt[0] - 70, shownAt[1] - 60)).toBeLessThan(5);
});

async function shareCovered() {
  const { data } = await picture(page);
  const lit = data.filter((green, at) => at % 4 === 1 && green > 0);
  return (4 * lit.length) / data.length;
}

test('the part in view is read first, and has every point before the rest is read', async () => {
  await page.evaluate(() =>
    window.api.appearanceOf(window.stillpoint).set({
      pointSizing: 'pixels',
      pointSize: 1,
      fillGaps: false,
      eyeDome: 0,
      background: [0, 0, 0],
    }),
  );
  await setCamera(page, CLOSE_UP);
  await watchTasks(page, { held: 'routeRange' });
  await page.evaluate(() => {
    const hold = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (request, transfer) {
      if (request.name !== 'scan.routeRange' || window.first) hold.call(this, request, transfer);
      else window.first = [request.input.range, () => window.realPost.call(this, request)];
    };
  });
  await chooseFiles(page, [SCAN]);
  await reachTask(page, 'routeRange');
  const before = await shareCovered();
  expect(await page.evaluate(() => (window.first[1](), window.first[0]))).toBe(3);

  await expect.poll(shareCovered, { timeout: 20_000 }).toBeGreaterThan(0.95);
  expect(before).toBeLessThan(0.5);
  const picked = await pickAt(80, 60);
  expect(picked.state).toBe('reading');
  const [column, row] = checkedPlace(picked);
  expect(Math.hypot(column - 500, row - 1320)).toBeLessThan(1.5);
});

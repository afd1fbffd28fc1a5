/** Opening 500 tiles, and a moving frame of them, against the same points as one dataset. */
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { chooseFiles, setCamera, settle } from '../../support/browser.js';
import { timeOrbit, VIEWPORT, withBrowser } from '../in-browser.js';
import { median } from '../measure.js';
import { writeLas } from '../scan-files.js';
import { aerial, ORIGIN } from '../sites.js';

const [COLUMNS, ROWS] = [25, 20];
const POINTS_PER_SQUARE_METRE = 20;

function writeTiles(folder, points, side) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const cell = (value, count) =>
    Math.max(0, Math.min(count - 1, Math.floor((count * value) / side)));
  const tiles = Array.from({ length: COLUMNS * ROWS }, () => []);
  for (const point of aerial(points))
    tiles[cell(point.y, ROWS) * COLUMNS + cell(point.x, COLUMNS)].push({ ...point });
  return tiles.map((own, index) => {
    const path = join(folder, `${index}.las`);
    writeLas(path, own, true);
    return path;
  });
}

/** Milliseconds a frame for each camera. The points a frame are fixed, or they would adapt. */
async function measure(browser, paths, cameras, { movingPoints, viewport, frames }) {
  const page = await browser.bare({ movingPoints, preserve: false }, viewport);
  await page.evaluate(() => {
    window.longestTask = 0;
    addEventListener('change', () => (window.dropTime = performance.now()), { capture: true });
    new PerformanceObserver((list) => {
      for (const { duration, startTime } of list.getEntries()) {
        if (startTime >= window.dropTime)
          window.longestTask = Math.max(window.longestTask, duration);
      }
    }).observe({ type: 'longtask' });
  });
  await chooseFiles(page, paths);
  await settle(page);
  const result = await page.evaluate(() => ({
    seconds: (performance.now() - window.dropTime) / 1000,
    longestTask: window.longestTask,
  }));
  for (const [name, camera] of Object.entries(cameras)) {
    await setCamera(page, camera);
    result[name] = await timeOrbit(page, frames);
  }
  await page.close();
  return result;
}

export default async function (bench) {
  const points = bench.small ? bench.sizes.medium : bench.sizes.tiny;
  const side = Math.sqrt(points / POINTS_PER_SQUARE_METRE);
  const at = (...shares) => shares.map((share, axis) => ORIGIN[axis] + share * side);
  const target = at(0.5, 0.5, 0);
  const cameras = {
    'all in view': { position: at(0.5, -0.7, 1.2), target },
    'close up': { position: at(0.5, 0.42, 0.2), target },
  };
  const settings = bench.small
    ? { movingPoints: 1e5, viewport: { width: 320, height: 180 }, frames: 9 }
    : { movingPoints: 5e5, viewport: VIEWPORT, frames: 30 };
  const paths = writeTiles(bench.path('tiles'), points, side);
  const whole = [bench.scan(points, { site: 'aerial' })];
  const turns = [];
  // Each turn has a new profile, so that nothing is cached. Frames are timed in the first alone.
  for (const views of [cameras, {}, {}]) {
    const turn = await withBrowser(async (browser) => ({
      one: await measure(browser, whole, views, settings),
      tiles: await measure(browser, paths, views, settings),
    }));
    turns.push(turn);
  }
  const [{ one, tiles }] = turns;
  for (const name of Object.keys(cameras)) {
    const detail = { tilesMilliseconds: tiles[name], oneMilliseconds: one[name] };
    const what = `a moving frame of 500 tiles against one dataset, ${name}`;
    bench.report(what, tiles[name] / one[name], { unit: 'x', most: 1.5, detail });
  }
  const medianOf = (side, figure) => median(turns.map((turn) => turn[side][figure]));
  const [seconds, oneSeconds] = ['tiles', 'one'].map((side) => medianOf(side, 'seconds'));
  bench.report('500 tiles against one file, drop to settled', seconds / oneSeconds, {
    unit: 'x',
    most: 1.5,
    detail: { seconds, oneSeconds },
  });
  bench.report('500 tiles, longest task on the main thread', medianOf('tiles', 'longestTask'), {
    unit: ' ms',
    most: 50,
  });
}

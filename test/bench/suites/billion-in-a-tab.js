/**
 * Drops a billion points on the page, builds, caches, settles, reloads and reopens them. It takes
 * fewer if STILLPOINT_BENCH_POINTS says so or the disk is too small, and runs only when it is named.
 */
import { rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { settle } from '../../support/browser.js';
import { label } from '../bench.js';
import { timeDrop, VIEWPORT, watchMemory, withBrowser } from '../in-browser.js';
import { median } from '../measure.js';

export const onRequest = true;

/** The file, its rows while they wait, and the cached tree. */
const DISK_BYTES_PER_POINT = 26 + 18 + 12;

function pointsThatFit(bench) {
  const wanted = Number(process.env.STILLPOINT_BENCH_POINTS ?? 5 * bench.sizes.large);
  const free = [bench.folder, tmpdir()]
    .map((own) => statfsSync(own))
    .map(({ bavail, bsize }) => bavail * bsize);
  const most = 1e6 * Math.floor((0.9 * Math.min(...free)) / DISK_BYTES_PER_POINT / 1e6);
  if (most < wanted) bench.skip(`${label(wanted)} in a tab`, `the disk holds ${label(most)}`);
  return Math.min(wanted, most);
}

async function timeSettled(page, points) {
  const start = performance.now();
  await settle(page);
  const found = await page.evaluate(() => {
    const { datasets, stats } = window.stillpoint;
    return [datasets[0].points, datasets[0].cached, stats.completeness];
  });
  if (`${found}` !== `${[points, true, 1]}`) throw new Error(`Points, cached, complete: ${found}`);
  return (performance.now() - start) / 1000;
}

export default async function (bench) {
  const points = pointsThatFit(bench);
  const name = `${label(points)} in a tab`;
  const path = bench.scan(points);
  const viewport = bench.small ? { width: 320, height: 240 } : VIEWPORT;
  await withBrowser(async (browser) => {
    const page = await browser.app({ viewport });
    page.setDefaultTimeout(0);
    const stopWatching = await watchMemory(browser);
    const { firstPicture, ready, longestTask } = await timeDrop(page, path);
    const megabytes = stopWatching().map(({ tab }) => tab);
    rmSync(path);
    const detail = { firstPicture, nanosecondsPerPoint: (1e9 * ready) / points };
    bench.report(`${name}, drop to built and cached`, ready, { unit: ' s', detail });
    bench.report(`${name}, longest task on the main thread`, longestTask, {
      unit: ' ms',
      most: 50,
    });
    const quarters = [0, 1, 2, 3].map((index) =>
      median(megabytes.slice((index * megabytes.length) / 4, ((index + 1) * megabytes.length) / 4)),
    );
    bench.report(
      `${name}, peak memory while loading`,
      megabytes.reduce((a, b) => Math.max(a, b)),
      {
        unit: ' MB',
        most: 1500,
        detail: Object.fromEntries(quarters.map((own, index) => [`quarter${index + 1}`, own])),
      },
    );
    bench.report(`${name}, from cached to settled`, await timeSettled(page, points), {
      unit: ' s',
    });
    await page.close();

    // The file has gone, so only the cache can supply the points.
    const fresh = await browser.bare({}, viewport);
    const stopAgain = await watchMemory(browser);
    const start = performance.now();
    await fresh.evaluate(async () => {
      const library = window.api.libraryOf(window.stillpoint);
      await library.open((await library.list())[0].id);
    });
    const reopened = (performance.now() - start) / 1000;
    const seconds = reopened + (await timeSettled(fresh, points));
    const peak = stopAgain().reduce((most, { tab }) => Math.max(most, tab), 0);
    bench.report(`${name}, reload to settled`, seconds, { unit: ' s', detail: { reopened } });
    bench.report(`${name}, peak memory after the reload`, peak, { unit: ' MB', most: 1500 });
  });
}

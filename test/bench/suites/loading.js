/** In the page: from a drop to the first picture and to the cache, and back from the cache. */
import { label } from '../bench.js';
import { timeDrop, VIEWPORT, watchMemory, withBrowser } from '../in-browser.js';
import { median } from '../measure.js';
import { ORIGIN } from '../sites.js';

const ROAMING_SECONDS = 120;
/** The page starts and installs itself while a user looks for a file. */
const START_MILLISECONDS = 3000;

/** Walks about the courtyard, resting for two seconds at each place. */
async function roam(page, seconds) {
  for (let stop = 0; 2 * stop < seconds; stop++) {
    const at = (radius, angle, z) => [
      ORIGIN[0] + radius * Math.cos(angle),
      ORIGIN[1] + radius * Math.sin(angle),
      ORIGIN[2] + z,
    ];
    const camera = {
      position: at(16, 0.9 * stop, 3),
      target: at(22, 0.9 * stop + 0.3 * (stop % 5), 1),
    };
    await page.evaluate((state) => window.stillpoint.camera.set(state), camera);
    await page.waitForTimeout(2000);
  }
}

const peakOf = (samples, process) => Math.max(...samples.map((sample) => sample[process]));

export async function measureLoading(bench, points, site, roaming) {
  const name = `${label(points)} ${site}`;
  const path = bench.scan(points, { site });
  const peer = points <= bench.sizes.medium && (await bench.potree(path));
  bench.flush();
  return withBrowser(async (browser) => {
    const page = await browser.app({ viewport: VIEWPORT });
    await page.waitForTimeout(START_MILLISECONDS);
    const stopWatching = await watchMemory(browser);
    const { firstPicture, ready, longestTask } = await timeDrop(page, path);
    const loading = stopWatching();

    const against = (what, seconds, most) => {
      if (!peer) return bench.report(`${name}, ${what}`, seconds, { unit: ' s' });
      const options = { unit: 'x', most, detail: { seconds, peerSeconds: peer.seconds } };
      bench.report(`${name}, ${what} against PotreeConverter`, seconds / peer.seconds, options);
    };
    against('drop to first picture', firstPicture, 0.1);
    against('drop to built and cached', ready, 1 / 3);
    bench.report(`${name}, longest task on the main thread (0: none over 50 ms)`, longestTask, {
      unit: ' ms',
      most: 50,
    });
    const memory = { unit: ' MB', most: 1500, detail: { gpuProcess: peakOf(loading, 'gpu') } };
    bench.report(`${name}, peak memory of the tab while loading`, peakOf(loading, 'tab'), memory);

    if (roaming) {
      const stop = await watchMemory(browser);
      await roam(page, bench.small ? 4 : ROAMING_SECONDS);
      const samples = stop();
      const quarter = (index) =>
        samples.slice((index * samples.length) / 4, ((index + 1) * samples.length) / 4);
      const [second, last] = [1, 3].map((index) =>
        median(quarter(index).map(({ tab, gpu }) => tab + gpu)),
      );
      const detail = { second, last, peakTab: peakOf(samples, 'tab') };
      const what = `${name}, memory in the last quarter of roaming against the second`;
      bench.report(what, last / second, { unit: 'x', most: 1.1, detail });
    }

    // A new page, so that nothing is left in memory.
    await page.evaluate(() => window.stillpoint.remove(window.stillpoint.datasets[0]));
    await page.close();
    const fresh = await browser.app({ viewport: VIEWPORT });
    await fresh.waitForTimeout(START_MILLISECONDS);
    const seconds = (await timeDrop(fresh, path)).firstPicture;
    const reopening = { unit: 'x', most: 1, detail: { seconds, firstPicture } };
    bench.report(`${name}, reopening against the first picture`, seconds / firstPicture, reopening);
    return { firstPicture, ready };
  });
}

/** In a drop of its own, as a pick hurries the picture at the build's expense. */
const measureFirstPick = (bench, points) =>
  withBrowser(async (browser) => {
    const page = await browser.app({ viewport: VIEWPORT });
    await page.waitForTimeout(START_MILLISECONDS);
    await page.evaluate(({ width, height }) => {
      const viewer = window.stillpoint;
      const pickUntilAnswered = async (resolve) => {
        const start = performance.now();
        while (!(await viewer.pick(width / 2, height / 2)))
          await new Promise(requestAnimationFrame);
        resolve((performance.now() - start) / 1000);
      };
      window.picked = new Promise((resolve) =>
        addEventListener('change', () => pickUntilAnswered(resolve), { capture: true, once: true }),
      );
    }, VIEWPORT);
    const { firstPicture, ready } = await timeDrop(page, bench.scan(points));
    const seconds = await page.evaluate(() => window.picked);
    bench.report(`${label(points)}, first answered pick as a share of the build`, seconds / ready, {
      most: 0.5,
      detail: { seconds, firstPicture, ready },
    });
  });

export default async function (bench) {
  const { medium } = bench.sizes;
  await measureLoading(bench, medium, 'terrestrial', false);
  await measureLoading(bench, medium, 'aerial', false);
  await measureFirstPick(bench, medium);
}

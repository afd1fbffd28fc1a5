/** One billion points. It needs 50 GB of disk, so it runs only when it is named. */
import { rmSync, statSync } from 'node:fs';
import { label } from '../bench.js';
import { timeDrop, VIEWPORT, watchMemory, withBrowser } from '../in-browser.js';
import { ORIGIN } from '../sites.js';

export const onRequest = true;

export default async function (bench) {
  const points = 5 * bench.sizes.large;
  const input = bench.scan(points);
  const { seconds, megabytes, output, stdout } = await bench.build(input);
  rmSync(input);
  if (!stdout.includes(`${points} points`)) throw new Error(`Points were lost: ${stdout}`);
  const detail = { seconds, gigabytesStored: statSync(output).size / 1e9 };
  bench.report(`${label(points)}, peak memory of the build`, megabytes, {
    unit: ' MB',
    most: 2000,
    detail,
  });

  await withBrowser(async (browser) => {
    const page = await browser.app({ viewport: VIEWPORT });
    const stopWatching = await watchMemory(browser);
    const { firstPicture } = await timeDrop(page, output);
    bench.report(`${label(points)}, archive to first picture`, firstPicture, { unit: ' s' });
    const closeUp = await page.evaluate(async ([x, y, z]) => {
      const start = performance.now();
      window.stillpoint.camera.set({
        position: [x + 38, y + 15, z + 1],
        target: [x + 39.9, y + 15, z],
      });
      await window.stillpoint.settled();
      return { seconds: (performance.now() - start) / 1000, ...window.stillpoint.stats };
    }, ORIGIN);
    await page.screenshot({ path: bench.path('billion-close-up.png') });
    const tabMegabytes = Math.max(...stopWatching().map(({ tab }) => tab));
    const options = { unit: ' s', detail: { pointsDrawn: closeUp.pointsDrawn, tabMegabytes } };
    bench.report(`${label(points)}, a close view to every point`, closeUp.seconds, options);
  });
  rmSync(output);
}

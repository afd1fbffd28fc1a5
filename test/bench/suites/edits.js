/** How soon deleting half of a scan shows, on a large scan against a small one. */
import { label } from '../bench.js';
import { VIEWPORT, withBrowser } from '../in-browser.js';
import { median } from '../measure.js';
import { ORIGIN } from '../sites.js';

const ROUNDS = 5;

/** Milliseconds from the deletion until a frame with what is left has been drawn. */
const timeDeletion = (page, round) =>
  page.evaluate(
    async ([[x, y, z], own]) => {
      const { api, stillpoint: viewer } = window;
      const frames = (test) =>
        new Promise((resolve) => {
          const stop = viewer.on('frame', () => test() && (stop(), resolve()));
        });
      await viewer.settled();
      const selection = api.editingOf(viewer).createSelection();
      selection.display = 'off';
      // Another half in each round, so that no vertices of the last can be used.
      selection.add({ shape: 'box', centre: [x - 100 + own / 10, y, z], size: [200, 400, 400] });

      const [start, before] = [performance.now(), viewer.stats.frames];
      selection.deletePoints();
      const pane = () => api.panesOf(viewer)[0];
      // The courtyard's floor on either side of the cut.
      const shows = (east) =>
        pane().surfaceAt(
          ...pane()
            .project([x + east, y, z])
            .slice(0, 2),
        );
      await frames(() => viewer.stats.frames > before && shows(12) && !shows(-12));
      const milliseconds = performance.now() - start;
      api.historyOf(viewer).undo();
      return milliseconds;
    },
    [ORIGIN, round],
  );

async function measure(bench, points) {
  const path = await bench.archive(points);
  return withBrowser(async (browser) => {
    const page = await browser.bare({ detail: 'screen' }, VIEWPORT);
    await page.locator('input').setInputFiles(path);
    await page.waitForFunction(() => window.stillpoint.datasets[0]?.state === 'ready');
    const [x, y, z] = ORIGIN;
    const camera = { position: [x, y - 1, z + 120], target: ORIGIN };
    await page.evaluate((state) => window.stillpoint.camera.set(state), camera);
    const times = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await timeDeletion(page, round));
    return median(times);
  });
}

export default async function (bench) {
  const { tiny, large } = bench.sizes;
  const smallMilliseconds = await measure(bench, tiny);
  const largeMilliseconds = await measure(bench, large);
  const what = `deleting half until it shows, ${label(large)} against ${label(tiny)}`;
  const detail = { largeMilliseconds, smallMilliseconds };
  bench.report(what, largeMilliseconds / smallMilliseconds, { unit: 'x', most: 2, detail });
}

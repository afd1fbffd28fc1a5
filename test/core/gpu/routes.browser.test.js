/** The GPU and the worker's rasteriser must each give the picture that all points give. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { antiAliasedReference } from '../../support/anti-aliased-reference.js';
import { agreement, ROOT, setCamera, settledPicture } from '../../support/browser.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { BROWSERS, hasBrowser, openBareTab } from '../../support/every-browser.js';
import { serveFolder } from '../../support/file-server.js';
import { pathSource, readScan } from '../../support/scans.js';

const SIZE = { width: 160, height: 120 };
const BLACK = [0, 0, 0];
const SCAN = 'laz/autzen_trim.laz';
const MIDDLE = [636_590, 849_210, 430];
const at = (x, y, z) => [MIDDLE[0] + x, MIDDLE[1] + y, MIDDLE[2] + z];
const OBLIQUE = { position: at(-310, -520, 480), target: MIDDLE, projection: 'perspective' };
const FLAT = { ...OBLIQUE, projection: 'orthographic' };
const ONE_PIXEL = { pointSizing: 'pixels', fillGaps: false, brighten: false, eyeDome: 0 };

const box = (centre, size) => ({ shape: 'box', centre, size, rotation: [0, 0, 0] });
const CLIPPED = box(at(-100.003, 0.003, 0), [150, 900, 900]);
const DELETED = box(at(200.003, -50.003, 0), [120, 200, 900]);
const isIn = ({ centre, size }, { x, y }) =>
  Math.abs(x - centre[0]) <= size[0] / 2 && Math.abs(y - centre[1]) <= size[1] / 2;

let server;
let points;
beforeAll(async () => {
  server = await serveFolder(ROOT);
  if (hasCorpus) ({ points } = await readScan(pathSource(corpusPath(SCAN))));
});
afterAll(() => server.close());

describe.for(BROWSERS)('in %s', (name) => {
  const runs = hasCorpus && hasBrowser(name);
  const usual = {};
  let tab;
  beforeAll(async () => {
    if (!runs) return;
    tab = await openBareTab(name, server);
    await tab.giveFiles([corpusPath(SCAN)]);
  });
  afterAll(() => tab?.close());

  async function expectReference(shown, camera) {
    await setCamera(tab, camera);
    const expected = antiAliasedReference(shown, camera, SIZE, BLACK);
    expect(expected.covered).toBeGreaterThan(0.2);
    // A point within float32's rounding of a pixel's border may fall on either side.
    expect(agreement(await settledPicture(tab), expected, 1)).toBeGreaterThan(0.995);
  }

  test.runIf(runs).for(['gpu', 'worker'])(
    'the %s route gives the reference picture',
    async (route) => {
      await tab.evaluate(
        async ([route, size, camera]) => {
          const { api } = window;
          window.stillpoint?.dispose();
          const canvas = document.createElement('canvas');
          canvas.style = `width: ${size.width}px; height: ${size.height}px`;
          document.querySelector('canvas').replaceWith(canvas);
          const options = { route, cache: false, fadeMilliseconds: 0, overviewPoints: 4000 };
          window.stillpoint = new api.Viewer(canvas, options);
          window.stillpoint.camera.set(camera);
          await window.stillpoint.open(window.givenFiles[0]);
        },
        [route, SIZE, { position: at(-60, -90, 70), target: MIDDLE }],
      );
      usual[route] = await settledPicture(tab);
      const gpuBytesPerPixel = await tab.evaluate(
        () => window.stillpoint.stats.gpuBytes / 160 / 120,
      );
      // Only the GPU's route puts the scan's 110,000 vertices on the GPU.
      expect(gpuBytesPerPixel > 80).toBe(route === 'gpu');

      await tab.evaluate(
        (appearance) => window.api.appearanceOf(window.stillpoint).set(appearance),
        { ...ONE_PIXEL, background: BLACK },
      );
      await expectReference(points, OBLIQUE);
      await expectReference(points, FLAT);

      await tab.evaluate(
        async ([clipped, deleted]) => {
          const { api, stillpoint: viewer } = window;
          const selection = api.editingOf(viewer).createSelection();
          selection.add(deleted);
          selection.deletePoints();
          api.clipsOf(viewer).set([{ ...clipped, mode: 'outside' }]);
          const filters = [{ attribute: 'intensity', min: 20 }];
          api.appearanceOf(viewer).setStyle(viewer.datasets[0], { filters });
        },
        [CLIPPED, DELETED],
      );
      const left = points.filter(
        (own) => own.intensity >= 20 && !isIn(CLIPPED, own) && !isIn(DELETED, own),
      );
      expect(left.length).toBeLessThan(0.85 * points.length);
      await expectReference(left, OBLIQUE);
    },
  );

  test.runIf(runs)('both routes give the same wide, lit points', () => {
    expect(agreement(usual.gpu, usual.worker, 12)).toBeGreaterThan(0.9);
  });
});

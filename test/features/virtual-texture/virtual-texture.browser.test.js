/** Images larger than the memory budget, on a glTF model. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, setCamera, settledPicture, statsOf } from '../../support/browser.js';
import { temporaryFolder } from '../../support/command.js';
import { BROWSERS, hasBrowser, openBareTab } from '../../support/every-browser.js';
import { serveFolder } from '../../support/file-server.js';
import { pixelAt } from '../../support/painted-scenes.js';
import {
  cameraOnTexels,
  gltfOfSquares,
  largestDifference,
} from '../../support/textured-squares.js';

const SIZE = { width: 256, height: 192 };
/** No power of two, and wider than a sheet of tiles. The image alone takes 21 MB. */
const SIDE = 2300;
const BUDGET = 20 << 20;

/** Neighbouring texels differ widely in red, while green and blue tell the place. */
const texelAt = (x, y) => [(37 * x + 91 * y) & 255, Math.floor(x / 10), Math.floor(y / 10), 255];
/** The material is opaque, so the low alpha must change nothing. */
const smallAt = (x, y) => [2 * x, 2 * y, 200, 3];

function pngOf(side, at) {
  const png = new PNG({ width: side, height: side });
  for (let y = 0; y < side; y++)
    for (let x = 0; x < side; x++) png.data.set(at(x, y), 4 * (y * side + x));
  return PNG.sync.write(png, { deflateLevel: 1, deflateStrategy: 0, filterType: 2 });
}

const folder = temporaryFolder();
const ktx2 = (name) => readFileSync(join(ROOT, 'test/fixtures/ktx2', name));
const SQUARES = [
  { at: [0, 0], uri: 'large.png' },
  { at: [1, 0], uri: 'small.png', wrap: 'repeat', repeats: 4 },
  { at: [2, 0], uri: 'small.png', wrap: 'mirror', repeats: 4 },
  { at: [0, 1], uri: 'etc1s.ktx2' },
  { at: [1, 1], uri: 'uastc.ktx2' },
  { at: [2, 1], uri: 'broken.png' },
];

let [server, paths] = [];
beforeAll(async () => {
  const files = {
    'site.gltf': gltfOfSquares(SQUARES),
    'large.png': pngOf(SIDE, texelAt),
    'small.png': pngOf(100, smallAt),
    'etc1s.ktx2': ktx2('etc1s.ktx2'),
    'uastc.ktx2': ktx2('uastc.ktx2'),
    'broken.png': pngOf(100, smallAt).subarray(0, 20),
  };
  paths = Object.keys(files).map((name) => join(folder, name));
  Object.values(files).forEach((content, index) => writeFileSync(paths[index], content));
  server = await serveFolder(ROOT);
});
afterAll(() => server.close());

describe.for(BROWSERS)('in %s', (name) => {
  const runs = hasBrowser(name);
  const testInChromium = name === 'chromium' ? test.runIf(runs) : () => {};
  let tab;

  const openSite = () =>
    tab.evaluate(
      async ([{ width, height }, memoryBytes]) => {
        window.stillpoint?.dispose();
        const canvas = document.createElement('canvas');
        canvas.style = `width: ${width}px; height: ${height}px`;
        document.querySelector('canvas').replaceWith(canvas);
        const viewer = new window.api.Viewer(canvas, { fadeMilliseconds: 0, memoryBytes });
        window.stillpoint = viewer;
        window.api.appearanceOf(viewer).set({ eyeDome: 0, brighten: false });
        await window.api.openFiles(
          viewer,
          window.givenFiles.map((file) => ({ path: file.name, file })),
        );
      },
      [SIZE, BUDGET],
    );

  async function differenceAt(corner, square = [0, 0], side = SIDE, at = texelAt) {
    await setCamera(tab, cameraOnTexels(square, side, corner, SIZE));
    const shown = await settledPicture(tab);
    return largestDifference(shown, (x, y) => at(corner[0] + x, corner[1] + y));
  }

  beforeAll(async () => {
    if (!runs) return;
    tab = await openBareTab(name, server);
    await tab.giveFiles(paths);
    await openSite();
  });
  afterAll(() => tab?.close());

  test.runIf(runs)(
    'a far view shows each image filtered, and names the one that is damaged',
    async () => {
      // A square is 80 pixels wide, and the first begins at (8, 16).
      await setCamera(tab, cameraOnTexels([0, 0], 80, [-8, -16], SIZE));
      const shown = await settledPicture(tab);
      const expectNear = (x, y, colour, tolerance) =>
        colour.forEach((value, channel) =>
          expect(Math.abs(pixelAt(shown, x, y)[channel] - value), `${[x, y]}`).toBeLessThan(
            tolerance,
          ),
        );
      for (let at = 2; at < 78; at += 5) {
        const place = ((at + 0.5) * SIDE) / 80 / 10 - 0.5;
        expectNear(8 + at, 16 + at, [127.5, place, place], 6);
      }
      for (const left of [8, 88]) {
        expectNear(left + 20, 116, [220, 30, 30], 10);
        expectNear(left + 60, 116, [30, 200, 40], 10);
        expectNear(left + 20, 156, [30, 60, 220], 10);
      }
      expectNear(200, 130, [180, 180, 180], 2);
      const warnings = await tab.evaluate(() => window.stillpoint.layers[0].warnings);
      expect(warnings).toEqual([
        expect.stringMatching(/broken\.png is shown as grey: it is damaged/),
      ]);
    },
  );

  test.runIf(runs)(
    "a close view settles to the source's texels, across tiles and sheets",
    async () => {
      expect(await differenceAt([1930, 1950])).toBeLessThanOrEqual(1);
      expect(await differenceAt([SIDE - SIZE.width, SIDE - SIZE.height])).toBeLessThanOrEqual(1);
    },
  );

  testInChromium('images repeat and mirror, whatever their alpha', async () => {
    const mirrored = (texel) => (Math.floor(texel / 100) % 2 ? 99 - (texel % 100) : texel % 100);
    const repeatedAt = (x, y) => smallAt(x % 100, y % 100);
    const mirroredAt = (x, y) => smallAt(mirrored(x), mirrored(y));
    expect(await differenceAt([50, 70], [1, 0], 400, repeatedAt)).toBeLessThanOrEqual(1);
    expect(await differenceAt([50, 70], [2, 0], 400, mirroredAt)).toBeLessThanOrEqual(1);
  });

  testInChromium(
    'browsing more tiles than fit stays within the budget, and then rests',
    async () => {
      for (const at of [0, 500, 1000, 1500, 0]) {
        expect(await differenceAt([at, 1700 - at])).toBeLessThanOrEqual(1);
        expect((await statsOf(tab)).gpuBytes).toBeLessThan(BUDGET);
      }
      const { frames } = await statsOf(tab);
      await new Promise((resolve) => setTimeout(resolve, 400));
      expect((await statsOf(tab)).frames).toBe(frames);
    },
  );

  testInChromium('until a tile comes, its coarser parent is shown', async () => {
    const url = await tab.evaluate(
      (camera) =>
        new Promise((resolve) => {
          const viewer = window.stillpoint;
          const { frames } = viewer.stats;
          viewer.camera.set(camera);
          const stop = viewer.on('frame', () => {
            if (viewer.stats.frames === frames) return;
            stop();
            resolve(document.querySelector('canvas').toDataURL());
          });
        }),
      cameraOnTexels([0, 0], SIDE, [300, 300], SIZE),
    );
    const first = PNG.sync.read(Buffer.from(url.split(',')[1], 'base64'));
    expect(largestDifference(first, (x, y) => texelAt(300 + x, 300 + y).with(0, 127))).toBeLessThan(
      12,
    );
  });

  testInChromium('a saved picture waits for texels that the canvas never needed', async () => {
    await setCamera(tab, cameraOnTexels([0, 0], SIDE / 2, [600, 100], SIZE));
    const bytes = await tab.evaluate(async () => {
      const blob = await window.api.renderPicture(window.stillpoint, { width: 512, height: 384 });
      return [...new Uint8Array(await blob.arrayBuffer())];
    });
    const saved = PNG.sync.read(Buffer.from(bytes));
    expect(largestDifference(saved, (x, y) => texelAt(1200 + x, 200 + y))).toBeLessThanOrEqual(1);
  });

  testInChromium('the texels come back after a lost context', async () => {
    await tab.evaluate(async () => {
      const canvas = document.querySelector('canvas');
      const loser = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
      const event = (type) =>
        new Promise((resolve) => canvas.addEventListener(type, () => setTimeout(resolve)));
      await Promise.all([event('webglcontextlost'), loser.loseContext()]);
      await Promise.all([event('webglcontextrestored'), loser.restoreContext()]);
    });
    expect(await differenceAt([1930, 1950])).toBeLessThanOrEqual(1);
  });

  testInChromium(
    'stored tiles are used again, rebuilt if damaged, and deleted with their entry',
    async () => {
      /** Calls `change(store, keys)` on the stored sheets, and resolves with how many there are. */
      const withSheets = (change = '') =>
        tab.evaluate(async (body) => {
          const result = (request) =>
            new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
          const database = await result(indexedDB.open('stillpoint'));
          const store = database.transaction('cache', 'readwrite').objectStore('cache');
          const keys = await result(store.getAllKeys(IDBKeyRange.bound(['tiles'], ['tiles', []])));
          new Function('store', 'keys', body)(store, keys);
          database.close();
          return keys.length;
        }, change);
      const stored = await withSheets();
      expect(stored).toBeGreaterThan(5);
      await withSheets("for (const key of keys) store.put(new Blob(['damaged']), key)");
      await openSite();
      expect(await differenceAt([1930, 1950])).toBeLessThanOrEqual(1);
      expect(await withSheets()).toBe(stored);

      await tab.evaluate(async () => {
        const viewer = window.stillpoint;
        viewer.remove(viewer.layers[0]);
        const library = window.api.libraryOf(viewer);
        for (const { id } of await library.list()) await library.delete(id);
      });
      await expect.poll(() => withSheets(), { timeout: 20_000 }).toBe(0);
    },
  );
});

/** Photographs lie in register with the points. */
import { join } from 'node:path';
import { vec3 } from 'gl-matrix';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, settledPicture } from '../../support/browser.js';
import { temporaryFolder } from '../../support/command.js';
import { writeE57 } from '../../support/e57-file.js';
import { BROWSERS, hasBrowser, openBareTab } from '../../support/every-browser.js';
import { serveFolder } from '../../support/file-server.js';
import { imageXml, markedScan, pngOf, poseXml, SITE } from './marked-scan.js';

const folder = temporaryFolder();
const { scans, images, photographs } = markedScan();

/** A band 12,000 pixels around, black but for one white pixel in every four at its seam. */
const TURN = (2 * Math.PI) / 12_000;
const band = imageXml(
  'band',
  poseXml(SITE),
  pngOf(12_000, 40, (x) => ((x < 40 || x >= 11_960) && x % 4 === 0 ? [255, 255, 255] : [0, 0, 0])),
  {
    kind: 'spherical',
    numbers: { imageWidth: 12_000, imageHeight: 40, pixelWidth: TURN, pixelHeight: TURN },
  },
);
const broken = { ...imageXml('spherical', poseXml(SITE), Buffer.from('no image')), name: 'broken' };
const path = join(folder, 'marked.e57');
writeE57(path, scans, { images: [...images, band, broken] });

/** The centre of what is brighter than the background, within 25 pixels of the picture's middle plus `shift`. */
function centroidOf({ width, height, data }, shift) {
  const sums = [0, 0, 0];
  const [left, top] = [width / 2 + shift[0] - 25, height / 2 + shift[1] - 25].map(Math.round);
  for (let y = top; y < top + 50; y++) {
    for (let x = left; x < left + 50; x++) {
      const weight = Math.max(0, data[4 * (y * width + x) + 1] - 40);
      [x + 0.5, y + 0.5, 1].forEach((own, at) => (sums[at] += weight * own));
    }
  }
  return [sums[0] / sums[2], sums[1] / sums[2]];
}

let server;
beforeAll(async () => void (server = await serveFolder(ROOT)));
afterAll(() => server.close());

describe.for(BROWSERS)('in %s', (name) => {
  if (!hasBrowser(name)) return test.skip('is not installed');
  let tab;
  const show = (index) =>
    tab.evaluate((own) => window.photographs.show(window.photographs.list[own]), index);
  const pictureAt = async (opacity) => {
    await tab.evaluate((own) => void (window.photographs.opacity = own), opacity);
    return settledPicture(tab);
  };
  const look = (camera) => tab.evaluate((own) => window.stillpoint.camera.set(own), camera);

  beforeAll(async () => {
    tab = await openBareTab(name, server);
    await tab.giveFiles([path]);
    await tab.evaluate(async () => {
      const canvas = document.querySelector('canvas');
      Object.assign(canvas.style, { width: '240px', height: '160px' });
      window.stillpoint = new window.api.Viewer(canvas, { fadeMilliseconds: 0 });
      window.photographs = window.api.photographsOf(window.stillpoint);
      const scan = await window.stillpoint.open(window.givenFiles[0]);
      window.api
        .appearanceOf(window.stillpoint)
        .set({ ...window.api.PLAIN_APPEARANCE, pointSize: 3 });
      window.api
        .appearanceOf(window.stillpoint)
        .setStyle(scan, { colourBy: 'tint', tint: [0, 255, 0] });
      await window.stillpoint.settled();
    });
  });
  afterAll(() => tab?.close());

  test.each(photographs.map((own, index) => ({ ...own, index })))(
    'the marks of a $name photograph fall within a pixel of their points',
    async ({ index, position, marks }) => {
      expect(await show(index)).toBe(true);
      for (const mark of name === 'chromium' ? marks : marks.slice(-1)) {
        // The mark is off the middle of the view, so that the lens of the view counts too.
        const forward = vec3.normalize([], vec3.subtract([], mark, position));
        const right = vec3.normalize([], vec3.cross([], forward, [0, 0, 1]));
        await look({ target: vec3.scaleAndAdd([], mark, right, -2), fieldOfView: 20 });
        const shift = [(0.1 * 80) / Math.tan(Math.PI / 18), 0];
        const [point, seen] = [
          centroidOf(await pictureAt(0), shift),
          centroidOf(await pictureAt(1), shift),
        ];
        expect(vec3.distance([...point, 0], [...seen, 0])).toBeLessThan(1);
        const picked = await tab.evaluate(
          async (at) => (await window.stillpoint.pick(...at)).position,
          seen,
        );
        expect(vec3.distance(picked, mark)).toBeLessThan(0.001);
      }
    },
  );

  test('a close view of a large panorama shows its own pixels, across its seam', async () => {
    await show(4);
    await look({ target: vec3.add([], SITE, [-1, 0, 0]), fieldOfView: 1 });
    const { width, data } = await pictureAt(1);
    const perPixel = (80 / Math.tan(Math.PI / 360)) * TURN;
    const brightness = (column) =>
      data[4 * (80 * width + Math.floor(120 + (column + 0.5) * perPixel))];
    for (const column of [-12, -4, 0, 8]) expect(brightness(column)).toBeGreaterThan(200);
    for (const column of [-10, -2, 2, 10]) expect(brightness(column)).toBeLessThan(20);
  });

  test('the slider blends without drawing a point, also in a saved picture', async () => {
    await show(2);
    const [scan, photograph] = [await pictureAt(0), await pictureAt(1)];
    const drawn = () => tab.evaluate(() => window.stillpoint.stats.pointsDrawn);
    const before = await drawn();
    const half = await pictureAt(0.5);
    expect([scan.data[2], photograph.data[2], half.data[2]]).toEqual([
      30,
      0,
      expect.closeTo(15, -0.5),
    ]);
    expect([before, await drawn()]).toEqual([expect.any(Number), before]);
    const bytes = await tab.evaluate(async () => [
      ...new Uint8Array(await (await window.api.renderPicture(window.stillpoint)).arrayBuffer()),
    ]);
    expect(PNG.sync.read(Buffer.from(bytes)).data[2]).toBe(half.data[2]);

    await look({ position: vec3.add([], SITE, [1, 1, 1]) });
    expect((await settledPicture(tab)).data[2]).toBe(30);
    expect(await tab.evaluate(() => window.photographs.current ?? null)).toBe(null);
    await expect(show(5)).rejects.toThrow(
      'marked.e57: the photograph "broken" is not a JPEG or a PNG',
    );
  });
});

import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { agreement, chooseFiles, settle, settledPicture } from '../../support/browser.js';
import { lasFile } from '../../support/las-file.js';
import {
  BACKGROUND,
  coloured,
  isNear,
  look,
  pixelAt,
  ply,
  sheet,
  show,
  useBarePage,
} from '../../support/painted-scenes.js';
import { seededRandom } from '../../support/random.js';

const resources = useBarePage();
const [EAST, NORTH] = [512_000, 5_403_000];

async function render(options) {
  const url = await resources.page.evaluate(async (own) => {
    const reader = new FileReader();
    reader.readAsDataURL(await window.api.renderPicture(window.stillpoint, own));
    return new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
  }, options);
  return PNG.sync.read(Buffer.from(url.split(',')[1], 'base64'));
}

function hills() {
  const random = seededRandom(1);
  return sheet([-70, -50, 70, 50], 2, (x, y) => {
    const point = {
      x: x + random(),
      y: y + random(),
      z: 8 * Math.sin(x / 7) * Math.cos(y / 9) + (x > 10 ? 15 : 0),
    };
    return coloured(point, [100 + Math.floor(150 * random()), 180, 120]);
  });
}

/** The middles of the pixels of one colour: their mean, in pixels from the top left. */
function centroidOf(picture, colour) {
  const found = [];
  for (let at = 0; at < picture.width * picture.height; at++) {
    const [column, row] = [at % picture.width, Math.floor(at / picture.width)];
    if (isNear(pixelAt(picture, column, row), colour)) found.push([column + 0.5, row + 0.5]);
  }
  return [0, 1].map((axis) => found.reduce((sum, pixel) => sum + pixel[axis], 0) / found.length);
}

test.each([
  ['the default look', {}],
  ['smooth, with sun and occlusion', { smooth: true, sun: 1, ambientOcclusion: 1 }],
])('a tiled picture equals the untiled one and the canvas: %s', async (_, settings) => {
  await show(resources.page, { 'hills.ply': ply(hills()) });
  const camera = { projection: 'perspective', position: [20, -90, 110], fieldOfView: 70 };
  const canvas = await look(resources.page, { preset: 'DEFAULT_APPEARANCE', ...settings, camera });
  const [whole, tiled] = [await render({}), await render({ tilePixels: 61 })];
  expect(isNear(pixelAt(whole, 80, 60), BACKGROUND)).toBe(false);
  // Rasterisers round a point's edge a little differently in a viewport of another size.
  expect(agreement(whole, tiled, 2)).toBe(1);
  expect(agreement(whole, canvas, 2)).toBe(1);
});

test('ten metres measure right in a plan and an elevation, and the world file finds them', async () => {
  const mark = (x, y, z, colour) => coloured({ x: EAST + x, y: NORTH + y, z }, colour);
  const [red, green, blue] = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
  ];
  const marks = [mark(0, 0, 0, red), mark(10, 0, 0, green), mark(4, 7, 3, blue)];
  await show(resources.page, { 'marks.las': lasFile(marks, { offset: [EAST, NORTH, 0] }) });

  const options = { view: 'plan', unitsPerPixel: 0.025, scaleBar: false, tilePixels: 256 };
  const plan = await render(options);
  const [from, to] = [red, green].map((colour) => centroidOf(plan, colour));
  expect(Math.abs(to[0] - from[0] - 400)).toBeLessThanOrEqual(1);
  const text = await resources.page.evaluate(
    (own) => window.api.worldFileOf(window.stillpoint, own),
    options,
  );
  const [a, d, b, e, c, f] = text.trim().split('\n').map(Number);
  const [column, row] = centroidOf(plan, blue).map((value) => value - 0.5);
  expect(Math.abs(a * column + b * row + c - (EAST + 4))).toBeLessThan(0.0126);
  expect(Math.abs(d * column + e * row + f - (NORTH + 7))).toBeLessThan(0.0126);

  const east = await render({ view: 'east', unitsPerPixel: 0.05, scaleBar: false });
  const [low, high] = [green, blue].map((colour) => centroidOf(east, colour));
  expect(isNear([high[0] - low[0], low[1] - high[1]], [140, 60], 1)).toBe(true);

  // A quarter of 500 pixels is 3.1 m, so the bar is 2 m: 80 pixels, of black and grey in turn.
  const barred = await render({ ...options, width: 500, height: 400, scaleBar: true });
  const line = Array.from({ length: 92 }, (_, at) => pixelAt(barred, at, 382)[0]);
  expect(line.filter((value) => value === 0 || value === 160)).toHaveLength(80);
});

test("a picture may be wider than the GPU's limit", async () => {
  const limit = await resources.page.evaluate(() => {
    const gl = document.querySelector('canvas').getContext('webgl2');
    return gl.getParameter(gl.MAX_TEXTURE_SIZE);
  });
  const ends = [
    coloured({ x: 0, y: 0, z: 0 }, [255, 0, 0]),
    coloured({ x: limit + 100, y: 0, z: 0 }, [0, 255, 0]),
  ];
  await show(resources.page, { 'ends.ply': ply(ends) });
  const picture = await render({ view: 'plan', unitsPerPixel: 1, width: limit + 201, height: 3 });
  expect([pixelAt(picture, 50, 1), pixelAt(picture, limit + 150, 1)]).toEqual([
    [255, 0, 0],
    [0, 255, 0],
  ]);
});

test('a picture that is refused or cancelled says why, and leaves nothing on the GPU', async () => {
  const outcome = await resources.page.evaluate(async () => {
    const { api, stillpoint: viewer } = window;
    const before = viewer.stats.gpuBytes;
    const controller = new AbortController();
    const attempts = [
      { width: 0 },
      { view: 'plan', unitsPerPixel: 1e-3 },
      { unitsPerPixel: 1 },
      { tilePixels: 40, signal: controller.signal, onProgress: () => controller.abort() },
    ];
    const errors = [];
    for (const options of attempts)
      errors.push(await api.renderPicture(viewer, options).catch(String));
    return [...errors, viewer.stats.gpuBytes - before];
  });
  expect(outcome).toEqual([
    expect.stringMatching(/^TypeError: "width" must be a whole number/),
    expect.stringMatching(/^RangeError: The picture would be \d+ by \d+ pixels/),
    expect.stringMatching(/^TypeError: "unitsPerPixel" needs a plan/),
    expect.stringMatching(/^AbortError/),
    0,
  ]);
});

test("the page's controls colour, filter and save, and a reload gives the same picture", async () => {
  const page = await resources.browser.app({ viewport: { width: 720, height: 400 } });
  const points = hills().map(({ x, y, z }) => ({
    x,
    y,
    z,
    intensity: 100 + Math.round(y),
    classification: x > 10 ? 6 : 2,
  }));
  await chooseFiles(page, { 'hills.las': lasFile(points) });
  const first = await settledPicture(page);
  await page.getByLabel('Colour by').selectOption({ label: 'Height' });
  await page.getByLabel('Ramp', { exact: false }).first().selectOption('magma');
  await page.getByLabel('Point shape').selectOption('disc');
  await page.getByRole('button', { name: 'hills.las', exact: true }).click();
  await page.getByRole('checkbox', { name: 'Building' }).uncheck();
  const styled = await settledPicture(page);
  expect(agreement(first, styled)).toBeLessThan(0.9);
  expect(await page.evaluate(() => window.stillpoint.stats.pointsDrawn)).toBe(
    points.filter(({ x }) => x <= 10).length,
  );

  await page.getByRole('button', { name: 'Save a picture' }).click();
  await page.getByRole('dialog').getByLabel('View').selectOption('plan');
  await page.getByLabel('Units a pixel').fill('0.5');
  const downloads = [];
  page.on('download', (download) => downloads.push(download));
  await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
  await expect
    .poll(() => downloads.map((own) => own.suggestedFilename()))
    .toEqual(['plan.png', 'plan.pgw']);
  expect(readFileSync(await downloads[1].path(), 'utf8')).toMatch(/^0\.5\n0\n0\n-0\.5\n/);

  await page.reload();
  await page.waitForFunction(() => window.stillpoint?.datasets.length === 1);
  await settle(page);
  expect(agreement(await settledPicture(page), styled)).toBe(1);
});

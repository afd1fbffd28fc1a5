/** Ramps and class colours of one's own, hardness, see-through, corridors and marks in pictures. */
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { chooseFiles, setCamera, settledPicture, startBrowser } from '../../support/browser.js';
import { lasFile } from '../../support/las-file.js';

const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
const SIZE = 120;

/** A floor of class 2, whose western half is under a roof of class 6. */
const sheet = (columns, step, z, classification) =>
  Array.from({ length: (columns * 20) / step ** 2 }, (_, i) => {
    const [x, y] = [i % (columns / step), Math.floor(i / (columns / step))];
    return { x: step * x, y: step * y, z, classification, intensity: x % 2 };
  });

let browser, page;
beforeAll(async () => {
  browser = await startBrowser();
  page = await browser.bare({}, { width: SIZE, height: SIZE });
  await chooseFiles(page, {
    'shed.las': lasFile([...sheet(20, 0.125, 0, 2), ...sheet(10, 0.5, 5, 6)]),
  });
});
afterAll(async () => {
  await browser.close();
  expect(browser.errors).toEqual([]);
});

/** From above, with the floor filling the canvas. */
const lookAt = (x, y, height) =>
  setCamera(page, {
    position: [x, y, height],
    target: [x, y, 0],
    fieldOfView: 90,
    projection: 'orthographic',
  });

const set = (appearance, style = {}) =>
  page.evaluate(
    ([appearance, style]) => {
      const control = window.api.appearanceOf(window.stillpoint);
      control.set(appearance);
      control.setStyle(window.stillpoint.datasets[0], style);
    },
    [appearance, style],
  );

const pixel = ({ data, width }, x, y) => [
  ...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3),
];

async function westAndEast() {
  const picture = await settledPicture(page);
  return [30, 90].map((x) => pixel(picture, x, 60));
}

beforeEach(async () => {
  await lookAt(10, 10, 10);
  await set(
    { eyeDome: 0, background: [0, 0, 0], opacity: 1, hardness: 3, smooth: false },
    { colourBy: { attribute: 'classification' }, classColours: { 2: RED, 6: GREEN } },
  );
});

test('classes and ramps take the given colours, and a saved scene keeps them', async () => {
  expect(await westAndEast()).toEqual([GREEN, RED]);
  await set({}, { classColours: { 2: BLUE, 6: GREEN } });
  expect(await westAndEast()).toEqual([GREEN, BLUE]);
  await set({}, { colourBy: 'height', rampColours: [GREEN, RED, BLUE], range: [0, 5] });
  expect(await westAndEast()).toEqual([BLUE, GREEN]);
  await set({}, { rampColours: [RED, GREEN] });
  await page.evaluate(() => {
    const scenes = window.api.scenesOf(window.stillpoint);
    scenes.load(scenes.save());
  });
  expect(await westAndEast()).toEqual([GREEN, RED]);
  await set({}, { ramp: 'grey' });
  expect((await westAndEast())[0]).toEqual([255, 255, 255]);
  await expect(set({}, { rampColours: [RED] })).rejects.toThrow('2 to 256 colours');
  await expect(set({}, { classColours: { 256: RED } })).rejects.toThrow('from 0 to 255');
});

test('a see-through picture shows the floor under the roof, whatever their densities', async () => {
  await set({ opacity: 0.5 });
  const [west, east] = await westAndEast();
  // One surface covers a half, and two cover three quarters, which they share.
  const expected = [96, 96, 0, 128, 0, 0];
  [...west, ...east].forEach((value, at) =>
    expect(Math.abs(value - expected[at]), `${west} ${east}`).toBeLessThan(35),
  );
  await set({ opacity: 1 });
  expect(await westAndEast()).toEqual([GREEN, RED]);
});

test.for([false, true])(
  'harder points blend less with their neighbours (smooth: %s)',
  async (smooth) => {
    await lookAt(5, 10, 2.5);
    await setCamera(page, { position: [5, 10, 8], target: [5, 10, 5] });
    async function blendedPixels(hardness) {
      await set(
        { hardness, smooth },
        { colourBy: { attribute: 'intensity' }, rampColours: [RED, BLUE], range: [0, 1] },
      );
      const { data } = await settledPicture(page);
      return data.filter((value, at) => at % 4 === 0 && value > 40 && value < 215).length;
    }
    expect(await blendedPixels(12)).toBeLessThan(0.7 * (await blendedPixels(1)));
  },
);

test('the corridor of a profile is tinted, at any height, until it is let go', async () => {
  const highlight = (profile) =>
    page.evaluate((own) => window.api.profilesOf(window.stillpoint).highlight(own), profile);
  await highlight({
    corners: [
      [0, 0, 99],
      [20, 20, 99],
    ],
    width: 2,
  });
  const picture = await settledPicture(page);
  expect(pixel(picture, 30, 90)).not.toEqual(GREEN);
  expect(pixel(picture, 90, 30)).not.toEqual(RED);
  expect([pixel(picture, 30, 30), pixel(picture, 90, 90)]).toEqual([GREEN, RED]);
  await highlight(undefined);
  expect(pixel(await settledPicture(page), 90, 30)).toEqual(RED);
});

test('marks are drawn at their points, across the tiles of a picture', async () => {
  const colours = await page.evaluate(async () => {
    function drawOver(context, view) {
      const [x, y] = view.project([15, 15, 0]);
      context.fillStyle = 'blue';
      context.fillRect(x - 5, y - 5, 10, 10);
    }
    const blob = await window.api.renderPicture(window.stillpoint, {
      width: 240,
      tilePixels: 64,
      drawOver,
    });
    const context = new OffscreenCanvas(240, 240).getContext('2d');
    context.drawImage(await createImageBitmap(blob), 0, 0);
    return [52, 68, 74].map((y) => [...context.getImageData(180, y, 1, 1).data.subarray(0, 3)]);
  });
  expect(colours).toEqual([BLUE, BLUE, RED]);
});

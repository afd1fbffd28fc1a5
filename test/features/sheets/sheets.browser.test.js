/** Poppler reads the PDFs. Lengths are measured on the paper, as with a ruler. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findProgram } from '../../../scripts/find-program.js';
import { chooseFiles, setCamera, settle, startBrowser } from '../../support/browser.js';
import { stillpoint, temporaryFolder } from '../../support/command.js';
import { lasFile } from '../../support/las-file.js';
import { buttonIn, openJob } from '../../support/page-controls.js';
import { runsWith } from '../../support/programs.js';
import { onMap, ROOM_ORIGIN, roomPoints } from '../../support/room.js';

const folder = process.env.STILLPOINT_SCREENSHOTS ?? temporaryFolder();
const FILES = { 'room.las': lasFile(roomPoints(600), { offset: ROOM_ORIGIN }) };
const FAR_WALL = { left: onMap(0, 4), right: onMap(6, 4) };
const hasPoppler = runsWith(Boolean(findProgram('pdftoppm')));

let browser, page;
beforeAll(async () => {
  browser = await startBrowser();
  page = await browser.bare({}, { width: 160, height: 120 });
  await chooseFiles(page, FILES);
  await settle(page);
});
afterAll(() => browser.close());

/** Calls a function of the API that gives a blob, and keeps that as a file. */
async function saved(name, render, options) {
  const { bytes, warnings } = await page.evaluate(
    async ([render, options]) => {
      const warnings = [];
      const listener = render === 'renderSheet' && { onWarning: (own) => warnings.push(own) };
      const blob = await window.api[render](window.stillpoint, { ...options, ...listener });
      return { bytes: [...new Uint8Array(await blob.arrayBuffer())], warnings };
    },
    [render, options],
  );
  writeFileSync(join(folder, name), Buffer.from(bytes));
  return { path: join(folder, name), warnings };
}

const poppler = (program, ...args) => execFileSync(program, args, { maxBuffer: 1 << 28 });

/** The left, top, width and height of the pixels in which one channel prevails, in `unit`s a pixel. */
function extentOf({ width, data }, channel, unit) {
  const [xs, ys] = [new Set(), new Set()];
  for (let at = 0; at < data.length; at += 4) {
    const others = [1, 2].map((step) => data[at + ((channel + step) % 3)]);
    if (data[at + channel] < 60 + Math.max(...others)) continue;
    xs.add((at / 4) % width);
    ys.add(Math.floor(at / 4 / width));
  }
  if (xs.size === 0) return undefined;
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return [left, top, Math.max(...xs) + 1 - left, Math.max(...ys) + 1 - top].map(
    (own) => own * unit,
  );
}

const expectNear = (actual, expected, tolerance) =>
  expected.forEach((own, at) =>
    expect(Math.abs(actual[at] - own), `${actual}`).toBeLessThan(tolerance),
  );

test('an orthophoto faces a turned wall from either side, and leaves out what stands before it', async () => {
  const options = { view: FAR_WALL, unitsPerPixel: 0.02, scaleBar: false };
  const front = PNG.sync.read(
    readFileSync((await saved('wall.png', 'renderPicture', options)).path),
  );
  expect([front.width, front.height]).toEqual([300, 125]);
  expectNear(extentOf(front, 0, 0.02), [1, 0.5, 1, 1], 0.12);
  expect(extentOf(front, 1, 0.02)).toBeUndefined();

  const view = { left: FAR_WALL.right, right: FAR_WALL.left };
  const { path } = await saved('back.png', 'renderPicture', { ...options, view });
  expectNear(extentOf(PNG.sync.read(readFileSync(path)), 0, 0.02), [4, 0.5, 1, 1], 0.12);
  await expect(
    saved('no.png', 'renderPicture', { view: { ...view, right: view.left } }),
  ).rejects.toThrow('"view"');
});

test.runIf(hasPoppler)('a PDF is true to scale on its paper, with its text as text', async () => {
  const marks = [
    {
      labels: [
        { text: 'Crack (50%) \\ é', among: [onMap(4, 4, 1)] },
        { text: '裂缝', among: [onMap(5, 4, 1)] },
      ],
    },
    { labels: [{ text: 'Door', among: [onMap(2, 0, 1)] }] },
  ];
  const options = { view: FAR_WALL, paper: 'A4', scale: 50, dotsPerInch: 60, title: 'Hall', marks };
  const { path } = await saved('wall.pdf', 'renderSheet', options);
  expect(`${poppler('pdfinfo', path)}`).toMatch(/841\.89 x 595\.276 pts \(A4\)/);
  const text = `${poppler('pdftotext', path, '-')}`;
  for (const part of ['Hall', 'Scale 1:50', 'Crack (50%) \\ é', 'taken to be metres'])
    expect(text).toContain(part);
  expect(text).not.toContain('Door');
  // The points, and the text that no standard font has.
  expect(`${poppler('pdfimages', '-list', path)}`.match(/\d image /g).length).toBe(2);
  const print = PNG.sync.read(poppler('pdftoppm', '-png', '-r', '101.6', path));
  // The wall of 6 by 2.5 m lies in the middle of a frame from 10, 10 to 287, 176. Its points are 2 mm wide.
  expectNear(extentOf(print, 2, 0.25), [88.5, 68, 120, 50], 3);
  expect([...print.data.subarray(4 * (100 * print.width + 100)).subarray(0, 3)]).toEqual([
    255, 255, 255,
  ]);
});

test('a PNG states its resolution, draws marks to scale, and warns of what does not fit', async () => {
  const [x, y, z] = onMap(3, 2, 0);
  const marks = [
    {
      lines: [
        [
          [x - 4, y + 4, z],
          [x + 4, y + 4, z],
        ],
      ],
    },
  ];
  const options = { format: 'png', paper: 'A4', orientation: 'landscape', dotsPerInch: 76.2 };
  const { path } = await saved('plan.png', 'renderSheet', { ...options, scale: 100, marks });
  const bytes = readFileSync(path);
  expect(bytes.readUInt32BE(bytes.indexOf('pHYs') + 4)).toBe(3000);
  const png = PNG.sync.read(bytes);
  expect([png.width, png.height]).toEqual([891, 630]);
  expectNear(extentOf(png, 0, 1 / 3), [108.5, 53, 80], 0.7);

  const plans = await page.evaluate(
    (all) => Promise.all(all.map((own) => window.api.measureSheet(window.stillpoint, own))),
    [options, { ...options, scale: 20 }],
  );
  expect(plans[0]).toMatchObject({ scale: 50, width: 297, height: 210 });
  expect(plans[1].warnings[0]).toBe('at 1:20 on A4 only the middle fits; everything fits at 1:50');
});

test.runIf(hasPoppler)(
  'the page picks a wall by two clicks, and saves it with its measurements',
  async () => {
    const app = await browser.app({ viewport: { width: 800, height: 500 } });
    await chooseFiles(app, FILES);
    await settle(app);
    await setCamera(app, { position: onMap(2, 0.5, 1.2), target: onMap(2, 4, 1.2) });
    await settle(app);
    const form = await openJob(app, 'Drawing to scale');
    await form.getByLabel('View').selectOption('wall');
    await app.getByText('Click each end').waitFor();
    const { x, y, width, height } = await app.locator('canvas').first().boundingBox();
    // From right to left, which must not turn the picture round.
    for (const side of [0.8, 0.2]) await app.mouse.click(x + side * width, y + height / 2);
    async function save(label, name) {
      const [download] = await Promise.all([
        app.waitForEvent('download'),
        buttonIn(form, label).click(),
      ]);
      await download.saveAs(join(folder, name));
      return join(folder, name);
    }
    await form.getByLabel('Orthophoto pixel').fill('0.02');
    await form.getByLabel('Orthophoto pixel').blur();
    const photo = PNG.sync.read(readFileSync(await save('Save orthophoto', 'picked.png')));
    const [left, , across] = extentOf(photo, 0, 0.02);
    // The panel ends where the camera looks, which is the middle of the picked wall.
    expectNear([left + across, across], [photo.width * 0.01, 1], 0.15);

    await buttonIn(app, 'Measure').click();
    for (const side of [0.4, 0.6]) await app.mouse.click(x + side * width, y + 0.6 * height);
    await app.keyboard.press('Enter');
    const length = await app
      .locator('.scene-list')
      .getByText(/\d\.\d+ units/)
      .innerText();
    await openJob(app, 'Drawing to scale');
    await form.getByLabel('Paper').selectOption('A4');
    expect(`${poppler('pdftotext', await save('Save drawing', 'picked.pdf'), '-')}`).toContain(
      length,
    );
    expect(browser.errors).toEqual([]);
  },
);

test.runIf(hasPoppler)('the command draws a wall on a sheet', async () => {
  const [input, output] = ['room.las', 'command.pdf'].map((name) => join(folder, name));
  writeFileSync(input, FILES['room.las']);
  const wall = `${Object.values(FAR_WALL).map(([x, y]) => [x, y])}`;
  const flags = ['--wall', wall, '--paper', 'A4', '--scale', '1:100', '--dots-per-inch', '40'];
  const { stdout, stderr } = await stillpoint('render', input, '-o', output, ...flags);
  expect(stdout, stderr).toContain('297 x 210 mm, at 1:100');
  const print = PNG.sync.read(poppler('pdftoppm', '-png', '-r', '50.8', output));
  expectNear(extentOf(print, 2, 0.5).slice(2), [60, 25], 3);
});

/** Photographs open from a drop, a URL and `stillpoint view`, and again without their source. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { chooseFiles, ROOT, settle, settledPicture, startBrowser } from '../../support/browser.js';
import { COMMAND, temporaryFolder } from '../../support/command.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { writeE57 } from '../../support/e57-file.js';
import { serveFolder } from '../../support/file-server.js';
import { buttonIn, openJob, rowsOf, selectItem } from '../../support/page-controls.js';
import { hueAt } from '../../support/screen-colours.js';
import { pngOf, POSITION_FIELDS } from './marked-scan.js';

const folder = temporaryFolder();
const VIEWPORT = { width: 820, height: 480 };

// Red ahead, blue to the right of that, and green elsewhere.
const colourAt = (x) =>
  x >= 28 && x < 36 ? [255, 0, 0] : x >= 44 && x < 52 ? [0, 0, 255] : [0, 255, 0];
mkdirSync(join(folder, 'images'));
writeFileSync(join(folder, 'images/east.png'), pngOf(64, 32, colourAt));
writeFileSync(
  join(folder, 'walk.csv'),
  'file,x,y,z,heading\nimages/east.png,1,2,3,90\nimages/lost.png,2,2,3,0\n',
);

const SETS = [{ name: 'walk.csv', others: ['images/east.png'], names: ['east.png'] }];
if (hasCorpus) {
  // The first file's pinhole and cylindrical images are all zeros.
  SETS.push(
    { name: 'tiny_pc_and_images.e57', names: ['visual', 'spherical'] },
    { name: 'pinhole_with_distortion.e57', names: [1, 2, 3].map((n) => `JPEG Image Test ${n}`) },
  );
  for (const { name } of SETS.slice(1))
    copyFileSync(corpusPath(`../reference/photos/${name}`), join(folder, name));
}
const ALL_NAMES = SETS.flatMap(({ names }) => names).sort();

let browser;
beforeAll(async () => void (browser = await startBrowser({ reducedMotion: 'reduce' })));
afterAll(async () => {
  await browser.close();
  expect(browser.errors).toEqual([]);
});

/** Shows each photograph, which fails unless its bytes are there and decode. */
async function expectAllShown(page, byApi) {
  await page.waitForFunction((count) => window.stillpoint?.layers.length === count, SETS.length);
  await settle(page);
  expect(
    await page.evaluate(() => window.stillpoint.layers.map(({ cached }) => cached)),
  ).not.toContain(false);
  if (byApi) {
    const shown = await page.evaluate(async () => {
      const photographs = window.api.photographsOf(window.stillpoint);
      const names = [];
      const isZeros = ({ name }) => ['pinhole', 'cylindrical'].includes(name);
      for (const own of photographs.list.filter((each) => !isZeros(each)))
        if (await photographs.show(own)) names.push(own.name);
      return names;
    });
    return expect(shown.sort()).toEqual(ALL_NAMES);
  }
  for (const { name, names } of SETS) {
    await selectItem(page, `Photographs of ${name}`);
    await selectItem(page, names.at(-1));
    await settle(page);
    expect(await page.locator('.photograph strong').textContent()).toBe(names.at(-1));
  }
}

const clear = (page) =>
  page.evaluate(async () => {
    for (const layer of window.stillpoint.layers) window.stillpoint.remove(layer);
  });

describe('a table of panoramas, and the reference files', () => {
  test('open from a URL, and again once the server is gone', async () => {
    const server = await serveFolder(folder);
    const urls = SETS.map(({ name }) => server.url + name);
    for (const isOnline of [true, false]) {
      const page = await browser.bare();
      await page.evaluate(
        (all) => Promise.all(all.map((url) => window.stillpoint.open(url))).then(() => {}),
        urls,
      );
      await expectAllShown(page, true);
      if (isOnline) await server.close();
      else {
        await page.evaluate(async () => {
          const photographs = window.api.photographsOf(window.stillpoint);
          await photographs.show(photographs.list.find(({ name }) => name === 'east.png'));
        });
        const hues = [];
        for (const target of [
          [2, 2, 3],
          [1, 1, 3],
          [1, 3, 3],
        ]) {
          await page.evaluate((own) => window.stillpoint.camera.set({ target: own }), target);
          hues.push(hueAt(await settledPicture(page), 160, 120));
        }
        expect(hues).toEqual(['red', 'blue', 'green']);
        const warnings = await page.evaluate(() =>
          window.stillpoint.layers.flatMap((own) => own.warnings),
        );
        expect(warnings).toContainEqual(expect.stringContaining('images/lost.png is missing'));
      }
      await page.close();
    }
  });

  test('open from a drop, and after a reload', async () => {
    const page = await browser.app({ viewport: VIEWPORT });
    const paths = SETS.flatMap(({ name, others = [] }) => [name, ...others]);
    await page
      .locator('input[type=file][multiple]')
      .first()
      .setInputFiles(paths.map((own) => join(folder, own)));
    await expectAllShown(page);
    await page.waitForTimeout(1500);
    await page.reload();
    await expectAllShown(page);
    await clear(page);
    await page.waitForTimeout(1500);
    await page.close();
  });

  test('open from `stillpoint view`', async () => {
    const inputs = SETS.map(({ name }) => join(folder, name));
    const child = spawn(process.execPath, [COMMAND, 'view', ...inputs, '--port', '0']);
    const page = await browser.context.newPage();
    try {
      await page.setViewportSize(VIEWPORT);
      await page.goto(String((await once(child.stdout, 'data'))[0]).trim());
      await expectAllShown(page);
    } finally {
      await page.close();
      child.kill();
    }
  });
});

test('a scan loads no code for photographs, until a panorama is measured in and colours it', async () => {
  const points = Array.from({ length: 1600 }, (_, i) => ({
    x: 6,
    y: 1 + (i % 40) / 20,
    z: 2 + Math.floor(i / 40) / 20,
  }));
  writeE57(join(folder, 'wall.e57'), [{ points, fields: POSITION_FIELDS }]);
  const fresh = await startBrowser({ reducedMotion: 'reduce' });
  const assets = join(ROOT, 'dist/app/assets');
  const fetched = new Set();
  fresh.context.on('request', (request) => fetched.add(request.url().replace(/.*\//, '')));
  const hasFetched = (text) =>
    readdirSync(assets).some(
      (name) => fetched.has(name) && readFileSync(join(assets, name), 'utf8').includes(text),
    );
  const CODE = ['is not a JPEG or a PNG', 'u_detailRegion', 'a table of panoramas needs'];
  try {
    const page = await fresh.app({ viewport: VIEWPORT });
    await chooseFiles(page, [join(folder, 'wall.e57')]);
    await settle(page);
    expect(CODE.filter(hasFetched)).toEqual([]);

    const table = ['walk.csv', 'images/east.png'].map((own) => join(folder, own));
    await page.locator('input[type=file][multiple]').first().setInputFiles(table);
    await selectItem(page, 'Photographs of walk.csv');
    await selectItem(page, 'east.png');
    await page.evaluate(() =>
      window.stillpoint.settled().then(() => window.stillpoint.camera.set({ target: [2, 2, 3] })),
    );
    await settle(page);
    expect(CODE.filter(hasFetched)).toEqual(CODE);

    await buttonIn(page, 'Measure').click();
    await buttonIn(page, 'Distance').click();
    const { x, y, width, height } = await page.locator('#view').boundingBox();
    // Half a metre at five metres, in a view of 60 degrees.
    const half = (0.1 * height) / 2 / Math.tan(Math.PI / 6);
    for (const side of [-1, 1]) await page.mouse.click(x + width / 2 + side * half, y + height / 2);
    await page.keyboard.press('Enter');
    await expect
      .poll(() => rowsOf(page, 'Measurements').allTextContents())
      .toEqual([expect.stringMatching(/1\.00|0\.9[5-9]|1\.0[0-5]/)]);
    await page.keyboard.press('Escape');

    await buttonIn(await openJob(page, 'Colour from photographs'), 'Colour the scan').click();
    await page.waitForFunction(
      () =>
        window.stillpoint.datasets[1]?.state === 'ready' && !window.stillpoint.datasets[0].visible,
    );
    await settle(page);
    const picked = await page.evaluate(
      async (at) => (await window.stillpoint.pick(...at)).attributes,
      [width / 2, height / 2],
    );
    expect(picked).toMatchObject({ red: 255, green: 0, blue: 0 });
    expect(fresh.errors).toEqual([]);
  } finally {
    await fresh.close();
  }
});

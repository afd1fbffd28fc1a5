/** What a user comes for, in every browser: drop, settle, pick, reload offline, edit and export. */
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { agreement, ROOT, settledPicture } from '../support/browser.js';
import { temporaryFolder } from '../support/command.js';
import { corpusEntries, corpusPath, hasCorpus } from '../support/corpus.js';
import { hasBrowser, openBrowser } from '../support/every-browser.js';
import { readWithCopc } from '../support/exports.js';
import { serveFolder } from '../support/file-server.js';
import { lasFile } from '../support/las-file.js';
import { pointsOfLaz } from '../support/laz-points.js';
import { coverage } from '../support/page-visits.js';
import { tilePoints } from '../support/survey-tiles.js';

const WINDOWS = [
  ['Chromium', 'chromium', { swiftShader: true }],
  ['Firefox', 'firefox'],
  ['WebKit', 'webkit'],
  ['a private window of WebKit', 'webkit', { isPrivate: true }],
];

const TILE = 'laz/ign_77055_627760.laz';
const OTHERS = ['e57/pump_spherical_posed.e57', 'ply/frag_115.ply', 'text/car_cloud400.csv'];
/** The page has never loaded this format's reader when the network goes. */
const OPENED_OFFLINE = 'pcd/lamppost.pcd';

const folder = temporaryFolder();
const truthOf = (file) => corpusEntries.find((entry) => entry.file === file);

/** A point as text, in the tile's whole centimetres. */
const keyOf = ([x, y, z, ...attributes]) =>
  [...[x, y, z].map((metres) => Math.round(100 * metres)), ...attributes].join();

describe.for(WINDOWS)('in %s', ([, name, options]) => {
  if (!hasBrowser(name)) return void test.skip(`${name} is not installed`);
  const label = (step) => (options?.isPrivate ? `${step}-private` : step);
  let tab, server;
  beforeAll(async () => {
    server = await serveFolder(join(ROOT, 'dist/app'));
    tab = await openBrowser(name, options);
    await tab.goto(server.url);
  });
  afterAll(() => Promise.all([tab?.close(), server.close()]));

  async function settledDatasets() {
    await tab.waitFor(() => window.stillpoint?.datasets.length);
    return tab.evaluate(async () => {
      const viewer = window.stillpoint;
      await viewer.settled();
      return viewer.datasets.map(({ name, points, bounds, state, cached, error }) => {
        return { name, points, bounds, state, cached, error: error?.message };
      });
    });
  }

  async function dropAlone(path) {
    await tab.evaluate(() =>
      window.stillpoint.datasets.forEach((own) => window.stillpoint.remove(own)),
    );
    await tab.drop([path]);
    const datasets = await settledDatasets();
    expect(datasets).toMatchObject([{ name: basename(path), state: 'ready', cached: true }]);
    return datasets[0];
  }

  async function expectToOpen(file) {
    const { points, bounds } = await dropAlone(corpusPath(file));
    const truth = truthOf(file);
    expect(points).toBe(truth.points);
    const near = (values) => values.map((value) => expect.closeTo(value, 3));
    expect(bounds).toEqual({ min: near(truth.min), max: near(truth.max) });
  }

  /** The page saves its scene as it unloads. */
  async function reload() {
    await tab.reload();
    return settledDatasets();
  }

  test('a scan settles, and comes back from the cache as the same picture', async () => {
    const path = join(folder, 'scan.las');
    writeFileSync(path, lasFile(tilePoints(0, 0, 200)));
    const expected = { points: 40_000, cached: true, state: 'ready' };
    expect(await dropAlone(path)).toMatchObject(expected);
    const first = await settledPicture(tab);

    const notices = () => tab.evaluate(() => document.querySelector('.notices').innerText);
    await tab.screenshot(label('storage'));
    if (name === 'webkit') {
      await expect.poll(notices).toContain('seven days');
      await tab.click('Understood');
    } else if (name === 'firefox') {
      await expect.poll(notices).toContain('choose Allow');
      await tab.evaluate(() => {
        navigator.storage.persist = async () => (window.wasAsked = true);
      });
      await tab.click('Ask Firefox');
      await tab.waitFor(() => window.wasAsked);
    }
    await expect.poll(notices).toBe('');

    expect(await reload()).toMatchObject([expected]);
    const red = first.data.filter((value, at) => at % 4 === 0 && value > 100).length;
    expect(red / (first.width * first.height)).toBeGreaterThan(0.05);
    expect(agreement(first, await settledPicture(tab), 2)).toBeGreaterThan(0.99);
  });

  test.runIf(hasCorpus).for(options?.isPrivate ? [] : OTHERS)(
    '%s opens with the points of its manifest',
    async (file) => {
      await expectToOpen(file);
      expect(coverage(await settledPicture(tab))).toBeGreaterThan(0.005);
      await tab.screenshot(label(basename(file)));
    },
  );

  /** Exports through the dialog, and resolves with the bytes that the page hands to the browser. */
  async function exportLas() {
    await tab.evaluate(() => {
      // No driver can answer a dialog of the desktop, be it the picker or the download's.
      window.showSaveFilePicker = undefined;
      HTMLAnchorElement.prototype.click = function () {
        window.downloadUrl = this.href;
      };
    });
    await tab.click('Export points');
    await tab.click('Save…');
    await tab.waitFor(() => /Saved /.test(document.querySelector('dialog').innerText));
    const url = await tab.evaluate(async () => {
      const reader = new FileReader();
      reader.readAsDataURL(await (await fetch(window.downloadUrl)).blob());
      return new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
    });
    await tab.screenshot(label('export'));
    await tab.click('Close');
    return Buffer.from(url.split(',')[1], 'base64');
  }

  const temporaryFileSizes = () =>
    tab.evaluate(async () => {
      const root = await navigator.storage?.getDirectory();
      const folder = await root?.getDirectoryHandle('stillpoint-export');
      const sizes = [];
      for await (const file of folder?.values() ?? []) sizes.push((await file.getFile()).size);
      return sizes;
    });

  test.runIf(hasCorpus)('a LAZ tile is picked, reloaded offline, edited and exported', async () => {
    const fields = ['X', 'Y', 'Z', 'Intensity', 'Classification'];
    const source = await pointsOfLaz(corpusPath(TILE), fields);
    await expectToOpen(TILE);
    // From straight above at a known scale, the place of every point on the screen is known.
    const [middleX, middleY] = [770_575, 6_277_575];
    const view = await tab.evaluate(
      ([x, y]) => {
        const pose = { position: [x, y - 1e-4, 125], target: [x, y, 25], fieldOfView: 40 };
        window.stillpoint.camera.set({ ...pose, projection: 'orthographic' });
        return document.getElementById('view').getBoundingClientRect().toJSON();
      },
      [middleX, middleY],
    );
    const pixelsPerMetre = view.height / (2 * 100 * Math.tan((20 * Math.PI) / 180));
    const pixelOf = ([x, y]) => [
      view.width / 2 + (x - middleX) * pixelsPerMetre,
      view.height / 2 - (y - middleY) * pixelsPerMetre,
    ];
    const before = await settledPicture(tab);
    expect(coverage(before)).toBeGreaterThan(0.15);

    const place = pixelOf([middleX + 10, middleY - 5]);
    const picked = await tab.evaluate(async ([x, y]) => {
      const { position, attributes } = await window.stillpoint.pick(x, y);
      return [...position, attributes.intensity, attributes.classification];
    }, place);
    expect(source.map(keyOf)).toContain(keyOf(picked));
    expect(Math.hypot(...pixelOf(picked).map((own, axis) => own - place[axis]))).toBeLessThan(8);

    await tab.waitFor(() => Boolean(navigator.serviceWorker.controller));
    await server.close();
    expect(
      await tab.evaluate(() =>
        fetch('elsewhere').then(
          () => 'online',
          () => 'offline',
        ),
      ),
    ).toBe('offline');
    expect(await reload()).toMatchObject([{ points: source.length, cached: true }]);
    expect(agreement(before, await settledPicture(tab), 2)).toBeGreaterThan(0.99);

    const corners = [pixelOf([middleX + 2, middleY]), pixelOf([middleX + 20, middleY - 18])];
    const [[left, top], [right, bottom]] = corners.map((corner) => corner.map(Math.round));
    await tab.click('Select and edit points');
    await tab.click('Rectangle');
    const stroke = [
      [left, top],
      [right - 20, bottom - 20],
      [right, bottom],
    ];
    await tab.drag(stroke.map(([x, y]) => [view.x + x, view.y + y]));
    await tab.click('Delete');
    await tab.waitFor((all) => window.stillpoint.datasets[0].points < all, source.length);
    expect(agreement(before, await settledPicture(tab), 2)).toBeLessThan(0.98);
    await tab.screenshot(label('edit'));

    await reload();
    const file = await exportLas();
    const exported = (await readWithCopc(file)).points(...fields).map(keyOf);
    const depthInRectangle = (point) => {
      const [x, y] = pixelOf(point);
      return Math.min(x - left, right - x, y - top, bottom - y);
    };
    // Within a hundredth of a pixel of the edge, a point may go either way.
    const onEdge = new Set(
      source.filter((own) => Math.abs(depthInRectangle(own)) < 0.01).map(keyOf),
    );
    const kept = source.filter((own) => depthInRectangle(own) < 0).map(keyOf);
    const decided = (keys) => keys.filter((key) => !onEdge.has(key)).sort();
    expect(source.length - kept.length).toBeGreaterThan(5000);
    expect(decided(exported).length).toBe(decided(kept).length);
    expect(decided(exported).join('\n') === decided(kept).join('\n')).toBe(true);

    // WebKitGTK can write no file in either way, so it held the export in memory. The other two
    // also stand in for Safari before 26, where only a worker can write.
    if (name === 'webkit') {
      expect(await temporaryFileSizes()).toEqual([]);
    } else {
      await tab.evaluate(() => delete FileSystemFileHandle.prototype.createWritable);
      expect((await exportLas()).equals(file)).toBe(true);
      expect(await temporaryFileSizes()).toEqual([file.length, file.length]);
    }

    await expectToOpen(OPENED_OFFLINE);
  });
});

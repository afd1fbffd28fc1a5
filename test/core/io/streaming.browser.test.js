import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { settle, startBrowser, statsOf } from '../../support/browser.js';
import { serveFiles } from '../../support/file-server.js';
import { lasFile } from '../../support/las-file.js';
import {
  copcFiles,
  eptFiles,
  octreeOf,
  potree1Files,
  potree2Files,
  terrain,
} from '../../support/octree-files.js';
import { closeAll, datasetsOf } from '../../support/storage.js';

const NODES = octreeOf(terrain(300), 40);
const LAS = lasFile(terrain(5000));
const FILES = {
  ...copcFiles(octreeOf(terrain(30), 1)),
  ...eptFiles(NODES, { dataType: 'zstandard', srs: {} }),
  ...potree1Files(NODES, { points: 300 }),
  ...potree2Files(NODES, { encoding: 'BROTLI' }),
  'raw.las': LAS,
};
// As real converters do, it states too few points for the root.
FILES['data/r/r.hrc'].writeUInt32LE(3, 1);

let browser;
let page;
beforeAll(async () => {
  browser = await startBrowser();
  page = await browser.bare({}, { width: 160, height: 120 });
});
afterEach(() => expect(browser.errors).toEqual([]));
afterAll(() => browser.close());

/** On a port of its own, which makes it another origin than the page's. */
async function serve(faults, files = FILES) {
  const server = await serveFiles(files, { faults });
  onTestFinished(server.close);
  return server;
}

/** The points of the dataset once it has settled, or the message that it is refused with. */
const outcomeOf = (url, options) =>
  page.evaluate(
    async ([url, options]) => {
      const viewer = window.stillpoint;
      for (const dataset of viewer.datasets) viewer.remove(dataset);
      await viewer.open(url, options).catch(() => {});
      await viewer.settled();
      const [{ points, error }] = viewer.datasets;
      return error?.message ?? points;
    },
    [url, options],
  );

test('the page opens every kind of hierarchy from another origin, and draws every point', async () => {
  const { url } = await serve();
  const names = ['scan.copc.laz', 'ept.json', 'cloud.js', 'metadata.json'];
  const app = await browser.app({ viewport: { width: 480, height: 320 } });
  onTestFinished(() => app.close());
  for (const name of names) {
    await app.evaluate(async (address) => void (await window.stillpoint.open(address)), url + name);
  }
  await app.evaluate(() => window.stillpoint.zoomTo());
  await settle(app);
  const datasets = await app.evaluate(() =>
    window.stillpoint.datasets.map(({ state, points }) => [state, points]),
  );
  expect(datasets).toEqual([30, 300, 300, 300].map((points) => ['ready', points]));
  expect((await statsOf(app)).pointsDrawn).toBe(930);
});

test('a server without CORS is told apart from one that is down', async () => {
  const { url, close } = await serve({ noCors: true });
  expect(await outcomeOf(`${url}raw.las`)).toMatch(/^raw\.las: .*\(CORS\)/);
  await close();
  expect(await outcomeOf(`${url}raw.las`)).toMatch(/^raw\.las: the server cannot be reached/);
});

test('ranges work without a preflight when CORS hides Content-Range and ETag', async () => {
  const { url, requests } = await serve({ hideHeaders: true });
  expect(await outcomeOf(`${url}raw.las`)).toBe(5000);
  expect(requests.filter(({ method }) => method !== 'GET')).toMatchObject([{ method: 'HEAD' }]);
  expect(requests.filter(({ range }) => !range)).toMatchObject([{ path: 'raw.prj' }]);
});

test('files stored with gzip open when CORS hides their encoding', async () => {
  const large = lasFile(terrain(12_000));
  const { url } = await serve({ hideHeaders: true, gzip: true }, { ...FILES, 'raw.las': large });
  expect(await outcomeOf(`${url}metadata.json`)).toBe(300);
  expect(await outcomeOf(`${url}raw.las`)).toBe(12_000);
});

test('all workers share one download from a server that ignores Range', async () => {
  const { url, requests } = await serve(
    { ignoreRange: true },
    { 'raw.las': lasFile(terrain(4000)) },
  );
  expect(await outcomeOf(`${url}raw.las`)).toBe(4000);
  expect(requests.map(({ path }) => path)).toEqual(['raw.las', 'raw.prj']);
});

test('request headers never reach the origin that a server redirects to', async () => {
  const elsewhere = await serve();
  const Location = `${elsewhere.url}raw.las`;
  const intercept = (_, response) => response.writeHead(302, { Location }).end();
  const { url } = await serve({ intercept });
  const withHeader = (name) => outcomeOf(`${url}raw.las`, { headers: { [name]: 'secret' } });
  expect(await withHeader('X-Key')).toMatch(/the server redirects/);
  expect(await withHeader('Authorization')).toBe(5000);
  expect(JSON.stringify(elsewhere.requests)).not.toContain('secret');
});

test.each([
  ['waits for it', false, [false, true]],
  ['goes ahead when it is slow', true, [true, false]],
])('the scan opened first sets the coordinates: a later one %s', async (_, slow, misfits) => {
  const { url } = await serve();
  let answer;
  const gate = new Promise((resolve) => (answer = resolve));
  await browser.context.route(`${url}raw.las`, (route) => gate.then(() => route.continue()));
  await closeAll(page);
  await page.evaluate((address) => {
    const patience = new AbortController();
    const { timeout } = AbortSignal;
    AbortSignal.timeout = () => {
      AbortSignal.timeout = timeout;
      window.losePatience = () => patience.abort();
      return patience.signal;
    };
    window.losePatience = undefined;
    void window.stillpoint.open(address);
    const text = `lon,lat,alt\n7,50,1\n7.001,50,2\n7,50.001,${Math.random()}\n`;
    window.later = window.stillpoint.open(new File([text], 'degrees.csv'));
  }, `${url}raw.las`);
  await page.waitForFunction(() => window.losePatience);
  if (slow) await page.evaluate(async () => void (window.losePatience(), await window.later));
  answer();
  await settle(page);
  const isMisfit = ({ warnings }) => warnings.join().includes('may not line up');
  expect((await datasetsOf(page)).map(isMisfit)).toEqual(misfits);
});

test('a second visit takes its ranges from the browser, unless the file differs or forbids that', async () => {
  const filesOf = (points) => potree2Files(octreeOf(terrain(points), 2000));
  const files = filesOf(10_000);
  const { url, requests, faults } = await serve({}, files);
  async function visit(points) {
    requests.length = 0;
    expect(await outcomeOf(`${url}metadata.json`)).toBe(points);
    expect((await statsOf(page)).completeness).toBe(1);
    return requests.filter(({ range }) => range && !range.startsWith('bytes=0-')).length;
  }
  expect(await visit(10_000)).toBeGreaterThan(0);
  // Ranges are written in the background.
  await expect.poll(() => visit(10_000), { timeout: 20_000 }).toBe(0);
  Object.assign(files, filesOf(11_000));
  expect(await visit(11_000)).toBeGreaterThan(0);
  faults.intercept = (_, response) => void response.setHeader('Cache-Control', 'no-store');
  expect(await visit(11_000)).toBeGreaterThan(0);
});

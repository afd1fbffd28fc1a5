/** Drives the built page and package in a real Chromium, with software rendering. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { PNG } from 'pngjs';
import { findChromium } from '../../scripts/find-chromium.js';
import { serveFolder } from './file-server.js';
import { hasMesa, MESA_ENV } from './mesa.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const DISABLED_FEATURES = [
  // Chromium's own interface and a spare process would take seconds of every start.
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup', 'WebUIReloadButton'],
  ...['PreloadTopChromeWebUI', 'InitialWebUI', 'SpareRendererForSitePerProcess'],
  // This list replaces Playwright's, so it repeats those that keep a test steady and off the network.
  ...['AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'PaintHolding'],
  ...['ThirdPartyStoragePartitioning', 'AvoidCorsURLLoaderRestartOnRedirect', 'HttpsUpgrades'],
  ...['HttpsFirstBalancedModeAutoEnable', 'MediaRouter', 'OptimizationHints', 'LensOverlay'],
  ...['NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch'],
];

const SWIFTSHADER = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
const MESA = ['--use-angle=gl-egl', '--enable-gpu', '--ignore-gpu-blocklist'];

const FLAGS = [
  `--disable-features=${DISABLED_FEATURES}`,
  ...['--disable-background-networking', '--disable-component-update', '--disable-quic'],
];

/**
 * A persistent context, because a private one keeps IndexedDB in memory. By default it composites
 * without the emulated GPU, which costs less but blocks the page, so benchmarks do not.
 * It draws with Mesa if it can, which halves that cost, unless `swiftShader` asks for its own driver.
 */
export async function launch(
  profile,
  { args = [], gpuCompositing = false, swiftShader = !hasMesa, ...options } = {},
) {
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: await findChromium(),
    args: [
      ...(swiftShader ? SWIFTSHADER : MESA),
      ...FLAGS,
      ...args,
      ...(gpuCompositing ? [] : ['--disable-gpu-compositing']),
    ],
    env: { ...process.env, ...MESA_ENV, ...(!swiftShader && { EGL_PLATFORM: 'surfaceless' }) },
    viewport: { width: 320, height: 240 },
    ...options,
  });
  context.setDefaultTimeout(120_000);
  return context;
}

/**
 * A browser on a new profile, and the checkout at `root` on a loopback server.
 * `errors` collects uncaught exceptions and WebGL's complaints from every page.
 * Service workers are blocked unless a test allows them, as installing the site takes seconds.
 */
export async function startBrowser({ root = ROOT, ...options } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'stillpoint-profile-'));
  const [server, context] = await Promise.all([
    serveFolder(root),
    launch(profile, { serviceWorkers: 'block', ...options }),
  ]);
  const errors = [];
  async function visit(path, viewport) {
    const page = await context.newPage();
    page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
    page.on('console', (message) => {
      if (/GL_INVALID|WebGL: INVALID/.test(message.text())) errors.push(message.text());
    });
    if (viewport) await page.setViewportSize(viewport);
    await page.goto(server.url + path);
    return page;
  }
  return {
    server,
    context,
    errors,
    /** The page that users see. */
    async app({ search = '', viewport = { width: 900, height: 560 } } = {}) {
      const page = await visit(`dist/app/${search}`, viewport);
      await page.waitForFunction(() => window.stillpoint);
      return page;
    },
    /** A canvas and nothing else, with the package as `api` and a viewer as `stillpoint`. */
    async bare(viewerOptions = {}, viewport = undefined) {
      const page = await visit('test/support/bare.html', viewport);
      await page.waitForFunction(() => window.api);
      await page.evaluate((own) => {
        const canvas = document.querySelector('canvas');
        window.stillpoint = new window.api.Viewer(canvas, { fadeMilliseconds: 0, ...own });
        document.querySelector('input').onchange = ({ target }) => {
          for (const file of target.files) window.stillpoint.open(file).catch(() => {});
          target.value = '';
        };
      }, viewerOptions);
      return page;
    },
    async close() {
      await Promise.all([context.close(), server.close()]);
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** Hands files to the page's picker: paths, or `{ name: bytes }`. Waits until they are listed. */
export async function chooseFiles(page, files) {
  const chosen = Array.isArray(files)
    ? files
    : Object.entries(files).map(([name, bytes]) => ({
        name,
        mimeType: 'application/octet-stream',
        buffer: Buffer.from(bytes),
      }));
  const before = await page.evaluate(() => window.stillpoint.datasets.length);
  await page.locator('input[type=file][multiple]').first().setInputFiles(chosen);
  await page.waitForFunction((count) => window.stillpoint.datasets.length > count, before);
}

export const settle = (page) => page.evaluate(() => window.stillpoint.settled());

export const setCamera = (page, camera) =>
  page.evaluate((state) => window.stillpoint.camera.set(state), camera);

export const statsOf = (page) => page.evaluate(() => window.stillpoint.stats);

/** What the canvas shows, as `{ width, height, data }` with RGBA rows from the top. */
export async function picture(page) {
  const url = await page.evaluate(async () => {
    const reader = new FileReader();
    reader.readAsDataURL(await window.stillpoint.snapshot());
    return new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
  });
  return PNG.sync.read(Buffer.from(url.split(',')[1], 'base64'));
}

export async function settledPicture(page) {
  await settle(page);
  return picture(page);
}

/** The share of pixels at which two pictures differ by at most `tolerance` in each channel. */
export function agreement(a, b, tolerance = 0) {
  if (a.data.length !== b.data.length) return 0;
  let same = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    if ([0, 1, 2].every((c) => Math.abs(a.data[at + c] - b.data[at + c]) <= tolerance)) same++;
  }
  return (4 * same) / a.data.length;
}

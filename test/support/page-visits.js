/** For tests that visit the page many times in one browser. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { settle, startBrowser } from './browser.js';

const WITH_PANEL = { width: 720, height: 300 };

function removeAll() {
  for (const dataset of window.stillpoint.datasets) window.stillpoint.remove(dataset);
  return window.stillpoint.settled();
}

/** Each test starts with no dataset and no saved scene, and must end without an error in any page. */
export function useBrowser() {
  const folder = mkdtempSync(join(tmpdir(), 'stillpoint-files-'));
  let browser;
  const kept = new Map();
  beforeAll(async () => (browser = await startBrowser()));
  afterEach(async () => {
    const [blank, ...pages] = browser.context.pages();
    for (const page of pages) {
      if ([...kept.values()].includes(page)) await page.evaluate(removeAll);
      else await page.close();
    }
    await blank.goto(`${browser.server.url}.prettierrc.json`);
    await blank.evaluate(() => localStorage.clear());
    expect(browser.errors.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser.close();
    rmSync(folder, { recursive: true, force: true });
  });
  return {
    app: (options) => browser.app({ viewport: WITH_PANEL, ...options }),
    bare: (...options) => browser.bare(...options),
    /** An emptied `app` or `bare` page that tests share, as a new one compiles its shaders again. */
    async reused(kind, viewport = WITH_PANEL) {
      if (!kept.has(kind)) kept.set(kind, await browser[kind]());
      await kept.get(kind).setViewportSize(viewport);
      return kept.get(kind);
    },
    newPage: () => browser.context.newPage(),
    url: (path) => browser.server.url + path,
    folder,
    /** Writes `{ path: bytes }` to disk, and returns the full paths. */
    write: (files) =>
      Object.entries(files).map(([name, bytes]) => {
        const path = join(folder, name);
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, bytes);
        return path;
      }),
  };
}

/** Drops files and folders on the page, as from the desktop. */
export async function drop(page, paths) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: 340, y: 100, data });
  }
}

export async function reload(page) {
  await page.reload();
  await settle(page);
}

export const namesIn = (page) =>
  page.evaluate(() => window.stillpoint.datasets.map(({ name }) => name));

export const cameraOf = (page) =>
  page.evaluate(() => {
    const { position, target } = window.stillpoint.camera;
    return { position, target };
  });

/** The share of a picture that is not the colour of its first pixel. */
export function coverage({ data }) {
  const pixels = new Uint32Array(Uint8Array.from(data).buffer);
  return pixels.filter((pixel) => pixel !== pixels[0]).length / pixels.length;
}

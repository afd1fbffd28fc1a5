/** Looks into a page's real storage, and stops its builds at chosen moments. */
import { expect } from 'vitest';
import { blobSource, inspect, readTree } from './scans.js';

/** Runs `work(store, argument)` in the page, in one transaction on the cache. */
export async function inCache(page, work, argument) {
  const run = await page.evaluateHandle(`(${work})`);
  return page.evaluate(
    async ([run, argument]) => {
      const opening = indexedDB.open('stillpoint');
      opening.onupgradeneeded = () => opening.result.createObjectStore('cache');
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const transaction = opening.result.transaction('cache', 'readwrite');
      const request = run(transaction.objectStore('cache'), argument);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
      opening.result.close();
      return request?.result;
    },
    [run, argument],
  );
}

export const cacheKeys = (page) => inCache(page, (store) => store.getAllKeys());

export const spillFolders = (page) =>
  page.evaluate(async () => {
    const root = await navigator.storage.getDirectory();
    const spill = await root.getDirectoryHandle('stillpoint-spill', { create: true });
    return Array.fromAsync(spill.keys());
  });

/** Stored keys and spill folders that no manifest accounts for. */
export async function leftovers(page) {
  const keys = await cacheKeys(page);
  const ids = keys.filter(([kind]) => kind === 'manifest').map(([, id]) => id);
  const strays = keys.filter((key) => !key.some((part) => ids.includes(part)));
  return [...strays.filter(([kind]) => kind !== 'successor'), ...(await spillFolders(page))];
}

export const eventually = (read) => expect.poll(read, { interval: 100 });

/** Calls a method of the page's library. */
export const library = (page, method, ...args) =>
  page.evaluate(
    async ([method, args]) => {
      const own = window.api.libraryOf(window.stillpoint);
      const result = await own[method](...args);
      // A dataset cannot leave the page.
      return method === 'open' ? undefined : result;
    },
    [method, args],
  );

export const entryNames = async (page) => (await library(page, 'list')).map(({ name }) => name);

export const datasetsOf = (page) =>
  page.evaluate(() =>
    window.stillpoint.datasets.map(({ name, state, points, cached, warnings, error }) => ({
      ...{ name, state, points, cached, warnings },
      error: error?.message,
    })),
  );

export const closeAll = (page) =>
  page.evaluate(() => window.stillpoint.datasets.forEach((own) => window.stillpoint.remove(own)));

/** Settles, and gives the first dataset with the number of points in the picture. */
export async function outcome(page) {
  const drawn = await page.evaluate(async () => {
    await window.stillpoint.settled();
    return window.stillpoint.stats.pointsDrawn;
  });
  return { ...(await datasetsOf(page))[0], drawn };
}

/**
 * Logs the names of worker tasks in `window.tasks`, and holds back those named `held` until
 * `window.release()`. With `spill`, the device seems too small to build anything in memory.
 */
export const watchTasks = (page, { held, spill = false } = {}) =>
  page.evaluate(
    ([held, spill]) => {
      const post = (window.realPost ??= Worker.prototype.postMessage);
      const waiting = [];
      window.release?.();
      window.tasks = [];
      window.release = () => {
        held = undefined;
        for (const send of waiting.splice(0)) send();
      };
      Worker.prototype.postMessage = function (request, transfer) {
        const send = () => post.call(this, request, transfer);
        // Tasks go by their name without its group. Either route's reading counts as one task.
        const reads = request.name?.startsWith('node.readPacked') && !request.input.vertices;
        const name = reads ? 'readVertices' : request.name?.split('.')[1];
        if (name) window.tasks.push(name);
        if (held && name === held) waiting.push(send);
        else send();
      };
      const value = spill ? 0.0005 : 8;
      Object.defineProperty(navigator, 'deviceMemory', { value, configurable: true });
    },
    [held, spill],
  );

export const reachTask = (page, name) =>
  page.waitForFunction((own) => window.tasks.includes(own), name, { polling: 20 });

/** The points of each tree of a `.still` file, read in Node. */
export async function treesOfArchive(bytes) {
  const { trees } = await inspect(blobSource(bytes));
  return Promise.all(trees.map((tree) => readTree(tree)));
}

/** The same for an entry, by way of the file that the library saves it as. */
export async function archivedTrees(page, id) {
  const url = await page.evaluate(async (own) => {
    const reader = new FileReader();
    reader.readAsDataURL(await window.api.libraryOf(window.stillpoint).archive(own));
    return new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
  }, id);
  return treesOfArchive(Buffer.from(url.split(',')[1], 'base64'));
}

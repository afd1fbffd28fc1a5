/**
 * One way to drive a tab in Chromium, Firefox and WebKit:
 *
 *   describe.for(BROWSERS)('in %s', (name) => {
 *     test.runIf(hasBrowser(name))('...', async () => {
 *       const tab = await openBrowser(name);
 *
 * `tab.evaluate` is close enough to Playwright's for `settle`, `setCamera`, `picture` and
 * `settledPicture` of `browser.js` to take a tab.
 */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import * as chromium from './browsers/chromium.js';
import * as firefox from './browsers/firefox.js';
import * as webkit from './browsers/webkit.js';
import { runsWith } from './programs.js';

const DRIVERS = { chromium, firefox, webkit };
const WAIT_MILLISECONDS = 90_000;

export const BROWSERS = Object.keys(DRIVERS);

export const hasBrowser = (name) => runsWith(DRIVERS[name].isInstalled());

/** Runs in the page. Results cross as JSON text, so that all three browsers give the same. */
async function callInPage(call, argument) {
  try {
    return JSON.stringify({ value: await call(argument) });
  } catch (error) {
    return JSON.stringify({ error: `${error}\n${error?.stack}` });
  }
}

/** Runs in the page: the middle of the button with that text or label, once it can be clicked. */
function placeOfControl(name) {
  for (const control of document.querySelectorAll('button:enabled, summary')) {
    if (control.ariaLabel !== name && control.textContent.trim() !== name) continue;
    control.scrollIntoView({ block: 'nearest' });
    const { x, y, width, height } = control.getBoundingClientRect();
    const place = [Math.round(x + width / 2), Math.round(y + height / 2)];
    if (control.contains(document.elementFromPoint(...place))) return place;
  }
  return undefined;
}

function withConveniences(name, driver) {
  const tab = {
    name,
    goto: driver.goto,
    reload: driver.reload,
    /** Presses the mouse at the first `[x, y]`, moves through the others, and lets go. */
    drag: driver.drag,

    /** Calls a function in the page. Its argument and its result are JSON. */
    async evaluate(call, argument) {
      const expression = `(${callInPage})(${call}, ${JSON.stringify(argument)})`;
      const { value, error } = JSON.parse(await driver.run(expression));
      if (error) throw new Error(`In ${name}: ${error}`);
      return value;
    },

    /** Calls a function in the page until it gives a truthy value, and returns that. */
    async waitFor(call, argument) {
      for (const start = Date.now(); Date.now() - start < WAIT_MILLISECONDS; await pause(100)) {
        const value = await tab.evaluate(call, argument);
        if (value) return value;
      }
      const text = await tab.evaluate(() => document.body.innerText);
      throw new Error(`In ${name}, this never held for ${argument}: ${call}\nThe page: ${text}`);
    },

    /** Clicks a button with the real mouse. */
    click: async (label) => tab.drag([await tab.waitFor(placeOfControl, label)]),

    /** Gives the page files of the disk, as the array `window.givenFiles`. */
    async giveFiles(paths) {
      await tab.evaluate(() => {
        document.body.insertAdjacentHTML('beforeend', '<input id="given" type="file" multiple>');
      });
      await driver.setFiles('#given', paths);
      await tab.waitFor(
        (count) => document.getElementById('given').files.length === count,
        paths.length,
      );
      await tab.evaluate(() => {
        window.givenFiles = [...document.getElementById('given').files];
        document.getElementById('given').remove();
      });
    },

    /** Drops files of the disk on the page. WebDriver has no desktop, so the page sends the event. */
    async drop(paths) {
      await tab.giveFiles(paths);
      await tab.evaluate(() => {
        const dataTransfer = new DataTransfer();
        for (const file of window.givenFiles) dataTransfer.items.add(file);
        const event = new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true });
        document.body.dispatchEvent(event);
      });
    },

    /** The window as a PNG. It is also saved under `label`, if STILLPOINT_SCREENSHOTS is a folder. */
    async screenshot(label) {
      const png = await driver.screenshot();
      const folder = process.env.STILLPOINT_SCREENSHOTS;
      if (folder && label) {
        mkdirSync(folder, { recursive: true });
        writeFileSync(join(folder, `${label}-${name}.png`), png);
      }
      return png;
    },
  };
  return tab;
}

/**
 * Starts a browser on a new profile, and resolves with its tab. `tab.close()` ends it.
 * `isPrivate` opens a private window, in WebKit only. `swiftShader` is that of `launch`.
 */
export async function openBrowser(
  name,
  { viewport = { width: 720, height: 420 }, isPrivate, swiftShader } = {},
) {
  const folder = mkdtempSync(join(tmpdir(), `stillpoint-${name}-`));
  const steps = [() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })];
  async function close() {
    while (steps.length > 0) await steps.pop()();
  }
  try {
    const driver = await DRIVERS[name].openTab(
      folder,
      { viewport, isPrivate, swiftShader },
      (step) => steps.push(step),
    );
    return Object.assign(withConveniences(name, driver), { close });
  } catch (error) {
    await close();
    throw error;
  }
}

/** A tab with a canvas and the package as `api`. `server` serves the checkout. */
export async function openBareTab(name, server) {
  // The other two browsers draw with Mesa, so these tests of pictures meet two drivers.
  const tab = await openBrowser(name, { viewport: { width: 500, height: 400 }, swiftShader: true });
  await tab.goto(`${server.url}test/support/bare.html`);
  await tab.waitFor(() => Boolean(window.api));
  return tab;
}

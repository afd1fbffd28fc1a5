/** The page with the generated site open, for tests that work a tool by pointer and keyboard. */
import { afterAll, beforeAll, expect } from 'vitest';
import { chooseFiles, setCamera, settle, startBrowser } from './browser.js';
import { buttonIn, rowsOf } from './page-controls.js';
import { apart, at, cameraOf, OVERVIEW, pixelOf, siteFile } from './site.js';

/** No name resolves, so a request for a map tile cannot leave the machine. */
const OFFLINE = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';

/** Calls `onReady` with the page and its browser before the first test. */
export function useToolPage(onReady) {
  let browser, page;
  const button = (name) => buttonIn(page, name);
  const items = () => rowsOf(page, 'Measurements');
  const labels = () => page.locator('.mark').allTextContents();
  const click = async (...local) => page.mouse.click(...(await pixelOf(page, at(...local))));
  const away = async (point) => apart((await cameraOf(page)).position, point);

  async function look(change = {}) {
    await setCamera(page, { ...OVERVIEW, projection: 'perspective', ...change });
    await settle(page);
  }

  /** Clicks the points, and ends with a double-click or a key. */
  async function measure(kind, locals, ending) {
    const before = await items().count();
    await button(kind).click();
    for (const local of ending === 'double' ? locals.slice(0, -1) : locals) await click(...local);
    if (ending === 'double')
      await page.mouse.dblclick(...(await pixelOf(page, at(...locals.at(-1)))));
    else if (ending) await page.keyboard.press(ending);
    await expect.poll(() => items().count()).toBe(before + 1);
  }

  async function measureFiveUnits() {
    await button('Measure').click();
    await measure(
      'Distance',
      [
        [-8, 0, 0],
        [-5, 4, 0],
      ],
      'Enter',
    );
  }

  /** Replaces the site with one that has no coordinate system. */
  async function openUnlocated() {
    await page.evaluate(() => window.stillpoint.remove(window.stillpoint.datasets[0]));
    await chooseFiles(page, { 'local.las': siteFile({ located: false }) });
    await look();
  }

  beforeAll(async () => {
    browser = await startBrowser({
      args: [OFFLINE],
      reducedMotion: 'reduce',
    });
    page = await browser.app({ viewport: { width: 940, height: 620 } });
    await chooseFiles(page, { 'site.las': siteFile() });
    await look();
    onReady(page, browser);
  });
  afterAll(async () => {
    await browser.close();
    expect(browser.errors).toEqual([]);
  });

  return {
    button,
    items,
    labels,
    click,
    away,
    look,
    measure,
    measureFiveUnits,
    openUnlocated,
  };
}

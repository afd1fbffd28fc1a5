/** The page's map of the scene. */
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { settle } from '../../support/browser.js';
import { startServer } from '../../support/loopback-server.js';
import { at } from '../../support/site.js';
import { useToolPage } from '../../support/tool-page.js';

let page;
const { poll } = expect;
const { button, look, openUnlocated } = useToolPage((own) => (page = own));

const CREDIT = '<b>Our</b> survey office';
const tileRequests = [];
let tiles;
beforeAll(async () => {
  tiles = await startServer(({ url }, response) => {
    tileRequests.push(url);
    response.end(PNG.sync.write(new PNG({ width: 1, height: 1 })));
  });
});
afterAll(() => tiles.close());

test('the locator shows footprint and camera, and asks for tiles only when told to', async () => {
  await button('Locator map').click();
  const count = (name) => page.locator(`.locator path.${name}`).count();
  await poll(() => Promise.all(['footprint', 'camera'].map(count))).toEqual([1, 1]);
  const wedge = () => page.locator('.locator .camera').getAttribute('d');
  const before = await wedge();
  await look({ position: at(9, -9, 9) });
  await poll(wedge).not.toBe(before);
  expect(tileRequests).toEqual([]);
  const choice = page.getByLabel('Base map');
  expect(await choice.locator('option').allTextContents()).toContain('OpenStreetMap');
  await choice.selectOption({ label: 'Another tile server' });
  const address = page.getByLabel('Address of the tiles');
  await address.fill(`http://${tiles.host}/map.png`);
  await page.getByLabel('Credit').fill(CREDIT);
  await page.getByText('It must be a web address with {z}').waitFor();
  await address.fill(`http://${tiles.host}/{z}/{x}/{y}.png`);
  await address.blur();
  await poll(() => tileRequests.length).toBeGreaterThan(0);
  const [zoom, column] = tileRequests[0].match(/\d+/g).map(Number);
  expect((column / 2 ** zoom) * 360 - 180).toBeCloseTo(15, 2);
  expect(await page.locator('.leaflet-control-attribution').textContent()).toBe(CREDIT);
  await choice.selectOption({ label: 'None' });
  await poll(() => page.locator('.leaflet-tile').count()).toBe(0);
  await choice.selectOption({ label: 'Another tile server' });
});

test('the map is there after a reload, but not its background', async () => {
  await page.reload();
  tileRequests.length = 0;
  await page.locator('.locator .footprint').waitFor();
  await settle(page);
  expect(tileRequests).toEqual([]);
});

test('a scan with no known system has a map with no background', async () => {
  await openUnlocated();
  await page.getByText("In the scans' own coordinates").waitFor();
  expect(await page.locator('.locator select').count()).toBe(0);
});

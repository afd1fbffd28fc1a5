/** The five-minute start, in every browser and at the width of a phone. */
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { hasBrowser, openBrowser } from '../support/every-browser.js';
import { pointsOfLaz } from '../support/laz-points.js';
import { apart } from '../support/site.js';
import { DESKTOP, followGuide } from '../support/follow-guide.js';

const TILE = 'laz/ign_77055_627760.laz';
const PHONE = { width: 375, height: 667 };
const MEASUREMENT_COLOUR = 0xffd75e;

/** Runs in the page: a place in the window, as shares of the canvas, and the point that is there. */
async function aimAt([across, down]) {
  const { x, y, width, height } = document.getElementById('view').getBoundingClientRect();
  const place = [Math.round(x + across * width), Math.round(y + down * height)];
  const point = await window.stillpoint.pick(place[0] - x, place[1] - y);
  return { place, position: point?.position };
}

async function walk(reader) {
  const { tab } = reader;
  const source = await pointsOfLaz(corpusPath(TILE), ['X', 'Y', 'Z']);
  await reader.visit();
  expect(await reader.drop(corpusPath(TILE))).toMatchObject([{ points: source.length }]);
  await reader.picture('start-open');

  const eye = () => tab.evaluate(() => window.stillpoint.camera.position);
  const [before, { place: middle }] = [await eye(), await tab.evaluate(aimAt, [0.5, 0.5])];
  await tab.drag([0, 10, 30].map((pixels) => [middle[0] + pixels, middle[1]]));
  await expect.poll(eye).not.toEqual(before);
  await reader.press('Zoom');

  await reader.pressOnPhone('Show the panel');
  await reader.set('Colour by', 'Height');
  await reader.pressOnPhone('Hide the panel');

  await reader.press('Measure');
  await reader.press('Distance');
  await reader.settled();
  const ends = [];
  for (const shares of [
    [0.38, 0.52],
    [0.62, 0.52],
  ]) {
    const { place, position } = await tab.evaluate(aimAt, shares);
    ends.push(source.find((point) => apart(point, position) < 1e-4));
    await tab.drag([place]);
    await tab.waitFor(
      (count) => document.querySelectorAll('.marks circle').length >= count,
      ends.length,
    );
  }
  await reader.press('Finish');
  await reader.press('Measure');
  const length = () => tab.waitFor(() => parseFloat(document.querySelector('.mark')?.textContent));
  expect(await length()).toBeCloseTo(apart(...ends), 1);
  await reader.picture('start-measure');

  await reader.press('Picture');
  await reader.press('Save');
  const { data } = PNG.sync.read(await reader.download());
  const marked = data.filter(
    (_, at) => at % 4 === 0 && data.readUIntBE(at, 3) === MEASUREMENT_COLOUR,
  );
  expect(marked.length).toBeGreaterThan(200);

  await tab.reload();
  expect(await reader.settled()).toMatchObject([{ points: source.length }]);
  expect(await length()).toBeCloseTo(apart(...ends), 1);
}

test.for(
  [['chromium'], ['chromium', 'at phone width'], ['firefox'], ['webkit']].map(
    ([name, phone = '']) => [name, phone],
  ),
)('the five-minute start works in %s %s', async ([name, phone], { skip }) => {
  skip(!hasCorpus || !hasBrowser(name));
  const tab = await openBrowser(name, { viewport: phone ? PHONE : DESKTOP });
  try {
    await followGuide(tab, 'start', walk, { phone: Boolean(phone) });
  } finally {
    await tab.close();
  }
});

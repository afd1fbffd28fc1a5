// Writes the screenshots of the reference pages into docs/images, from the built page and its demos.
import { savePicture } from '../../test/support/save-picture.js';
import { settle, startBrowser } from '../../test/support/browser.js';
import { buttonIn, openJob, runCommand } from '../../test/support/page-controls.js';

const browser = await startBrowser({ reducedMotion: 'reduce' });
const page = await browser.app({ viewport: { width: 1120, height: 660 } });
const press = (label) => buttonIn(page, label).first().click();

/** Places are shares of the canvas. A pick is answered before the next click. */
async function clickAt(...places) {
  const { x, y, width, height } = await page.locator('#view').boundingBox();
  for (const [across, down] of places) {
    await page.mouse.click(x + across * width, y + down * height);
    await page.waitForTimeout(800);
  }
}

const TRIANGLE = [
  [0.36, 0.62],
  [0.56, 0.5],
  [0.64, 0.72],
];

async function measure(kind, places) {
  await press('Measure');
  await press(kind);
  await clickAt(...places);
  await press('Finish');
  await press('Measure');
}

/** Each has its demo, and the steps that lead to it. */
const PICTURES = {
  appearance: ['temple', () => page.getByLabel('Colour by').selectOption({ label: 'Height' })],
  measuring: ['temple', () => measure('Area', TRIANGLE)],
  volume: [
    'hillside',
    async () => {
      await measure('Volume', [...TRIANGLE, [0.45, 0.76]]);
      await page.getByText('Fill', { exact: true }).waitFor();
    },
  ],
  annotations: [
    'temple',
    async () => {
      await press('Annotate');
      await clickAt([0.5, 0.5]);
      await page.keyboard.type('Cracked lintel');
      await page.keyboard.press('Tab');
      await page.locator('textarea').fill('Wider than last year.');
      await press('Done');
    },
  ],
  tour: [
    'temple',
    async () => {
      const opening = await page.evaluate(() => ({ position: window.stillpoint.camera.position }));
      await openJob(page, 'Tour');
      for (const side of ['front', 'left', 'back']) {
        await runCommand(page, `View from the ${side}`);
        await settle(page);
        await press('Add a waypoint at this view');
      }
      await page.evaluate((view) => window.stillpoint.camera.set(view), opening);
      await press('Zoom to The tour');
    },
  ],
  'clip-box': ['temple', () => runCommand(page, 'Clip with a box')],
  'clip-slab': ['temple', () => runCommand(page, 'Clip with a slab')],
  profile: [
    'hillside',
    async () => {
      await press('Draw a height profile');
      await clickAt([0.3, 0.54], [0.7, 0.54]);
      await page.keyboard.press('Enter');
    },
  ],
  // This is last, as the map stays open.
  locator: ['hillside', () => runCommand(page, 'Locator map')],
};

try {
  for (const [name, [demo, steps]] of Object.entries(PICTURES)) {
    await press(`Demo ${demo}`);
    await page.waitForFunction(() => window.stillpoint.datasets.length > 0);
    await settle(page);
    await steps();
    await savePicture(page, name);
    await page.evaluate(() => window.stillpoint.remove(window.stillpoint.datasets[0]));
    await page.reload();
  }
} finally {
  await browser.close();
}

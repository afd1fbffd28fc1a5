/** Making, riding and recording a tour in the page. */
import { expect, test } from 'vitest';
import { setCamera } from '../../support/browser.js';
import { openJob } from '../../support/page-controls.js';
import { at, cameraOf, drag, saved } from '../../support/site.js';
import { useToolPage } from '../../support/tool-page.js';

let page;
const { poll } = expect;
const { button, away, look } = useToolPage((own) => (page = own));

test('a tour holds the camera, offers a choice at a junction and finds a named place', async () => {
  const stops = { Gate: [0, -9], Fork: [0, -6], East: [6, -6], West: [-6, -6] };
  const eye = (name) => at(...stops[name], 2);
  await openJob(page, 'Tour');
  for (const [index, name] of Object.keys(stops).entries()) {
    if (name === 'West') await button('Go to Waypoint 2').click();
    if (name === 'West') await poll(() => away(eye('Fork'))).toBe(0);
    await setCamera(page, { position: eye(name), target: at(0, 0, 1), projection: 'perspective' });
    await button('Add a waypoint at this view').click();
    if (name === 'Fork') continue;
    await page.getByLabel(`Name of waypoint ${index + 1}`).fill(name);
    await page.keyboard.press('Enter');
  }
  await page.getByLabel('Speed, m/s').fill('30');
  await setCamera(page, { position: at(0, -12, 2) });
  await button('Take the tour').click();
  await drag(page, [600, 400], [630, 390]);
  await drag(page, [600, 400], [650, 400], 'right');
  await page.mouse.wheel(0, -300);
  await page.keyboard.press('a');
  const held = await cameraOf(page);
  expect(held.position).toEqual(eye('Gate'));
  expect(held.target[0]).toBeGreaterThan(at(1, 0, 0)[0]);

  const card = page.getByRole('region', { name: 'The tour' });
  await page.keyboard.press('n');
  await page.keyboard.press('w');
  await card.getByText('At Waypoint 2').waitFor();
  await poll(() => card.locator('.row button').allTextContents()).toEqual(
    expect.arrayContaining(['← West', '→ East', '↓ Gate']),
  );
  await button('→ East').click();
  await card.getByText('At East').waitFor();
  await page.evaluate(() => {
    window.track = [];
    window.stillpoint.on('frame', () => window.track.push(window.stillpoint.camera.position[1]));
  });
  await page.getByLabel('Go to a place').selectOption('West');
  await card.getByText('At West').waitFor();
  expect(await away(eye('West'))).toBe(0);
  expect(await page.evaluate(() => [...new Set(window.track)])).toEqual([eye('Fork')[1]]);
  await page.keyboard.press('Escape');
  await page.keyboard.press('+');
  expect(await away(eye('West'))).toBeGreaterThan(1);
});

test('each frame of an exported video is the settled picture of its view', async () => {
  await page.evaluate(() => {
    const { prototype } = window.VideoEncoder;
    const { encode } = prototype;
    window.encoded = [];
    prototype.encode = function (...frame) {
      window.encoded.push(window.stillpoint.stats.pointsDrawn);
      return encode.apply(this, frame);
    };
  });
  await page.getByLabel('Seconds').fill('0.1');
  const { name, bytes } = await saved(page, 'Export video');
  expect(name).toMatch(/^tour\.(mp4|webm)$/);
  expect(await page.evaluate(() => window.encoded)).toEqual([10201, 10201, 10201]);

  await look({ position: at(0, -9, 2), target: at(0, 0, 1) });
  const { duration, difference } = await page.evaluate(async (base64) => {
    const video = document.createElement('video');
    video.src = URL.createObjectURL(
      new Blob([Uint8Array.from(atob(base64), (own) => own.charCodeAt(0))]),
    );
    await new Promise((resolve, reject) =>
      Object.assign(video, { onloadeddata: resolve, onerror: reject }),
    );
    await new Promise((resolve) => Object.assign(video, { onseeked: resolve, currentTime: 0.01 }));
    const [frame, still] = [video, await createImageBitmap(await window.stillpoint.snapshot())].map(
      (image) => {
        const context = new OffscreenCanvas(video.videoWidth, video.videoHeight).getContext('2d');
        context.drawImage(image, 0, 0);
        return context.getImageData(0, 0, video.videoWidth, video.videoHeight).data;
      },
    );
    const sum = frame.reduce((total, value, index) => total + Math.abs(value - still[index]), 0);
    return { duration: video.duration, difference: sum / frame.length };
  }, bytes.toString('base64'));
  expect(duration).toBeCloseTo(0.1, 1);
  expect(difference).toBeLessThan(4);
});

test('the tour is there after a reload', async () => {
  await page.reload();
  await openJob(page, 'Tour');
  expect(await page.getByLabel('Name of waypoint 4').inputValue()).toBe('West');
});

test('a waypoint is inserted into a link, and the whole tour is removed in one step', async () => {
  const links = () => page.getByRole('button', { name: /^Unlink from/ }).allTextContents();
  await button('Go to West').click();
  await poll(links).toEqual(['Waypoint 2 ×']);
  await button('Insert this view on the way to Waypoint 2').click();
  await poll(links).toEqual(['Waypoint 2 ×', 'West ×']);
  await button('Go to West').click();
  await poll(links).toEqual(['Waypoint 5 ×']);
  await button('Remove The tour').click();
  await button('Undo: Remove the tour').click();
  await page.getByText('5 stops').waitFor();
});

/** The view cube, standing, the ceiling cut, the legend and the frustum, in a generated house. */
import { beforeEach, expect, it } from 'vitest';
import { chooseFiles, setCamera, settle } from '../../support/browser.js';
import { buildingFile, STOREYS } from '../../support/building.js';
import { buttonIn, runCommand } from '../../support/page-controls.js';
import { cameraOf, useBrowser } from '../../support/page-visits.js';

const visits = useBrowser();
const { poll } = expect;
const ABOVE = { position: [6.5, 3, 30], target: [6.5, 3, 0], projection: 'perspective' };
let page;

beforeEach(async () => {
  page = await visits.reused('app', { width: 760, height: 500 });
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await chooseFiles(page, { 'house.las': buildingFile() });
  await setCamera(page, ABOVE);
  await settle(page);
});

async function lookingFrom() {
  const { position, target } = await cameraOf(page);
  return position.map((own, axis) => Math.sign(Math.round(own - target[axis])) || 0);
}

async function heightInTheMiddle() {
  await settle(page);
  return page.evaluate(async () => (await window.stillpoint.pick(230, 250)).position[2]);
}

it('turns to the corner or the face of the cube that is pressed', async () => {
  await buttonIn(page, 'View from the top').click({ position: { x: 40, y: 40 } });
  await poll(lookingFrom).toEqual([1, -1, 1]);
  await poll(() => page.locator('.view-cube button').allTextContents()).toEqual([
    'top',
    'front',
    'right',
  ]);
  await buttonIn(page, 'View from the right').press('Enter');
  await poll(lookingFrom).toEqual([1, 0, 0]);
  await buttonIn(page, 'View from the right').click({ position: { x: 3, y: 22 } });
  await poll(lookingFrom).toEqual([1, -1, 0]);
});

it('lifts the ceiling, cuts by storey, and stands on the floor at eye height', async () => {
  expect(await heightInTheMiddle()).toBe(STOREYS[2][1]);
  await buttonIn(page, 'Lift the ceiling').click();
  await page.getByLabel('Storey 3 of 3').waitFor();
  expect(await heightInTheMiddle()).toBeCloseTo(STOREYS[2][0], 3);
  await page.getByLabel('Storey 3 of 3').press('ArrowLeft');
  expect(await heightInTheMiddle()).toBeCloseTo(STOREYS[1][0], 3);

  await buttonIn(page, 'Stand here').click();
  await page.getByText('Click the floor').waitFor();
  await page.mouse.click(530, 250);
  await poll(async () => (await cameraOf(page)).position[2]).toBeCloseTo(STOREYS[1][0] + 1.6, 0);
  const { position, target } = await cameraOf(page);
  expect(target[2]).toBeCloseTo(position[2], 6);
  await buttonIn(page, 'Go back').click();
  await poll(async () => (await cameraOf(page)).position).toEqual(ABOVE.position);

  await buttonIn(page, 'Undo: Move the ceiling cut').click();
  expect(await heightInTheMiddle()).toBeCloseTo(STOREYS[2][0], 3);
  await buttonIn(page, 'Lift the ceiling').click();
  expect(await heightInTheMiddle()).toBe(STOREYS[2][1]);
});

it('has a legend, a scale bar only without perspective, and the camera in four views', async () => {
  await page.getByLabel('Colour by').selectOption({ label: 'Height' });
  await poll(() => page.locator('.legend').innerText()).toMatch(/^Height\s+0\s+9$/);
  expect(await page.locator('.scale-bar').count()).toBe(0);

  await runCommand(page, 'Four views');
  await setCamera(page, { position: [4, 3, 4.5], target: [4, 5, 4.5], fieldOfView: 90 });
  await poll(() => page.locator('.scale-bar').count()).toBe(3);
  // The eye is at the middle of the house, and so of the plan. It looks north, up the screen.
  const inPlan = () =>
    page
      .locator('.frustum path')
      .first()
      .evaluate((path) => {
        const { x, y, width, height } = path.getBBox();
        return [x + width / 2, y + height, width / height];
      });
  await poll(inPlan).toEqual([
    expect.closeTo(345, -1),
    expect.closeTo(125, -1),
    expect.closeTo((2 * 230) / 250, 1),
  ]);
  expect(await page.locator('.frustum').count()).toBe(3);
});

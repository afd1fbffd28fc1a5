import { join } from 'node:path';
import { expect, it } from 'vitest';
import { chooseFiles, setCamera, settle, settledPicture } from '../../support/browser.js';
import { serveFolder } from '../../support/file-server.js';
import { hill } from '../../support/hills.js';
import {
  cameraOf,
  coverage,
  drop,
  namesIn,
  reload,
  useBrowser,
} from '../../support/page-visits.js';

const visits = useBrowser();
const button = (page, name) => page.getByRole('button', { name, exact: true });

it('lists a dropped folder, with its subfolders and its failures, as one group', async () => {
  const tiles = [0, 1, 2].map((index) => [
    `site/row${index}/${index}.las`,
    hill({ at: [10 * index, 0, 0], count: 300 }),
  ]);
  // More than one batch of the browser's directory reader.
  const junk = Array.from({ length: 110 }, (_, index) => [`site/${index}.bin`, '']);
  visits.write(Object.fromEntries([...tiles, ...junk, ['site/.DS_Store', 'x']]));
  const page = await visits.reused('app');
  await drop(page, [join(visits.folder, 'site')]);
  await page.waitForFunction(() => window.stillpoint.datasets.length === 113);
  await settle(page);
  await page.getByText('3 scans, 900 points').waitFor();
  await page.getByText('And 107 more').waitFor();
  expect(await page.getByRole('list', { name: 'Open scans' }).getByRole('listitem').count()).toBe(
    1,
  );
  expect(await page.getByRole('alert').allInnerTexts()).toEqual(
    [0, 1, 2].map((index) => `${index}.bin: the file is empty`),
  );

  await page.getByRole('checkbox', { name: 'Show site' }).uncheck();
  expect(coverage(await settledPicture(page))).toBe(0);
  await reload(page);
  await button(page, 'site').click();
  await page.getByRole('checkbox', { name: 'Show 1.las' }).check();
  expect(coverage(await settledPicture(page))).toBeGreaterThan(0);
  await page.getByLabel('Name', { exact: true }).fill('Quarry');
  await page.keyboard.press('Enter');
  await button(page, 'Undo: Rename site').waitFor();
  await button(page, 'Remove Quarry').click();
  expect(await namesIn(page)).toEqual([]);
});

it('names a failure once and as text, even with the panel folded, and opens the others', async () => {
  const name = '<img src=x onerror=alert(1)>.las';
  const page = await visits.reused('app');
  await button(page, 'Hide the panel').click();
  await chooseFiles(page, { [name]: Buffer.from([0, 1, 2, 3]), '<b>good.las': hill() });
  expect(coverage(await settledPicture(page))).toBeGreaterThan(0.02);
  const told = () => page.getByRole('alert').allInnerTexts();
  const once = [expect.stringContaining(`${name}: this is not a point cloud`)];
  await expect.poll(told).toEqual(once);
  await button(page, 'Show the panel').click();
  await button(page, '<b>good.las').waitFor();
  await expect.poll(told).toEqual(once);
  expect(await page.locator('img[src=x], .scene-list b').count()).toBe(0);
});

it('asks for the columns of ambiguous text, and reads it by the answer', async () => {
  const page = await visits.reused('app');
  await chooseFiles(page, { 'odd.csv': 'p,q,r,s\n9,1,20,300\n9,2,21,301\n9,3,25,305\n' });
  const dialog = page.getByRole('dialog', { name: 'Assign columns' });
  await dialog.getByRole('cell', { name: '301' }).waitFor();
  expect(await dialog.innerText()).not.toContain('--columns');
  for (const [index, role] of ['Skip', 'z', 'y', 'x'].entries()) {
    await dialog.getByLabel(`Column ${index + 1}`).selectOption({ label: role });
  }
  await button(dialog, 'Open').click();
  await settle(page);
  const bounds = await page.evaluate(() => window.stillpoint.datasets.map((own) => own.bounds));
  expect(bounds).toEqual([{ min: [300, 20, 1], max: [305, 25, 3] }]);
});

it('frames a scan that opens after the last one was removed', async () => {
  const page = await visits.reused('app');
  await chooseFiles(page, { 'small.las': hill() });
  await settle(page);
  await setCamera(page, { position: [5, -20, 15], target: [5, 5, 0] });
  await button(page, 'Remove small.las').click();
  await chooseFiles(page, { 'large.las': hill({ side: 400, count: 500 }) });
  await settle(page);
  expect((await cameraOf(page)).target[0]).toBeCloseTo(200, -1);
});

it('opens a URL with headers that it never stores, and brings it into view', async () => {
  visits.write({ 'far.las': hill({ at: [5000, 0, 0] }) });
  const server = await serveFolder(visits.folder);
  try {
    const page = await visits.reused('app');
    await chooseFiles(page, { 'near.las': hill() });
    await settle(page);
    await setCamera(page, { position: [5, -20, 15], target: [5, 5, 0] });
    await button(page, 'Open a URL').click();
    await page.getByLabel('Address of a scan').fill(`${server.url}far.las`);
    await page.getByText('Request headers').click();
    await page.getByLabel('One a line').fill('X-Ticket: sesame');
    const request = page.context().waitForEvent('request', (own) => own.url().endsWith('far.las'));
    await button(page.getByRole('dialog'), 'Open').click();
    expect((await request).headers()['x-ticket']).toBe('sesame');
    await settle(page);
    // It shares no place with the first scan, so it gets the right half of the canvas.
    const { position } = await page.evaluate(() => window.stillpoint.pick(315, 150));
    expect(position[0]).toBeCloseTo(5005, -1);
    const stored = await page.evaluate(() => JSON.stringify({ ...localStorage }));
    expect(stored).toContain(`${server.url}far.las`);
    expect(stored).not.toContain('sesame');
  } finally {
    await server.close();
  }
});

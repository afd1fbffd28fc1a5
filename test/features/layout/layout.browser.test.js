import { expect, it } from 'vitest';
import {
  agreement,
  chooseFiles,
  picture,
  settle,
  settledPicture,
  statsOf,
} from '../../support/browser.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { hill } from '../../support/hills.js';
import { lasOfRows } from '../../support/las-rows.js';
import { runCommand } from '../../support/page-controls.js';
import { coverage, useBrowser } from '../../support/page-visits.js';

const visits = useBrowser();
const DATES = hasCorpus
  ? ['2010', '2023'].map((year) => corpusPath(`las/autzen-bmx-${year}.las`))
  : { 'before.las': hill(), 'after.las': hill({ seed: 2 }) };
const APART = { 'near.las': hill(), 'far.las': hill({ at: [9000, 0, 50], side: 30, seed: 3 }) };
const [WIDTH, HEIGHT] = [160, 120];

async function open(files, width, height = HEIGHT) {
  const page = await visits.reused('bare', { width, height });
  await chooseFiles(page, files);
  await settle(page);
  await page.evaluate(() => {
    window.layout = window.api.layoutOf(window.stillpoint);
    window.stillpoint.camera.set({
      position: [1, -2, 2],
      target: [0, 0, 0],
      projection: 'perspective',
    });
    window.stillpoint.zoomTo();
  });
  return page;
}

function part({ data, width }, left, right, top = 0, bottom = HEIGHT) {
  const rows = Array.from({ length: bottom - top }, (_, row) =>
    data.subarray(4 * ((top + row) * width + left), 4 * ((top + row) * width + right)),
  );
  return { data: Buffer.concat(rows) };
}

const camerasOf = (page) =>
  page.evaluate(() =>
    window.api.panesOf(window.stillpoint).map(({ camera: { position, target, projection } }) => ({
      position,
      target,
      projection,
    })),
  );

/** Ends the layout, and settles one dataset by itself on a canvas of one pane's size. */
async function alone(page, index, camera) {
  await page.setViewportSize({ width: WIDTH, height: HEIGHT });
  await page.evaluate(
    ([shown, state]) => {
      window.layout.together();
      window.stillpoint.datasets.forEach((own, at) => (own.visible = at === shown));
      window.stillpoint.camera.set(state);
    },
    [index, camera],
  );
  const result = await settledPicture(page);
  expect(coverage(result)).toBeGreaterThan(0.01);
  return result;
}

it.each([
  ['linked', DATES, true],
  ['free', APART, false],
])('shows in each pane of a %s split what its dataset shows alone', async (_, files, linked) => {
  const page = await open(files, 2 * WIDTH);
  await page.evaluate(() => window.layout.split(window.stillpoint.datasets.map((own) => [own])));
  expect(await page.evaluate(() => window.layout.linked)).toBe(linked);
  const [split, cameras] = [await settledPicture(page), await camerasOf(page)];
  await page.evaluate(() => window.stillpoint.zoomTo(window.stillpoint.datasets[1]));
  if (!linked) expect((await camerasOf(page))[0]).toEqual(cameras[0]);
  for (const index of [0, 1]) {
    const pane = part(split, index * WIDTH, (index + 1) * WIDTH);
    expect(agreement(pane, await alone(page, index, cameras[index]))).toBe(1);
  }
});

it('shows on each side of a swipe what that date shows alone, and draws nothing to move it', async () => {
  const page = await open(DATES, WIDTH);
  await page.evaluate(() => {
    window.layout.swipe(...window.stillpoint.datasets.map((own) => [own]));
    window.drawn = 0;
    const { prototype } = WebGL2RenderingContext;
    const { drawArrays } = prototype;
    prototype.drawArrays = function (mode, first, count) {
      if (mode === this.POINTS) window.drawn += count;
      drawArrays.call(this, mode, first, count);
    };
  });
  const middle = await settledPicture(page);
  const drawn = await page.evaluate(() => window.drawn);
  await page.evaluate(() => (window.layout.divider = 0.4));
  const moved = await settledPicture(page);
  expect(drawn).toBeGreaterThan(0);
  expect(await page.evaluate(() => window.drawn)).toBe(drawn);
  expect(agreement(middle, moved)).toBeLessThan(1);

  const [camera] = await camerasOf(page);
  const sides = [
    [0, 0.4 * WIDTH],
    [0.4 * WIDTH, WIDTH],
  ];
  for (const [index, side] of sides.entries()) {
    expect(agreement(part(moved, ...side), part(await alone(page, index, camera), ...side))).toBe(
      1,
    );
  }
});

it('shows one scan in 3D, plan, side and front', async () => {
  const page = await open({ 'hill.las': hill() }, 2 * WIDTH, 2 * HEIGHT);
  await page.evaluate(() => window.layout.views());
  const [views, cameras] = [await settledPicture(page), await camerasOf(page)];
  const from = cameras.map(({ position, target }) =>
    position.map((own, axis) => Math.sign(own - target[axis])).join(),
  );
  expect(from.slice(1)).toEqual(['0,0,1', '1,0,0', '0,-1,0']);
  const front = part(views, WIDTH, 2 * WIDTH, HEIGHT, 2 * HEIGHT);
  expect(cameras[3].projection).toBe('orthographic');
  expect(agreement(front, await alone(page, 0, cameras[3]))).toBe(1);
});

it('arranges distant scans next to each other, and still picks true coordinates', async () => {
  const page = await open(APART, 2 * WIDTH);
  expect(await page.evaluate(() => window.layout.crowding)).toBe('distant');
  await page.evaluate(() => window.layout.arrange());
  expect(coverage(await settledPicture(page))).toBeGreaterThan(0.05);
  const { gap, x } = await page.evaluate(async () => {
    const [near, far] = window.stillpoint.datasets.map((own) => own.bounds);
    const middle = far.min.map((low, axis) => (low + far.max[axis]) / 2);
    const [column, row] = window.api.panesOf(window.stillpoint)[0].project(middle);
    return {
      gap: far.min[0] - near.max[0],
      x: (await window.stillpoint.pick(column, row)).position[0],
    };
  });
  expect(gap).toBeGreaterThan(0);
  expect(gap).toBeLessThan(10);
  expect(x).toBeGreaterThan(9000);
  await page.evaluate(() => window.layout.together());
  expect(await page.evaluate(() => window.stillpoint.datasets[1].bounds.min[0])).toBeCloseTo(
    9000,
    0,
  );
});

it.each([
  ["a site's own grid", 'LOCAL_CS["Site",UNIT["metre",1]]', 'overlapping'],
  ['a map', 'PROJCS["UTM 32N",UNIT["metre",1],AUTHORITY["EPSG","32632"]]', undefined],
])('tells whether two scans at the origin of %s are in the way', async (_, wkt, crowding) => {
  const records = [{ userId: 'LASF_Projection', recordId: 2112, body: Buffer.from(wkt) }];
  const scan = (seed) => lasOfRows(7, hill({ seed }).subarray(375), { records });
  const page = await open({ 'a.las': scan(1), 'b.las': scan(2) }, WIDTH);
  expect(await page.evaluate(() => window.layout.crowding)).toBe(crowding);
});

it('moves, turns, stands up and resets a dataset, and undoes each', async () => {
  const page = await open({ 'box.xyz': '0 0 1\n4 2 1\n1 1 1\n3 1 0\n' }, WIDTH);
  const steps = await page.evaluate(() => {
    const { stillpoint: viewer, api } = window;
    const placement = api.placementOf(viewer, viewer.datasets[0]);
    const undo = () => api.historyOf(viewer).undo();
    const drag = () => [4, 6].forEach((x) => placement.move([x, 0, 0], { merge: true }));
    const changes = [
      drag,
      () => placement.turn(90),
      () => placement.reset(),
      () => placement.setUp('y'),
    ];
    return [...changes, undo, undo, undo, undo].map((change) => {
      change();
      return Object.values(viewer.datasets[0].bounds)
        .flat()
        .map((own) => Math.round(1000 * own) / 1000)
        .join(' ');
    });
  });
  const [start, moved, turned] = ['0 0 0 4 2 1', '10 0 0 14 2 1', '11 -1 0 13 3 1'];
  expect(steps).toEqual([moved, turned, start, '0 -1 0 4 0 2', start, turned, moved, start]);
});

it('sets scans at their own origins apart, and has a divider for mouse and keyboard', async () => {
  const page = await visits.reused('app');
  await chooseFiles(page, { 'a.las': hill(), 'b.las': hill({ seed: 2 }) });
  await page.getByRole('button', { name: 'Show true places' }).waitFor();
  await runCommand(page, 'Layout');
  await page.getByLabel('Show scans').selectOption('Arranged to scale');
  expect(await page.evaluate(() => window.stillpoint.datasets[1].bounds.min[0])).toBeGreaterThan(
    10,
  );

  await page.getByRole('button', { name: 'Swipe between scans' }).click();
  const [before, { pointsDrawn }] = [await settledPicture(page), await statsOf(page)];
  const divider = page.getByRole('slider', { name: 'Swipe divider' });
  await divider.hover();
  await page.mouse.down();
  await page.mouse.move(300 + 0.25 * 420, 150, { steps: 3 });
  await page.mouse.up();
  await divider.press('ArrowRight');
  await expect.poll(() => divider.getAttribute('aria-valuenow')).toBe('27');
  expect((await statsOf(page)).pointsDrawn).toBe(pointsDrawn);
  expect(agreement(before, await picture(page))).toBeLessThan(0.99);
});

it('slides a dataset under the pointer, as one step to undo', async () => {
  const page = await visits.reused('app');
  await chooseFiles(page, { 'a.las': hill() });
  await settle(page);
  // From 10 units above, 90 degrees span 20 units over the canvas's 300 pixels.
  const from = {
    position: [5, 5, 10],
    target: [5, 5, 0],
    fieldOfView: 90,
    projection: 'orthographic',
  };
  await page.evaluate((state) => window.stillpoint.camera.set(state), from);
  await page.getByRole('button', { name: 'a.las', exact: true }).click();
  await page.getByText('Move and turn').click();
  await page.getByRole('button', { name: 'Drag to move' }).click();
  await page.mouse.move(500, 150);
  await page.mouse.down();
  await page.mouse.move(560, 120, { steps: 3 });
  await page.mouse.up();
  const moves = () =>
    Promise.all([...'XYZ'].map((axis) => page.getByLabel(`Move ${axis}`).inputValue()));
  await expect.poll(moves).toEqual(['4', '2', '0']);
  await page.keyboard.press('Control+z');
  await expect.poll(moves).toEqual(['0', '0', '0']);
});

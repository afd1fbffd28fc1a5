/** The cost of an edit is counted in reads, writes and tests, as times vary. */
import { expect, onTestFinished, test } from 'vitest';
import { chooseFiles, settle, startBrowser } from '../../support/browser.js';
import { atSite, lasOf, slab } from '../../support/edit-pages.js';
import { watchTasks } from '../../support/storage.js';

const POINTS = slab(300_000);
/** No point of the millimetre grid lies at this distance from a centre. */
const RADIUS = 0.2500005;
/** A grid of dabs all over the slab, of which no two meet. */
const CENTRES = Array.from({ length: 1024 }, (_, index) =>
  atSite(0.6 + 1.25 * (index % 32), 0.6 + 1.25 * Math.floor(index / 32), 2),
);

test('after a thousand edits, one more reads no more nodes than the first did', async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  // The two routes read nodes with different tasks, and the choice between them depends on times.
  const page = await browser.bare({ occlusion: false, route: 'gpu' }, { width: 32, height: 32 });
  await chooseFiles(page, { 'slab.las': lasOf(POINTS) });
  await settle(page);

  async function workOf(centres) {
    await watchTasks(page);
    return page.evaluate(
      async ([list, radius]) => {
        const { api, stillpoint: viewer } = window;
        const editing = api.editingOf(viewer);
        const selection = editing.selections[0] ?? editing.createSelection();
        const put = (window.realPut ??= IDBObjectStore.prototype.put);
        let writes = 0;
        IDBObjectStore.prototype.put = function (value, key) {
          writes++;
          return put.call(this, value, key);
        };
        for (const centre of list) {
          selection.add({ shape: 'spheres', centres: [centre], radius });
          selection.deletePoints();
        }
        await editing.settled();
        await viewer.settled();
        const count = (name) => window.tasks.filter((own) => own === name).length;
        return { writes, counted: count('countNode'), drawn: count('readVertices') };
      },
      [centres, RADIUS],
    );
  }
  const first = await workOf([CENTRES[500]]);
  const all = await workOf(CENTRES);
  const last = await workOf([CENTRES[500]]);
  expect(first.drawn).toBeGreaterThan(0);
  expect(all.counted).toBeGreaterThan(2 * first.counted);
  expect(last).toEqual(first);
  expect(all.writes).toEqual(first.writes);

  const left = POINTS.filter(({ position }) => {
    const [column, row] = [0, 1].map((axis) =>
      Math.floor((position[axis] - atSite(0, 0)[axis]) / 1.25),
    );
    const centre = CENTRES[32 * row + column];
    return Math.hypot(...position.map((own, axis) => own - centre[axis])) > RADIUS;
  });
  expect(await page.evaluate(() => window.stillpoint.datasets[0].points)).toBe(left.length);
  expect(await page.evaluate(() => window.stillpoint.stats.pointsDrawn)).toBe(left.length);
});

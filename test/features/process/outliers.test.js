/** The local test for outliers, and previews of what a step would remove. */
import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { previewRemoval } from '../../../engine/features/process/preview-removal.ts';
import { bareTree } from '../../../engine/reading/region-query.ts';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { operate, treeOf } from '../../support/processing.js';
import { seededRandom } from '../../support/random.js';
import { buildScan, pathSource, pool, readTree } from '../../support/scans.js';

const LOCAL = { kind: 'localOutliers', neighbours: 16, ratio: 2.5 };
const STATISTICAL = { kind: 'outliers', neighbours: 8, sigmas: 2 };

const preview = (operation, tree, settings) =>
  previewRemoval(pool, {
    name: 'preview',
    operation,
    source: { name: 'scan', trees: [tree] },
    spillFolder: join(tmpdir(), `stillpoint-spill-${randomUUID()}`),
    ...settings,
  });

/** A floor whose spacing grows a hundredfold with the range, and strays above it at every range. */
function scannedFloor() {
  const random = seededRandom(3);
  const pointAt = (heightPerRange) => {
    const [range, angle] = [0.5 * 100 ** random(), 2 * Math.PI * random()];
    return { x: range * Math.cos(angle), y: range * Math.sin(angle), z: heightPerRange * range };
  };
  const floor = Array.from({ length: 12_000 }, () => pointAt(0));
  return { floor, strays: Array.from({ length: 12 }, () => pointAt(0.8)) };
}

test('the local test finds near and far strays, and keeps a floor of any density', async () => {
  const { floor, strays } = scannedFloor();
  const { points } = await operate(LOCAL, await treeOf([...floor, ...strays]), undefined, {
    tilePoints: 2000,
  });
  expect(points.filter(({ z }) => z > 0)).toEqual([]);
  expect(points).toHaveLength(floor.length);
});

test.for([1, 2, 40])('the local test keeps %i points that coincide', async (length) => {
  const tree = await treeOf(Array.from({ length }, () => ({ x: 1, y: 2, z: 3 })));
  expect((await operate(LOCAL, tree)).points).toHaveLength(length);
});

test.for([LOCAL, STATISTICAL, { kind: 'thin', spacing: 1 }])(
  'a preview of $kind counts and shows the points that the step then removes',
  async (operation) => {
    const { floor, strays } = scannedFloor();
    const tree = await treeOf([...floor.slice(0, 3000), ...strays]);
    const settings = { tilePoints: 300, holdBytes: 2000 };
    const { kept, removed, sample } = await preview(operation, tree, settings);
    const { points } = await operate(operation, tree, undefined, settings);
    const left = new Set(points.map(({ gpsTime }) => gpsTime));
    const gone = (await readTree(tree.ref)).filter(({ gpsTime }) => !left.has(gpsTime));
    expect(gone.length).toBeGreaterThan(0);
    expect([kept, removed]).toEqual([points.length, gone.length]);
    expect(sample.map(String).sort()).toEqual(gone.map(({ x, y, z }) => `${[x, y, z]}`).sort());
  },
);

test.runIf(hasCorpus)('the defaults keep the sparse far walls of a real room', async () => {
  const tree = bareTree(pool, await buildScan(pathSource(corpusPath('pcd/room_scan1.pcd'))));
  const all = await readTree(tree.ref);
  const cellsOf = (points) =>
    new Set(points.map(({ x, y, z }) => `${[x, y, z].map((own) => Math.floor(4 * own))}`)).size;
  async function shareOfRoomLeft(operation) {
    const { sample, removed } = await preview(operation, tree);
    expect(sample).toHaveLength(removed);
    const gone = new Set(sample.map(String));
    return cellsOf(all.filter(({ x, y, z }) => !gone.has(`${[x, y, z]}`))) / cellsOf(all);
  }
  expect(await shareOfRoomLeft(LOCAL)).toBeGreaterThan(0.95);
  expect(await shareOfRoomLeft(STATISTICAL)).toBeLessThan(0.75);

  const thinned = await preview({ kind: 'thin', spacing: 0.2 }, tree);
  expect(thinned.kept + thinned.removed).toBe(112_586);
  expect(thinned.sample.length).toBeGreaterThan(3900);
  expect(thinned.sample.length).toBeLessThanOrEqual(8000);
});

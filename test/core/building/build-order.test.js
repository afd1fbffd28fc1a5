import { expect, test } from 'vitest';
import { distanceToBox } from '../../../engine/base/box.ts';
import { bucketOrder, rangeOrder } from '../../../engine/building/build-order.ts';
import { storedFrustum } from '../../../engine/scene/stored-frustum.ts';
import { lasFile } from '../../support/las-file.js';
import { asSet, blobSource, buildScan, readScan, readTree } from '../../support/scans.js';

const taken = (count, next) => Array.from({ length: count }, next);

test('ranges in view go first, and the camera may move meanwhile', () => {
  expect(taken(6, rangeOrder(6))).toEqual([0, 4, 2, 1, 5, 3]);
  let inView = [3, 5];
  const next = rangeOrder(6, (range) => inView.includes(range));
  expect(next()).toBe(5);
  inView = [1];
  expect(taken(5, next)).toEqual([1, 0, 4, 2, 3]);
});

test('buckets go from near to far, and those out of view in order', () => {
  const distances = [Infinity, 7, Infinity, 2];
  expect(
    taken(
      4,
      bucketOrder(4, (bucket) => distances[bucket]),
    ),
  ).toEqual([3, 1, 0, 2]);
});

test('a build begins beside the camera, and keeps every point', async () => {
  const points = taken(16_000, (_, i) => ({ x: i / 100, y: (i * 7) % 3, z: i % 2 }));
  const source = blobSource(lasFile(points));
  const ends = [];
  const tree = await buildScan(source, {
    blockPoints: 128,
    bucketPoints: 1000,
    viewDistance: (box) => distanceToBox(box, [170, 0, 0]),
    onSubtree: ({ bounds }) => ends.push(bounds.max[0]),
  });
  // Five buckets of ten metres are under way at a time.
  expect(ends[0]).toBeGreaterThan(110);
  expect(ends.at(-1)).toBeLessThan(60);
  expect(asSet(await readTree(tree))).toEqual(asSet((await readScan(source)).points));
});

test('a frustum is carried into stored coordinates through a reprojection and a motion', () => {
  const times = (factor) => (positions) =>
    positions.forEach((v, at) => (positions[at] = v * factor));
  const projector = { forward: times(2), inverse: times(0.5) };
  // A quarter turn about z, then 100 along x: shown x is 100 - 2 * own y.
  const matrix = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 100, 0, 0, 1];
  const schema = { scale: [0.01, 0.01, 0.01], offset: [0, 10, 0] };
  const view = { frustum: [{ normal: [1, 0, 0], least: 40 }], target: [50, 3, 4] };
  const [{ normal, least }] = storedFrustum(view, schema, matrix, projector);
  // Shown x is 40 where own y is 30, which is stored as 2000.
  expect([1999, 2001].map((y) => 5 * normal[0] + y * normal[1] >= least)).toEqual([true, false]);
});

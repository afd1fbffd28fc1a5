import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { comparisonOperation } from '../../../engine/features/process/model/compare-settings.ts';
import { bareTree } from '../../../engine/reading/region-query.ts';
import { casePath, corpusPath, hasCorpus } from '../../support/corpus.js';
import { nearestDistance, operate, pointsOf, treeOf } from '../../support/processing.js';
import { seededRandom } from '../../support/random.js';
import { buildScan, pathSource, pool, readScan } from '../../support/scans.js';

const m3c2 = (settings) => comparisonOperation({ method: 'm3c2', ...settings });
const LARGE_TILES = { tilePoints: 50_000, holdBytes: 1 << 28 };
const treeAt = async (path) => bareTree(pool, await buildScan(pathSource(path)));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const random = seededRandom(4);
const sheet = (count, place) =>
  Array.from({ length: count }, () => place(10 * random(), 10 * random()));

test('equals a search through all points, across tiles and batches', async () => {
  // The first scan is an exact plane, so its normal is known: (-0.6, 0, 0.8).
  const onGrid = (u) => Math.round(250 * u) / 250;
  const a = await treeOf(sheet(1200, (u, y) => ({ x: onGrid(u), y, z: 0.75 * onGrid(u) })));
  const b = await treeOf(
    sheet(1000, (u, y) => ({ x: 0.6 * u, y, z: 0.45 * u + random() - y / 9 })),
  );
  const scales = { normalRadius: 1.5, cylinderRadius: 1.3001, halfLength: 0.6001 };
  const found = await operate(m3c2({ ...scales, registrationError: 0.01 }), a, b);
  const others = await pointsOf(b);
  for (const point of found.points) {
    const depths = others.flatMap(({ x, y, z }) => {
      const along = -0.6 * (x - point.x) + 0.8 * (z - point.z);
      const across = Math.hypot(0.8 * (x - point.x) + 0.6 * (z - point.z), y - point.y);
      return across <= scales.cylinderRadius && Math.abs(along) <= scales.halfLength ? [along] : [];
    });
    const mean = sum(depths) / depths.length;
    const variance = sum(depths.map((own) => (own - mean) ** 2)) / depths.length;
    const level = depths.length < 2 ? NaN : 1.96 * (Math.sqrt(variance / depths.length) + 0.01);
    const near = (value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 5));
    expect([point.distance, point.levelOfDetection, point.significant]).toEqual([
      near(-mean),
      near(level),
      depths.length === 0 ? NaN : Number(depths.length >= 4 && Math.abs(mean) > level),
    ]);
  }
  const count = (test) => found.points.filter(test).length;
  expect(found.unmatched).toBe(count(({ distance }) => Number.isNaN(distance)));
  expect(found.significant).toBe(count(({ significant }) => significant === 1));
  expect(Math.min(found.unmatched, found.significant)).toBeGreaterThan(150);
});

test('a wall is in front on the side of `towards`, however many spacings it moved', async () => {
  const wall = (x) => treeOf(sheet(1500, (y, z) => ({ x, y: y / 20, z: z / 20 })));
  const [a, b] = [await wall(1), await wall(0)];
  for (const side of [1, -1]) {
    const { moments } = await operate(m3c2({ towards: [9 * side, 0, 0] }), a, b, LARGE_TILES);
    expect([moments.min, moments.max]).toEqual([side, side]);
  }
});

test.each([
  ['at random', (height) => sheet(10_000, height)],
  [
    'in rows',
    (height) =>
      Array.from({ length: 10_000 }, (_, at) =>
        height((at % 125) * 0.08, Math.floor(at / 125) / 8),
      ),
  ],
])('finds the volumes of a heap and a pit on a slope that is scanned %s', async (_, scan) => {
  // A Gaussian of height h and width w holds pi h w².
  const bump = (x, y, middle) => Math.exp(-((x - middle) ** 2 + (y - middle) ** 2));
  const ground = (change) => (x, y) => ({
    x,
    y,
    z: 0.5 * x + change * (0.3 * bump(x, y, 3) - 0.1 * bump(x, y, 7)),
  });
  const found = await operate(
    m3c2(),
    await treeOf(scan(ground(1))),
    await treeOf(scan(ground(0))),
    LARGE_TILES,
  );
  expect(found.volume.gained / (0.3 * Math.PI)).toBeCloseTo(1, 1);
  expect(found.volume.lost / (0.1 * Math.PI)).toBeCloseTo(1, 1);
  expect(found.points.map((own) => own.significantDistance)).toEqual(
    found.points.map(({ significant, distance }) => (significant === 0 ? 0 : distance)),
  );
});

test('a small spread keeps its level of detection far along the cylinder', async () => {
  const rough = (z) =>
    treeOf(
      Array.from({ length: 1600 }, (_, at) => ({
        x: (at % 40) / 10,
        y: Math.floor(at / 40) / 10,
        z: z + (at % 2) * 0.002,
      })),
    );
  const scales = { normalRadius: 9, cylinderRadius: 0.25, halfLength: 60 };
  const { points } = await operate(m3c2(scales), await rough(50), await rough(0), LARGE_TILES);
  // In the middle, each cylinder has 21 points, of which 10 are 2 mm from the others.
  const deviation = (0.002 * Math.sqrt(10 * 11)) / 21;
  expect(points[820].levelOfDetection / (1.96 * deviation * Math.sqrt(2 / 21))).toBeCloseTo(1, 1);
});

test('leaves noise out of both sides', async () => {
  const noisy = (z) => [
    ...sheet(500, (x, y) => ({ x, y, z })),
    ...sheet(50, (x, y) => ({ x, y, z: 2 - 9 * z, classification: 7 })),
  ];
  const found = await operate(m3c2(), await treeOf(noisy(0.25)), await treeOf(noisy(0)));
  expect(found.points.map(({ distance }) => distance)).toEqual([
    ...Array(500).fill(0.25),
    ...Array(50).fill(NaN),
  ]);
  expect(found.unmatched).toBe(0);
});

test('the nearest point is not looked for beyond the greatest distance', async () => {
  const a = await treeOf(sheet(1500, (x, y) => ({ x, y, z: random() })));
  const b = await treeOf(sheet(900, (x, y) => ({ x: x / 2, y, z: 0 })));
  const { points } = await operate(comparisonOperation({ maxDistance: 0.7 }), a, b);
  const others = await pointsOf(b);
  const expected = points.map((point) => nearestDistance(point, others));
  expect(points.map(({ distance }) => distance)).toEqual(
    expected.map((own) => (own <= 0.7 ? expect.closeTo(own, 6) : NaN)),
  );
  await expect(operate(comparisonOperation({ maxDistance: 1e-5 }), a, b)).rejects.toThrow(
    'first: none of its points has a partner in second',
  );
});

test.each([
  [{ method: 'c2m' }, 'method'],
  [{ maxDistance: -1 }, 'maxDistance'],
  [{ normalRadius: 1 }, 'normalRadius'],
  [{ method: 'm3c2', cylinderRadius: NaN }, 'cylinderRadius'],
  [{ method: 'm3c2', registrationError: -1 }, 'registrationError'],
])('refuses %o', (settings, name) => expect(() => comparisonOperation(settings)).toThrow(name));

describe.skipIf(!hasCorpus)('on real scans', () => {
  const referencePath = (name) => corpusPath(`../reference/change/autzen-bmx-${name}`);
  const keyOf = (...place) => place.map((value) => value.toFixed(2)).join();
  function published(name, columns) {
    const [head, ...lines] = readFileSync(referencePath(name), 'utf8').trim().split(/\r?\n/);
    const names = JSON.parse(`[${head}]`);
    const rows = lines.map((line) => line.split(',').map(Number));
    return new Map(
      rows.map((row) => [keyOf(...row.slice(0, 3)), columns.map((own) => row[names.indexOf(own)])]),
    );
  }

  test('agrees with PDAL and CloudCompare as closely as they agree with each other', async () => {
    const pdal = published('m3c2.txt', ['m3c2_distance', 'm3c2_uncertainty', 'm3c2_significant']);
    const peer = published('cc.txt', [
      'M3C2 distance',
      'distance uncertainty',
      'significant change',
    ]);
    const scales = { normalRadius: 1.390432, cylinderRadius: 2.890432, halfLength: 5.5 };
    const [a, b] = await Promise.all(['2010.las', '2023.las'].map(referencePath).map(treeAt));
    const { points } = await operate(m3c2(scales), a, b);
    // They give 2023 less 2010.
    const ours = new Map(
      points.map((own) => [
        keyOf(own.x, own.y, own.z),
        [-own.distance, own.levelOfDetection, own.significant],
      ]),
    );
    expect(pdal.size).toBe(103);
    for (const column of [0, 1, 2]) {
      const gaps = (first, second) =>
        // Where there is no value, PDAL writes 0.
        [...pdal.keys()].map((key) =>
          Math.abs((first.get(key)[column] || 0) - (second.get(key)[column] || 0)),
        );
      const theirs = gaps(pdal, peer);
      for (const other of [pdal, peer]) {
        // The files are rounded to three decimals.
        expect(Math.max(...gaps(ours, other))).toBeLessThan(Math.max(...theirs) + 0.001);
        expect(sum(gaps(ours, other)) / 103).toBeLessThan(sum(theirs) / 103 + 0.0005);
      }
    }
  });

  test('finds ground that was lowered by 8 cm, with default scales', async () => {
    const { points } = await readScan(pathSource(corpusPath('laz/ign_77060_627755.laz')));
    const ground = points.filter(({ classification }) => classification === 2);
    const half = (parity, drop) =>
      ground
        .filter((_, index) => index % 2 === parity)
        .map(({ x, y, z }) => ({ x: x - ground[0].x, y: y - ground[0].y, z: z - drop }));
    const [a, b] = [await treeOf(half(0, 0.08)), await treeOf(half(1, 0))];
    const found = await operate(m3c2(), a, b, LARGE_TILES);
    const distances = found.points.map(({ distance }) => distance).filter(Number.isFinite);
    expect(Math.abs(median(distances) + 0.08)).toBeLessThan(0.005);
    expect(found.significant).toBeGreaterThan(0.9 * found.points.length);
  });

  test('gives no value where only one scan has points', async () => {
    const [a, b] = await Promise.all(
      ['a', 'b'].map((own) => treeAt(casePath(`overlap-${own}.laz`))),
    );
    const { min, max } = b.ref.info.bounds;
    const outside = ({ x, y }) => Math.max(min[0] - x, x - max[0], min[1] - y, y - max[1]);
    const { points, scales } = await operate(m3c2(), a, b, LARGE_TILES);
    const distancesWhere = (test) => points.filter(test).map(({ distance }) => distance);
    const shared = distancesWhere((point) => outside(point) < 0);
    expect(shared.every(Number.isFinite)).toBe(true);
    expect(Math.abs(median(shared))).toBeCloseTo(0.02, 3);
    const alone = distancesWhere((point) => outside(point) > 1.01 * scales.cylinderRadius);
    expect(new Set(alone)).toEqual(new Set([NaN]));
  });
});

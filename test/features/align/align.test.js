import { readFileSync } from 'node:fs';
import { mat4, vec3 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { buildTree } from '../../../engine/building/build-tree.ts';
import { alignStations } from '../../../engine/features/align/align-stations.ts';
import { alignTrees } from '../../../engine/features/align/align-trees.ts';
import { fitPairs } from '../../../engine/features/align/model/fit-pairs.ts';
import {
  formatMatrix,
  parseMatrix,
  parsePointPairs,
} from '../../../engine/features/align/model/matrix-text.ts';
import { sampledInput } from '../../../engine/features/align/node/sampled-input.ts';
import { sampleTrees, WHOLE_SCAN } from '../../../engine/features/align/sample-trees.ts';
import { bareTree } from '../../../engine/reading/region-query.ts';
import { SegmentList } from '../../../engine/store/segment-sink.ts';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { lasFile } from '../../support/las-file.js';
import { blobSource, buildScan, inspect, pathSource, pool, readScan } from '../../support/scans.js';
import { asObjects, corridor, floor, MOTION, mounds } from './sites.js';
import { moved, spacingOf, trialOf } from './trials.js';

/** Set it to run more trials of each real scan. */
const TRIALS = Number(process.env.STILLPOINT_ALIGN_TRIALS ?? 1);

async function scanOf(name, points, options, extra = []) {
  const file = lasFile([...asObjects(points), ...extra], { offset: points[0].map(Math.round) });
  return { name, trees: [bareTree(pool, await buildScan(blobSource(file), options))] };
}
const align = async (moving, fixed, job = {}, options = {}) =>
  alignTrees(pool, {
    moving: await scanOf('a', moving, options),
    fixed: await scanOf('b', fixed, options),
    ...job,
  });
const worstError = (points, from, matrix) =>
  Math.max(...points.map((point) => vec3.distance(moved(moved(point, from), matrix), point)));

test('refines on patches of the fine levels when the scans exceed the sample', async () => {
  const part = mounds({ count: 30_000, seed: 1, west: 10 });
  const fractions = [];
  const job = { samplePoints: 8000, onProgress: (fraction) => fractions.push(fraction) };
  const moving = part.map((point) => moved(point, MOTION));
  const found = await align(moving, mounds({ count: 30_000, seed: 2, east: 20 }), job, {
    blockPoints: 500,
  });
  expect(worstError(part, MOTION, found.matrix)).toBeLessThan(0.01);
  expect(found).toMatchObject({ overlap: expect.closeTo(0.5, 1), free: [], warnings: [] });
  expect(found.rms).toBeLessThan(0.02);
  expect(fractions).toEqual(fractions.toSorted());
  expect(fractions.slice(-2)).toEqual([0.9, 1]);
});

test('reads patches for a small scan on a large one too', async () => {
  const part = mounds({ count: 6000, seed: 1, west: 10 });
  const fractions = [];
  const job = { samplePoints: 8000, onProgress: (fraction) => fractions.push(fraction) };
  const moving = part.map((point) => moved(point, MOTION));
  const found = await align(moving, mounds({ count: 40_000, seed: 2 }), job, { blockPoints: 500 });
  expect(worstError(part, MOTION, found.matrix)).toBeLessThan(0.02);
  expect(fractions.slice(-2)).toEqual([0.9, 1]);
});

test('a sample is bounded, and leaves out noise', async () => {
  const noise = Array.from({ length: 3000 }, (_, i) => ({
    x: i / 300,
    y: 5,
    z: 9,
    classification: 7,
  }));
  const scan = await scanOf('a', floor(1), { blockPoints: 100 }, noise);
  const sample = (own, points) => sampleTrees(pool, own, [WHOLE_SCAN], points);
  expect((await sample(scan, 500)).length / 3).toBeLessThan(1500);
  expect(await sample(scan, 1e5)).toHaveLength(3 * 6000);
  expect(await sample({ ...scan, includeUnmeasured: true }, 1e5)).toHaveLength(3 * 9000);
});

test('of a raw scan, every range is read and an even share is built', async () => {
  const { plan } = await inspect(blobSource(lasFile(asObjects(floor(1)))));
  const rows = sampledInput(pool, plan, 600);
  const options = { segmentList: new SegmentList({ kind: 'memory' }), holdBytes: 1 << 28 };
  const { points, bounds } = await buildTree(pool, rows, options);
  expect([points, rows.pointsRead]).toEqual([600, 6000]);
  expect(bounds.max[0] - bounds.min[0]).toBeGreaterThan(9.8);
});

test('refines on stable ground only, where most of the site has sunk', async () => {
  const shift = mat4.fromTranslation([], [0.2, -0.1, 0.1]);
  const later = mounds({ seed: 1 }).map(([x, y, z]) => moved([x, y, x > 10 ? z - 0.06 : z], shift));
  const region = { kind: 'box', min: [-9, -9, -9], max: [9.5, 40, 9] };
  const scans = [await scanOf('a', later), await scanOf('b', mounds({ seed: 2 }))];
  const errorWith = async (part) => {
    const [moving, fixed] = scans.map((scan) => ({ ...scan, ...part }));
    const { matrix } = await alignTrees(pool, { moving, fixed, start: mat4.identity([]) });
    return worstError(mounds({ count: 50, seed: 3 }), shift, matrix);
  };
  expect(await errorWith({ region })).toBeLessThan(0.02);
  expect(await errorWith({})).toBeGreaterThan(0.05);
});

test('joins stations in any order, closes their loop, and leaves out one that fits none', async () => {
  const parts = [{ east: 18 }, { west: 14 }, { west: 5, east: 26 }].map((part, seed) =>
    mounds({ count: 5000, seed, ...part }),
  );
  const motions = [mat4.identity([]), MOTION, mat4.invert([], MOTION)];
  const scans = await Promise.all([
    ...parts.map((part, at) =>
      scanOf(
        `${at}`,
        part.map((point) => moved(point, motions[at])),
      ),
    ),
    scanOf('speck', Array(50).fill([1, 2, 3])),
  ]);
  const { matrices, links } = await alignStations(pool, scans);
  parts.forEach((part, at) =>
    expect(worstError(part, motions[at], matrices[at])).toBeLessThan(0.05),
  );
  expect(matrices[3]).toBeNull();
  expect(links.map(({ moving, fixed }) => [moving, fixed].sort().join()).sort()).toEqual([
    '0,1',
    '0,2',
    '1,2',
  ]);
  expect(links[2].misclosure).toBeLessThan(links[2].misclosureBefore);
});

test('a floor is levelled, stays where it is, and is free to slide and turn', async () => {
  const lifted = mat4.fromTranslation([], [2, 1, 0.1]);
  const found = await align(
    floor(1).map((point) => moved(point, lifted)),
    floor(2),
  );
  expect(moved([7, 6, 0.1], found.matrix)).toEqual([
    expect.closeTo(7, 1),
    expect.closeTo(6, 1),
    expect.closeTo(0, 3),
  ]);
  expect(found.free.map(({ kind, axis }) => [kind, Math.round(Math.abs(axis[2]))])).toEqual([
    ['translation', 0],
    ['translation', 0],
    ['rotation', 1],
  ]);
});

test('a corridor is free along its length', async () => {
  const found = await align(
    corridor(1).map((point) => moved(point, MOTION)),
    corridor(2),
  );
  expect(found.warnings).toEqual([expect.stringContaining('do not fix a slide along (1, 0, 0);')]);
  const [, y, z] = moved(moved([6, 0, 3], MOTION), found.matrix);
  expect([y, z]).toEqual([expect.closeTo(0, 2), expect.closeTo(3, 2)]);
});

test.each([
  ['another site', () => mounds({ seed: 2, site: 2 }), 'roughly level'],
  [
    'another unit',
    () => mounds({ seed: 2 }).map((point) => vec3.scale([], point, 100)),
    'one unit',
  ],
  ['a single place', () => Array(50).fill([1, 2, 3]), 'roughly level'],
])('refuses %s', async (_, fixed, advice) => {
  const refusal = new RegExp(`^a: no credible fit to b was found; .*${advice}`);
  await expect(align(mounds({ seed: 1 }), fixed())).rejects.toThrow(refusal);
});

test('refuses a floor that lies far from the other, as any two floors fit', async () => {
  await expect(
    align(
      floor(1)
        .slice(0, 1500)
        .map((point) => moved(point, MOTION)),
      floor(2),
    ),
  ).rejects.toThrow('no credible fit');
});

test('can be cancelled', async () => {
  const controller = new AbortController();
  const job = {
    signal: controller.signal,
    onProgress: () => setTimeout(() => controller.abort(), 20),
  };
  await expect(align(floor(1), floor(2), job)).rejects.toMatchObject({ name: 'AbortError' });
});

test('pairs of points give the motion, and their residuals show the bad one', () => {
  const places = [
    [0, 0, 0],
    [10, 0, 1],
    [0, 10, 0],
    [10, 10, 3],
    [5, 5, 1],
  ].map((own) => vec3.add([], own, [5e5, 5e6, 0]));
  const pairs = places.map((moving) => ({ moving, fixed: moved(moving, MOTION) }));
  expect(
    worstError(places, fitPairs(pairs.slice(0, 3)).matrix, mat4.invert([], MOTION)),
  ).toBeLessThan(1e-6);
  // This pair is at the centroid, so its error shifts the fit by a fifth and turns nothing.
  pairs[4].fixed[2] += 0.5;
  expect(fitPairs(pairs).residuals).toEqual(
    [0.1, 0.1, 0.1, 0.1, 0.4].map((own) => expect.closeTo(own, 6)),
  );
  const line = [0, 1, 2].map((step) => ({ moving: [step, step, 0], fixed: [0, step, step] }));
  expect(() => fitPairs(line)).toThrow('not on one line');
  expect(() => fitPairs([{ moving: [1, 2], fixed: [1, 2, 3] }])).toThrow(TypeError);
});

test('matrices are text row by row', () => {
  const text = '0 -1 0 5\n1 0 0 6\n0 0 1 7.25\n0 0 0 1';
  expect(moved([1, 0, 0], parseMatrix(text))).toEqual([5, 7, 7.25]);
  expect(formatMatrix(parseMatrix(text.replaceAll('\n', ',\r\n')))).toBe(text);
  for (const bad of ['', '1 2 3', text.replace('5', 'x'), parseMatrix(text).join(' ')]) {
    expect(() => parseMatrix(bad)).toThrow('four rows');
  }
});

test('control points are read as spreadsheets save them, and an error cell is refused', () => {
  const lines = [
    '"1.5","2","3","4","5","-6",',
    ',,,,,',
    '1,5;2;3;4;5;-6 # nail',
    '1.5,2,3; 4,5,-6',
  ];
  const pair = { moving: [1.5, 2, 3], fixed: [4, 5, -6] };
  expect(parsePointPairs(lines.join('\r\n'))).toEqual([pair, pair, pair]);
  for (const cell of ['#REF!', '#N/A', '#DIV/0!', ''])
    expect(() => parsePointPairs(`# x y z\n${cell},2,3,4,5,6`)).toThrow('Line 2 must have six');
});

describe.skipIf(!hasCorpus)('real scans', () => {
  const pointsAt = async (file) =>
    (await readScan(pathSource(corpusPath(file)))).points.map(({ x, y, z }) => [x, y, z]);
  const scanAt = async (name) => ({
    name,
    trees: [bareTree(pool, await buildScan(pathSource(corpusPath(name))))],
  });

  test.each(['pcd/room_scan1.pcd', 'laz/rock_outcrop.laz', 'laz/ign_town_1km.laz'])(
    'two parts of %s come back to within half a point spacing',
    async (file) => {
      const points = await pointsAt(file);
      const errors = [];
      for (let seed = 1; seed <= TRIALS; seed++) {
        const { moving, fixed, errorOf } = trialOf(points, seed);
        errors.push(
          await align(moving, fixed).then(
            ({ matrix }) => errorOf(matrix),
            () => Infinity,
          ),
        );
      }
      const spacing = spacingOf(points);
      // These are the errors in spacings.
      if (TRIALS > 1) console.log(file, errors.map((own) => (own / spacing).toFixed(2)).join(' '));
      expect(errors.sort((a, b) => a - b)[Math.ceil(0.95 * TRIALS) - 1]).toBeLessThan(spacing / 2);
    },
    120_000 * TRIALS,
  );

  test.each([
    ['../reference/change/autzen-bmx-2010.las', 'pcd/isprs_city_site2.pcd'],
    ['../reference/ground/samp51.laz', '../reference/change/autzen-bmx-2010.las'],
  ])('a patch of ground is not fitted somewhere into another town: %s', async (...names) => {
    const [moving, fixed] = await Promise.all(names.map(scanAt));
    await expect(alignTrees(pool, { moving, fixed })).rejects.toThrow('no credible fit');
  });

  test('two sweeps of a lidar agree with their published matrix, and neither fits a room', async () => {
    const moving = await scanAt('ply/lidar_source.ply');
    const { matrix } = await alignTrees(pool, {
      moving,
      fixed: await scanAt('../reference/align/lidar_target.ply'),
    });
    const published = parseMatrix(
      readFileSync(corpusPath('../reference/align/target_from_source.txt'), 'utf8'),
    );
    const rest = mat4.multiply([], mat4.invert([], published), matrix);
    expect(Math.hypot(...rest.slice(12, 15))).toBeLessThan(0.03);
    expect((Math.hypot(rest[1], rest[2], rest[6]) * 180) / Math.PI).toBeLessThan(0.35);
    await expect(
      alignTrees(pool, { moving, fixed: await scanAt('pcd/room_scan1.pcd') }),
    ).rejects.toThrow('no credible fit');
  }, 120_000);
});

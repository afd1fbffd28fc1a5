import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { transformBox } from '../../../engine/base/matrices.ts';
import { crsOfText } from '../../../engine/crs/crs-text.ts';
import { projectorOf } from '../../../engine/crs/reprojection.ts';
import { cloudOf } from '../../../engine/features/process/model/cloud.ts';
import { planTiles } from '../../../engine/features/process/worker/tiles.ts';
import { boxAfterEdits } from '../../../engine/points/edits/edit-log.ts';
import { bareTree } from '../../../engine/reading/region-query.ts';
import { temporaryFolder } from '../../support/command.js';
import { georeference } from '../../support/georeference.js';
import { drop } from '../../support/hierarchies.js';
import { eptFiles, octreeOf, potree2Files, terrain } from '../../support/octree-files.js';
import { distance, nearestDistance, operate, pointsOf, treeOf } from '../../support/processing.js';
import { seededRandom } from '../../support/random.js';
import { blobSource, buildScan, inspect, pool, readTree } from '../../support/scans.js';

const COUNT = 900;
const COMPARE = { kind: 'compare' };
const folder = temporaryFolder();

const surface = (random) => {
  const [x, y] = [20 * random(), 20 * random()];
  return { x, y, z: Math.sin(x / 3) + Math.cos(y / 2) + 0.05 * random() };
};
const SHAPES = {
  'a surface': surface,
  'a volume': (random) => ({ x: 9 * random(), y: 9 * random(), z: 9 * random() }),
  '1/r² density': (random) => {
    const [range, angle] = [0.01 * 10 ** (4 * random()), 7 * random()];
    return { x: 5 + range * Math.cos(angle), y: range * Math.sin(angle), z: 0.01 * random() };
  },
  'mostly duplicates': (random) => (random() < 0.8 ? { x: 3, y: 4, z: 1 } : surface(random)),
  'far strays': (random) =>
    random() < 0.02
      ? { x: 1e6 * (random() - 0.5), y: 1e6 * random(), z: 1e5 * random() }
      : surface(random),
  'a lattice': (random) => ({ x: Math.floor(30 * random()), y: Math.floor(30 * random()), z: 0 }),
  'a line': (random) => ({ x: 7, y: 7, z: 300 * random() }),
};

function cloud(shape, seed, count = COUNT) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => ({
    ...shape(random),
    intensity: Math.floor(65536 * random()),
  }));
}

const withDistances = (points, others) =>
  points.map((point) => ({ ...point, distance: Math.fround(nearestDistance(point, others)) }));

/** A quarter turn about x, and a shift. */
const TURN = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 2, 9, -8, 1];
const turn = ({ x, y, z }) => ({ x: x + 2, y: 9 - z, z: y - 8 });
const turned = (tree) => ({
  ...tree,
  placement: { transform: TURN },
  boxOf: (box) => transformBox(TURN, box),
});

const trees = new Map();
async function sample(name) {
  if (!trees.has(name)) trees.set(name, await treeOf(cloud(SHAPES[name], 1)));
  return { tree: trees.get(name), points: await pointsOf(trees.get(name)) };
}

function expectThinned(points, kept, spacing) {
  const numbers = new Set(kept.map(({ gpsTime }) => gpsTime));
  expect(kept).toEqual(points.filter(({ gpsTime }) => numbers.has(gpsTime)));
  const crowded = kept.filter((point, i) => nearestDistance(point, kept.slice(0, i)) < spacing);
  expect(crowded).toEqual([]);
  expect(points.filter((point) => nearestDistance(point, kept) >= spacing)).toEqual([]);
}

describe.each(Object.keys(SHAPES))('on %s', (name) => {
  test('distances to and from a surface equal brute force, and attributes stay', async () => {
    const { tree, points } = await sample(name);
    const other = await treeOf(cloud(surface, 2));
    const others = await pointsOf(other);
    expect((await operate(COMPARE, tree, other)).points).toEqual(withDistances(points, others));
    expect((await operate(COMPARE, other, tree)).points).toEqual(withDistances(others, points));
  });

  test('the outliers are those that brute force finds', async () => {
    const { tree, points } = await sample(name);
    const [neighbours, sigmas] = [7, 0.5];
    const means = points.map((point) => {
      const all = Float64Array.from(points, (other) => distance(point, other)).sort();
      return all.subarray(1, neighbours + 1).reduce((a, b) => a + b) / neighbours;
    });
    const mean = means.reduce((a, b) => a + b) / COUNT;
    const variance = means.reduce((sum, own) => sum + (own - mean) ** 2, 0) / (COUNT - 1);
    const expected = points.filter((_, i) => means[i] <= mean + sigmas * Math.sqrt(variance));
    expect(expected.length).toBeLessThan(COUNT);
    const result = await operate({ kind: 'outliers', neighbours, sigmas }, tree);
    expect(result.points).toEqual(expected);
    expect(result.moments.mean / mean).toBeCloseTo(1, 6);
  });

  test.each([1, 6.5])('thinning to %d leaves no pair closer, and no gap', async (spacing) => {
    const { tree, points } = await sample(name);
    expectThinned(points, (await operate({ kind: 'thin', spacing }, tree)).points, spacing);
  });

  test('no tile is larger than asked for', async () => {
    const tiles = planTiles(await cloudOf([(await sample(name)).tree]), 100);
    expect(Math.max(...tiles.map(({ points }) => points))).toBeLessThanOrEqual(100);
    expect(tiles.length).toBeLessThan(30);
  });
});

describe('comparing', () => {
  test('scans that do not overlap gives exact distances, mean and maximum', async () => {
    const { tree, points } = await sample('a surface');
    const other = await treeOf(cloud(surface, 3).map((own) => ({ ...own, x: own.x + 500 })));
    const expected = withDistances(points, await pointsOf(other));
    const { points: found, moments } = await operate(COMPARE, tree, other);
    expect(found).toEqual(expected);
    const distances = expected.map((point) => point.distance);
    expect(moments.max).toBe(Math.max(...distances));
    expect(moments.mean).toBeCloseTo(distances.reduce((a, b) => a + b) / COUNT, 9);
  });

  test('works from and to a single point', async () => {
    const { tree, points } = await sample('a volume');
    const one = await treeOf([{ x: 4, y: 5, z: 6 }]);
    const ones = await pointsOf(one);
    expect((await operate(COMPARE, tree, one)).points).toEqual(withDistances(points, ones));
    expect((await operate(COMPARE, one, tree)).points).toEqual(withDistances(ones, points));
  });

  test('normals found on an upright geocentric scan are stored along its own axes', async () => {
    // Level ground on the equator at longitude 0, where up is along x.
    const ground = Array.from({ length: 100 }, (_, i) => ({
      x: 6378137,
      y: i % 10,
      z: Math.floor(i / 10),
    }));
    const tree = await treeOf(ground, { offset: [6378000, 0, 0] });
    const { reprojection } = await georeference({
      crs: crsOfText('EPSG:4978'),
      focus: tree.ref.info.focus,
    });
    const { box: boxOf } = await projectorOf(reprojection);
    const upright = { ...tree, placement: { reprojection }, boxOf };
    const { points } = await operate({ kind: 'normals', neighbours: 8 }, upright);
    expect(points).toHaveLength(100);
    for (const { nx, ny, nz } of points)
      expect(Math.hypot(ny, nz) / Math.abs(nx)).toBeLessThan(0.01);
  });

  test('measures between placed points, and stores the unplaced ones', async () => {
    const [a, b] = [await sample('a surface'), await sample('a volume')];
    const reprojection = { heightScale: 0.25 };
    const squash = ([x, y, z]) => [x, y, z / 4];
    const boxOf = ({ min, max }) => ({ min: squash(min), max: squash(max) });
    const flat = { ...b.tree, placement: { reprojection }, boxOf };
    const others = b.points.map((point) => ({ ...point, z: point.z / 4 }));
    expect((await operate(COMPARE, turned(a.tree), flat)).points).toEqual(
      a.points.map((own) => ({
        ...own,
        distance: Math.fround(nearestDistance(turn(own), others)),
      })),
    );
  });

  test('leaves out what filters hide, on both sides', async () => {
    const [a, b] = [await sample('a surface'), await sample('a volume')];
    const filters = [{ attribute: 'intensity', max: 9000 }];
    const dim = ({ tree }) => ({ ...tree, editsAndFilters: { ...tree.editsAndFilters, filters } });
    const left = ({ points }) => points.filter(({ intensity }) => intensity <= 9000);
    const { points } = await operate(COMPARE, dim(a), dim(b));
    expect(points).toEqual(withDistances(left(a), left(b)));
  });

  test('does not find deleted points, and finds moved ones where they are now', async () => {
    const [a, b] = [await sample('a surface'), await sample('a volume')];
    const [hole, lifted] = [
      { x: 2, y: 2, z: 1 },
      { x: 6, y: 6, z: 6 },
    ];
    const ball = ({ x, y, z }) => {
      const shape = { kind: 'spheres', centres: [[x, y, z]], radius: 3 };
      return { volume: { strokes: [{ mode: 'add', shape }] }, filters: [] };
    };
    const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 10, -6, 1];
    const steps = [
      { kind: 'delete', ...ball(hole) },
      { kind: 'move', id: 'move', matrix, ...ball(lifted) },
    ];
    const boxOf = (box) => boxAfterEdits(box, { steps });
    const edited = { ...b.tree, editsAndFilters: { edits: { steps }, filters: [] }, boxOf };
    const move = ({ x, y, z }) => ({ x: x + 10, y: y + 10, z: z - 6 });
    const left = b.points
      .filter((point) => distance(point, hole) > 3)
      .map((point) => (distance(point, lifted) <= 3 ? { ...point, ...move(point) } : point));
    expect((await operate(COMPARE, a.tree, edited)).points).toEqual(withDistances(a.points, left));

    const { points } = await operate(COMPARE, edited, a.tree);
    const expected = withDistances(left, a.points);
    expect(points.map((own) => own.distance)).toEqual(expected.map((own) => own.distance));
    expect(Math.max(...points.map((own, i) => distance(own, expected[i])))).toBeLessThan(1e-9);
  });

  test('refuses, by name, a scan of which nothing is left', async () => {
    const { tree } = await sample('a surface');
    const filters = [{ attribute: 'intensity', max: -1 }];
    const none = { ...tree, editsAndFilters: { ...tree.editsAndFilters, filters } };
    await expect(operate(COMPARE, none, tree)).rejects.toThrow(/^first: it has no points/);
    await expect(operate(COMPARE, tree, none)).rejects.toThrow(/^second: it has no points/);
  });

  test('keeps an earlier distance under another name', async () => {
    const [a, b] = [await sample('a surface'), await sample('a volume')];
    const first = await operate(COMPARE, a.tree, b.tree);
    expect((await operate(COMPARE, first.trees, a.tree)).points).toEqual(
      first.points.map((point) => ({ ...point, distance_2: point.distance, distance: 0 })),
    );
  });

  test('reads octrees of other formats', async () => {
    const [a, b] = await Promise.all(
      [potree2Files(octreeOf(terrain(1200), 40)), eptFiles(octreeOf(terrain(700), 40))].map(
        async (files) => (await inspect((await drop(files))[0])).trees[0],
      ),
    );
    const { points } = await operate(COMPARE, bareTree(pool, a), bareTree(pool, b));
    const expected = withDistances(await readTree(a), await readTree(b));
    const places = (own) => own.map(({ x, y, z, distance }) => `${[x, y, z, distance]}`).sort();
    expect(places(points)).toEqual(places(expected));
  });

  test('copes with the largest float among the coordinates', async () => {
    const rows = [...cloud(surface, 4, 400), { x: 3.4e38, y: 0, z: 0 }, { x: 0, y: -3.4e38, z: 0 }];
    const properties = [...'xyz'].map((name) => `property double ${name}\n`).join('');
    const header = `ply\nformat binary_little_endian 1.0\nelement vertex 402\n${properties}end_header\n`;
    const body = Float64Array.from(rows.flatMap(({ x, y, z }) => [x, y, z]));
    const other = await buildScan(blobSource(new Blob([header, body])));
    const { tree, points } = await sample('a volume');
    const result = await operate(COMPARE, tree, bareTree(pool, other));
    expect(result.points).toEqual(withDistances(points, rows));
  });
});

describe('a job', () => {
  test('thins overlapping trees of different precision as one, the same way each time', async () => {
    const { tree } = await sample('a surface');
    const both = [tree, await treeOf(cloud(surface, 5), { firstNumber: COUNT, scale: 0.01 })];
    const thin = () => operate({ kind: 'thin', spacing: 0.8 }, both);
    const { points, trees } = await thin();
    expectThinned(await pointsOf(...both), points, 0.8);
    expect(trees.map(({ ref }) => ref.info.schema.step).sort()).toEqual([0.001, 0.01]);
    expect((await thin()).points).toEqual(points);
  });

  test('finds no outlier among fewer points than neighbours, or equal ones', async () => {
    const operation = { kind: 'outliers', neighbours: 8, sigmas: 0 };
    for (const xs of [[1], [1, 2], Array(900).fill(5)]) {
      const { points } = await operate(operation, await treeOf(xs.map((x) => ({ x, y: 0, z: 0 }))));
      expect(points.map(({ x }) => x)).toEqual(xs);
    }
  });

  test('reports progress that rises to 1', async () => {
    const fractions = [];
    const onProgress = (fraction) => fractions.push(fraction);
    await operate({ kind: 'thin', spacing: 1 }, (await sample('a surface')).tree, undefined, {
      onProgress,
    });
    expect(fractions.length).toBeGreaterThan(10);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  test('rejects when it is cancelled, and removes what it spilled', async () => {
    const { tree } = await sample('a surface');
    const [controller, spillFolder] = [new AbortController(), join(folder, 'spill')];
    const onProgress = () => existsSync(spillFolder) && controller.abort();
    const settings = { signal: controller.signal, spillFolder, onProgress };
    await expect(operate(COMPARE, tree, tree, settings)).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(existsSync(spillFolder)).toBe(false);
  });
});

/** The plane through a point's nearest points, by power iteration on the inverted covariance. */
function planeNear(point, points, count) {
  const near = points
    .map((other) => [distance(point, other), [other.x, other.y, other.z]])
    .sort(([a], [b]) => a - b)
    .slice(0, count)
    .map(([, place]) => place);
  const axes = [0, 1, 2];
  const centre = axes.map((axis) => near.reduce((sum, place) => sum + place[axis], 0) / count);
  const moment = (a, b) =>
    near.reduce((sum, own) => sum + (own[a % 3] - centre[a % 3]) * (own[b % 3] - centre[b % 3]), 0);
  const cofactor = (a, b) =>
    moment(a + 1, b + 1) * moment(a + 2, b + 2) - moment(a + 1, b + 2) * moment(a + 2, b + 1);
  const inverse = axes.map((a) => axes.map((b) => cofactor(a, b)));
  let normal = [0.1, 0.2, 1];
  for (let round = 0; round < 50; round++) {
    const next = inverse.map((row) => dot(row, normal));
    normal = next.map((value) => value / Math.hypot(...next));
  }
  return { centre, normal };
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const normalOf = ({ nx, ny, nz }) => [nx, ny, nz];
const SURVEY = [601_000, 5_340_000, 170];
const indexRanges = ({ x, y, z }) => ({ x: x + SURVEY[0], y: y + SURVEY[1], z: z + SURVEY[2] });

describe('planes', () => {
  test('normals are those of the least-squares plane, facing up, at survey coordinates', async () => {
    const tree = await treeOf(cloud(surface, 6, 700).map(indexRanges), { offset: SURVEY });
    const originals = await pointsOf(tree);
    const { points } = await operate({ kind: 'normals', neighbours: 12 }, tree);
    expect(points).toMatchObject(originals);
    const errors = points.map(
      (own) => 1 - dot(normalOf(own), planeNear(own, originals, 13).normal),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-6);
  });

  test("a turned sphere's normals face a given place, in the scan's own frame", async () => {
    const sphere = (random) => {
      const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
      const radius = 10 * Math.sqrt(1 - z * z);
      return { x: radius * Math.cos(angle), y: radius * Math.sin(angle), z: 10 * z };
    };
    const tree = turned(await treeOf(cloud(sphere, 7)));
    const { points } = await operate(
      { kind: 'normals', neighbours: 10, towards: [2, 9, -8] },
      tree,
    );
    const facings = points.map((own) => -dot(normalOf(own), [own.x, own.y, own.z]) / 10);
    expect(Math.min(...facings)).toBeGreaterThan(0.98);
  });

  test('walls face the middle of the scan', async () => {
    const walls = (random) => ({ x: random() < 0.5 ? -20 : 20, y: 9 * random(), z: 3 * random() });
    const floor = cloud(surface, 9, 600).map(({ x, y }) => ({ x: x - 10, y, z: 0 }));
    const tree = await treeOf([...cloud(walls, 8, 600), ...floor]);
    const { points } = await operate({ kind: 'normals', neighbours: 8 }, tree);
    const wanted = ({ x }) => (Math.abs(x) === 20 ? [-x / 20, 0, 0] : [0, 0, 1]);
    expect(points.filter((own) => dot(normalOf(own), wanted(own)) < 0.9999)).toEqual([]);
  });

  test.each(['a line', 'mostly duplicates'])('normals have length 1 on %s', async (name) => {
    const { points } = await operate({ kind: 'normals', neighbours: 5 }, (await sample(name)).tree);
    expect(points).toHaveLength(COUNT);
    expect(points.filter((own) => !(Math.abs(Math.hypot(...normalOf(own)) - 1) < 1e-6))).toEqual(
      [],
    );
  });

  test('smoothing projects each point onto its plane, however the scan is placed', async () => {
    const tree = await treeOf(cloud(surface, 10, 700), { scale: 1e-5 });
    const originals = await pointsOf(tree);
    const { points } = await operate({ kind: 'smooth', neighbours: 12 }, turned(tree));
    const errors = originals.map((own, index) => {
      const { centre, normal } = planeNear(own, originals, 13);
      const step = dot(centre, normal) - dot([own.x, own.y, own.z], normal);
      const [x, y, z] = [own.x, own.y, own.z].map((value, axis) => value + step * normal[axis]);
      return distance({ x, y, z }, points[index]);
    });
    expect(Math.max(...errors)).toBeLessThan(1e-5);
    expect(points.map((own) => own.intensity)).toEqual(originals.map((own) => own.intensity));
  });
});

import { vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { comparisonOperation } from '../../../engine/features/process/model/compare-settings.ts';
import { formatElementTable } from '../../../engine/features/process/model/deviations.ts';
import { operate, treeOf } from '../../support/processing.js';
import { seededRandom } from '../../support/random.js';

const random = seededRandom(9);
const cloud = (count, size) =>
  Array.from({ length: count }, () => ({
    x: size * random(),
    y: size * random(),
    z: size * random(),
  }));

const modelOf = (triangles, more) => ({
  name: 'model',
  positions: Float64Array.from(triangles.flat(2)),
  indices: Uint32Array.from(triangles.flat().keys()),
  elements: [],
  ...more,
});
const compare = async (points, model, settings = {}) =>
  operate(comparisonOperation(settings, model), await treeOf(points), undefined, { model });

/** The least of a convex function on an interval, by ternary search. */
function leastOf(valueAt, low, high) {
  for (let step = 0; step < 34; step++) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (valueAt(a) < valueAt(b)) high = b;
    else low = a;
  }
  return valueAt(low);
}

/** It knows nothing of edges and corners: it searches the whole triangle numerically. */
function distanceTo({ x, y, z }, [a, b, c]) {
  const along = (u, v, axis) => a[axis] + u * (b[axis] - a[axis]) + v * (c[axis] - a[axis]);
  const squareAt = (u, v) =>
    (along(u, v, 0) - x) ** 2 + (along(u, v, 1) - y) ** 2 + (along(u, v, 2) - z) ** 2;
  return Math.sqrt(leastOf((u) => leastOf((v) => squareAt(u, v), 0, 1 - u), 0, 1));
}

test('the distances to a heap of triangles equal a search through all of them', async () => {
  const triangles = cloud(40, 10).map(({ x, y, z }) =>
    cloud(3, 3).map((own) => [x + own.x, y + own.y, z + own.z]),
  );
  const { points, unmatched } = await compare(cloud(120, 13), modelOf(triangles), {
    maxDistance: 2,
  });
  const expected = points.map((point) =>
    Math.min(...triangles.map((own) => distanceTo(point, own))),
  );
  expect(points.map(({ distance }) => Math.abs(distance))).toEqual(
    expected.map((own) => (own > 2 ? NaN : expect.closeTo(own, 4))),
  );
  expect(unmatched).toBeGreaterThan(10);
});

test('the sign says inside or outside, even beside sharp edges and corners', async () => {
  const corners = [
    [1, 1, 1],
    [9, 1, 1.5],
    [1, 9, 2],
    [2, 2, 4],
  ];
  const triangles = [
    [0, 2, 1],
    [0, 1, 3],
    [1, 2, 3],
    [2, 0, 3],
  ].map((face) => face.map((own) => corners[own]));
  const isBehind = ({ x, y, z }, [a, b, c]) =>
    vec3.dot(vec3.cross([], vec3.sub([], b, a), vec3.sub([], c, a)), vec3.sub([], [x, y, z], a)) <
    0;
  const { points } = await compare(cloud(3000, 10), modelOf(triangles));
  const inside = points.map((point) => triangles.every((face) => isBehind(point, face)));
  expect(points.map(({ distance }) => distance < 0)).toEqual(inside);
  expect(inside.filter(Boolean).length).toBeGreaterThan(40);
});

test('counts the points within the tolerance, in all and by element', async () => {
  const slab = (x) => [
    [x, 0, 0],
    [x + 9, 0, 0],
    [x, 9, 0],
  ];
  const elements = [
    { name: 'Level' },
    { name: '=Raised, east', type: 'IfcSlab' },
    { name: 'Unseen' },
  ];
  const model = modelOf([0, 10, 50].map(slab), {
    elements,
    elementOfTriangle: Uint32Array.of(0, 1, 2),
  });
  const over = (x, z, count) => cloud(count, 4).map((own) => ({ x: x + own.x, y: own.y, z }));
  const found = await compare(
    [...over(0, -0.01, 300), ...over(10, 0.05, 75), ...over(10, 0.01, 25)],
    model,
  );
  expect(found.tolerance).toEqual({ length: 0.02, share: 325 / 400 });
  expect(found.elements).toMatchObject([
    {
      element: 1,
      points: 100,
      mean: expect.closeTo(0.04, 6),
      max: expect.closeTo(0.05, 6),
      share: 0.25,
    },
    { name: 'Level', points: 300, rms: expect.closeTo(0.01, 6), share: 1 },
  ]);
  expect([0, 300].map((at) => found.points[at])).toMatchObject([
    { significantDistance: 0, element: 0 },
    { significantDistance: expect.closeTo(0.05, 6), element: 1 },
  ]);
  expect(formatElementTable(found.elements).split('\n')[1]).toMatch(
    /^"'=Raised, east",IfcSlab,,,1,100,/,
  );
  expect(() => comparisonOperation({ method: 'm3c2' }, model)).toThrow('model is a model');
  expect(() => comparisonOperation({ tolerance: 1 })).toThrow('tolerance');
  expect(comparisonOperation({}, model, 0.001).tolerance).toBe(20);
});

import { mat4, vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { evenScaleOf } from '../../../engine/base/even-scale.ts';
import { fitPairs } from '../../../engine/features/align/model/fit-pairs.ts';
import { levelPlane } from '../../../engine/features/align/model/level-plane.ts';
import { parsePointPairs } from '../../../engine/features/align/model/matrix-text.ts';
import { adjustPoses } from '../../../engine/features/align/worker/pose-graph.ts';
import { MOTION } from './sites.js';
import { moved } from './trials.js';

const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const CORNERS = [
  [0, 0, 0],
  [10, 0, 0],
  [0, 10, 0],
  [10, 10, 0],
];

test('pairs give a scale only when one is asked for', () => {
  const pairs = CORNERS.map((moving) => ({
    moving,
    fixed: moved(vec3.scale([], moving, 1.25), MOTION),
  }));
  const fit = fitPairs(pairs, { scale: true });
  expect([fit.scale, evenScaleOf(fit.matrix), fit.rms]).toEqual(near([1.25, 1.25, 0]));
  // Each corner is 5 root 2 from the middle, and stays short by a quarter of that.
  expect(fitPairs(pairs)).toMatchObject({ scale: 1, rms: expect.closeTo(1.25 * Math.SQRT2, 6) });
  expect(evenScaleOf(mat4.fromScaling([], [1, 1, 1.1]))).toBeNaN();
});

test('levelling turns a plane about its middle, and keeps its heading', () => {
  const tilt = mat4.rotate([], mat4.fromTranslation([], [5e5, 5e6, 0]), 0.3, [1, 2, 0]);
  const points = CORNERS.map((corner) => moved(corner, tilt));
  const found = levelPlane(points);
  const middle = moved([5, 5, 0], tilt);
  expect(found.tilt).toBeCloseTo((0.3 * 180) / Math.PI, 6);
  expect(moved(points[1], found.matrix)).toEqual(near(vec3.add([], middle, [5, -5, 0])));
  for (const few of [[], points.slice(0, 2)])
    expect(() => levelPlane(few)).toThrow('three or more');
});

test('control points are six numbers a line, and any other line is refused', () => {
  const pair = { moving: [1, 2, 3], fixed: [4.5, 5, -6] };
  expect(parsePointPairs('# site\r\n1 2 3\t4.5 5 -6\n\n1, 2, 3; 4.5,5,-6 # gate')).toEqual([
    pair,
    pair,
  ]);
  for (const bad of ['1 2 3 4 5', '1,,3,4,5,6', 'P1 1 2 3 4 5 6', '1,5 2,5 3,5 4,5 5,5 6,5']) {
    expect(() => parsePointPairs(`1 2 3 4 5 6\n${bad}`)).toThrow('Line 2');
  }
});

test('the error of a loop is shared equally by its links', () => {
  const normals = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const anchors = CORNERS.flatMap((point) => normals.map((normal) => ({ point, normal })));
  const lift = (z) => mat4.fromTranslation([], [0, 0, z]);
  const constraints = [1, 2, 3].map((moving) => ({
    moving,
    fixed: moving - 1,
    matrix: lift(0),
    anchors,
  }));
  constraints.push({ moving: 3, fixed: 0, matrix: lift(0.04), anchors });
  const { poses, before, after } = adjustPoses({ poses: [0, 0, 0, 0].map(lift), constraints });
  expect(poses).toEqual([0, 0.01, 0.02, 0.03].map((z) => near(lift(z))));
  // One anchor in three faces up.
  expect(before).toEqual(near([0, 0, 0, 0.04 / Math.sqrt(3)]));
  expect(after).toEqual(near(Array(4).fill(0.01 / Math.sqrt(3))));
});

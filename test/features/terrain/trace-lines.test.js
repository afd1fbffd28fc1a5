import { expect, test } from 'vitest';
import { straighten } from '../../../engine/features/terrain/worker/straighten.ts';
import { traceLines } from '../../../engine/features/terrain/worker/trace-lines.ts';
import { seededRandom } from '../../support/random.js';

function trace(points, maxGap) {
  const { chains, radius } = traceLines(Float64Array.from(points.flat()), 0.02, maxGap);
  return chains.map((chain) => ({ ...chain, vertices: straighten(chain, 0.02, radius) }));
}

const along = ([x0, y0], [x1, y1], count) =>
  Array.from({ length: count }, (_, at) => [
    x0 + ((x1 - x0) * at) / count,
    y0 + ((y1 - y0) * at) / count,
  ]);

test('too few points give no line, and points exactly in a row give one segment', () => {
  for (const count of [0, 1, 2, 3]) expect(trace(along([0, 0], [0.06, 0], count))).toEqual([]);
  expect(trace(along([0, 0], [2, 0], 100)).map(({ vertices }) => vertices.length)).toEqual([2]);
});

test('a closed outline keeps its four corners, and stray points are no lines', () => {
  const corners = [
    [0, 0],
    [3, 0],
    [3, 2],
    [0, 2],
  ];
  const outline = corners.flatMap((corner, at) => along(corner, corners[(at + 1) % 4], 120));
  const [{ isClosed, vertices }, ...others] = trace([...outline, [1, 1], [2, 1.1], [1.5, 0.1]]);
  expect([isClosed, vertices.length, others]).toEqual([true, 4, []]);
  for (const [x, y] of corners)
    expect(Math.min(...vertices.map(([u, v]) => Math.hypot(u - x, v - y)))).toBeLessThan(0.005);
});

test('a gap is bridged only if it is no wider than asked', () => {
  const points = [...along([0, 0], [2, 0], 100), ...along([2.6, 0], [4, 0], 70)];
  expect([undefined, 0.5, 0.7].map((gap) => trace(points, gap).length)).toEqual([2, 2, 1]);
});

test('sparse airborne points at random give one line over the hill', () => {
  const random = seededRandom(2);
  const heightAt = (x) => 3 * Math.sin(x / 15);
  const points = Array.from({ length: 300 }, () => 100 * random()).map((x) => [
    x,
    heightAt(x) + 0.04 * (random() - 0.5),
  ]);
  const lines = trace(points);
  expect(lines.length).toBe(1);
  for (const [x, y] of lines[0].vertices) expect(Math.abs(y - heightAt(x))).toBeLessThan(0.06);
});

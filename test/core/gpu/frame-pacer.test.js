import { expect, test } from 'vitest';
import { FramePacer } from '../../../engine/gpu/frame-pacer.ts';

/** The pacer sees only fences, and is told the times. */
const FENCES = { fence: () => ({}), hasPassed: () => true, release() {} };

test('late frames in one picture do not hold back the next', () => {
  const pacer = new FramePacer(() => 1000 / 30);
  let now = 0;
  function frame(points, milliseconds) {
    pacer.submit(FENCES, { moving: 0, still: 0, ...points }, now);
    pacer.admits(FENCES, (now += milliseconds));
  }
  const still = (milliseconds) => frame({ still: pacer.still.points }, milliseconds);
  for (let upload = 0; upload < 4; upload++) still(67);
  const low = pacer.still.points;
  frame({ moving: 1e6 }, 33);
  for (let resident = 0; resident < 10; resident++) still(33);
  expect(pacer.still.points).toBeGreaterThan(50 * low);
});

test.each([
  [120, 12],
  [60, 12.5],
  [30, 25],
  [24, 25],
])('at %i Hz a frame hands out blocks for %f ms', (hertz, milliseconds) => {
  expect(new FramePacer(() => 1000 / hertz).drawingMilliseconds).toBeCloseTo(milliseconds);
});

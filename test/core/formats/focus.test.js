import { expect, test } from 'vitest';
import { focusOf } from '../../../engine/formats/focus.ts';

test.each([300, 7919, 20_000])('the focus of %i points leaves out up to 1% of strays', (count) => {
  const strays = Math.floor(count / 100);
  const focusWith = (far) => {
    const xs = Array.from({ length: count }, (_, i) => (i < far ? 1e6 : 1 + (i % 50)));
    return focusOf(Float64Array.from(xs.flatMap((x) => [x, -x, 2])), {});
  };
  expect(focusWith(strays)).toEqual({ min: [1, -50, 2], max: [50, -1, 2] });
  expect(focusWith(strays + 1)).toEqual({ min: [1, -1e6, 2], max: [1e6, -1, 2] });
});

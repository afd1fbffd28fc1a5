import { viewOf } from '../io/byte-source.ts';
import { mix } from '../io/checksum.ts';
import { gatherRows } from './move-rows.ts';

/**
 * A copy of at most `wanted` rows: one from each equal stretch, at a repeatable random place,
 * and ordered so that any prefix is spread over all the stretches.
 */
export function sampleRows(rows: Uint8Array, stride: number, wanted: number): Uint8Array {
  const total = Math.floor(rows.length / stride);
  const count = Math.min(total, Math.floor(wanted));
  const indices = spreadOrder(count).map((stretch) => {
    const start = Math.floor((total * stretch) / count);
    const length = Math.floor((total * (stretch + 1)) / count) - start;
    return start + ((mix(stretch + 1) >>> 0) % length);
  });
  const sample = new Uint8Array(count * stride);
  gatherRows(viewOf(rows), stride, indices, viewOf(sample));
  return sample;
}

/** The numbers below `count`, in golden-ratio steps: every prefix covers them evenly. */
export function spreadOrder(count: number): Int32Array {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  let step = Math.round(count * 0.6180339887498949);
  while (count > 1 && gcd(step, count) !== 1) step++;
  const order = new Int32Array(count);
  for (let i = 1; i < count; i++) {
    const next = order[i - 1] + step;
    order[i] = next >= count ? next - count : next;
  }
  return order;
}

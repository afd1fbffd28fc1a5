import { spreadOrder } from '../formats/spread-order.ts';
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

import { mix } from '../../base/checksum.ts';
import { spreadOrder } from '../../base/spread-order.ts';
import { viewOf } from '../../io/byte-source.ts';

/**
 * A copy of at most `wanted` rows: one from each equal stretch, at a repeatable random place,
 * and ordered so that any prefix is spread over all the stretches.
 */
export function sampleRows(rows: Uint8Array, stride: number, wanted: number): Uint8Array {
  const total = Math.floor(rows.length / stride);
  const count = Math.min(total, Math.floor(wanted));
  const order = spreadOrder(count);
  const places = new Int32Array(count);
  for (let place = 0; place < count; place++) places[order[place]] = place;
  const sample = new Uint8Array(count * stride);
  const [from, to] = [viewOf(rows), viewOf(sample)];
  // The rows are read in their own order, as they are too many for the processor's cache.
  for (let stretch = 0, start = 0; stretch < count; stretch++) {
    const end = Math.floor((total * (stretch + 1)) / count);
    // The shifts keep this remainder in integers, where it is ten times as fast.
    const row = (start + (((mix(stretch + 1) >>> 0) % ((end - start) >>> 0)) >>> 0)) * stride;
    for (let byte = 0; byte < stride; byte += 4) {
      // Rows need not be whole words, so the last piece may overlap the one before.
      const at = Math.min(byte, stride - 4);
      to.setInt32(places[stretch] * stride + at, from.getInt32(row + at, true), true);
    }
    start = end;
  }
  return sample;
}

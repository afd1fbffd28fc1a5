/** Copies rows about. Rows are at least 12 bytes, and need not be aligned. */
import { viewOf } from '../io/byte-source.ts';

/** From this many bytes on, one native copy beats a loop. */
const LONG_RUN_BYTES = 192;

function copyBytes(from: DataView, at: number, to: DataView, target: number, length: number): void {
  const last = length - 4;
  for (let k = 0; k < last; k += 4) to.setInt32(target + k, from.getInt32(at + k, true), true);
  to.setInt32(target + last, from.getInt32(at + last, true), true);
}

/** Writes the rows at `indices` to `out`, one after the other. */
export function gatherRows(
  rows: DataView,
  stride: number,
  indices: Int32Array,
  out: DataView,
): void {
  for (let i = 0; i < indices.length; i++) {
    copyBytes(rows, indices[i] * stride, out, i * stride, stride);
  }
}

/** How many rows each of `leafCount` leaves gets. */
export function countLeaves(leaves: Uint16Array, leafCount: number): Uint32Array {
  const counts = new Uint32Array(leafCount);
  for (let i = 0; i < leaves.length;) {
    const leaf = leaves[i];
    const first = i;
    while (i < leaves.length && leaves[i] === leaf) i++;
    counts[leaf] += i - first;
  }
  return counts;
}

/** Appends each row to the output of its leaf, keeping their order. */
export function scatterRows(
  rows: Uint8Array,
  stride: number,
  leaves: Uint16Array,
  outputs: readonly Uint8Array[],
): void {
  const from = viewOf(rows);
  const views = outputs.map(viewOf);
  const filled = new Int32Array(outputs.length);
  for (let i = 0; i < leaves.length;) {
    const leaf = leaves[i];
    const at = i * stride;
    while (i < leaves.length && leaves[i] === leaf) i++;
    const length = i * stride - at;
    if (length < LONG_RUN_BYTES) copyBytes(from, at, views[leaf], filled[leaf], length);
    else outputs[leaf].set(new Uint8Array(rows.buffer, rows.byteOffset + at, length), filled[leaf]);
    filled[leaf] += length;
  }
}

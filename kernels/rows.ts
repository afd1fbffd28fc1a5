/** Sorting and copying rows. A row is at least 12 bytes, and starts with its x, y and z. */
import { setResult } from './results';

const POINT: usize = memory.data(24, 16);

/** A run is its leaf and its length, 16 bits each. */
const LONGEST_RUN = 0xffff;

/** A plane is 16 bytes: its value (f64), its tie (i32) and its axis. */
function leafOf(row: usize, wide: bool, planes: usize, leafCount: usize, tie: i32): usize {
  v128.store(POINT, wide ? v128.load(row) : f64x2.convert_low_i32x4_s(v128.load(row)));
  store<f64>(POINT, wide ? load<f64>(row, 16) : f64(load<i32>(row, 8)), 16);
  let node: usize = 1;
  while (node < leafCount) {
    const plane = planes + (node << 4);
    const value = load<f64>(POINT + (load<usize>(plane, 12) << 3));
    const onPlane = usize(value == load<f64>(plane)) & usize(tie >= load<i32>(plane, 8));
    node = 2 * node + (usize(value > load<f64>(plane)) | onPlane);
  }
  return node - leafCount;
}

/**
 * The first row from `start` that is not strictly inside a cell, or else `end`. A cell is its least
 * x, y and z and then its greatest, each with a fourth value, in the type of the rows' positions.
 */
function firstOutside(start: usize, end: usize, stride: usize, wide: bool, cell: usize): usize {
  let at = start;
  if (wide) {
    const lowXy = v128.load(cell);
    const highXy = v128.load(cell, 32);
    for (; at < end; at += stride) {
      const within = v128.and(f64x2.gt(v128.load(at), lowXy), f64x2.lt(v128.load(at), highXy));
      const z = load<f64>(at, 16);
      if (!(i64x2.all_true(within) && z > load<f64>(cell, 16) && z < load<f64>(cell, 48))) break;
    }
    return at;
  }
  const low = v128.load(cell);
  const high = v128.load(cell, 16);
  for (; at < end; at += stride) {
    const position = v128.load(at);
    const within = v128.and(i32x4.gt_s(position, low), i32x4.gt_s(high, position));
    if (~i32x4.bitmask(within) & 7) break;
  }
  return at;
}

/**
 * Cuts rows into runs that belong to one leaf, and returns the end of the runs. Counts the bytes of
 * each leaf into the zeroed `sizes`. In scanner order a point is usually in the cell of the one before.
 */
export function findRuns(
  rows: usize,
  count: usize,
  stride: usize,
  wide: bool,
  planes: usize,
  cells: usize,
  leafCount: usize,
  firstIndex: usize,
  runs: usize,
  sizes: usize,
): usize {
  const end = rows + count * stride;
  for (let at = rows, index = firstIndex; at < end; runs += 4) {
    const leaf = leafOf(at, wide, planes, leafCount, i32(index) * i32(0x9e3779b9));
    const limit = at + min(end - at, LONGEST_RUN * stride);
    const bytes =
      firstOutside(at + stride, limit, stride, wide, cells + (leaf << (wide ? 6 : 5))) - at;
    const length = bytes == stride ? 1 : bytes / stride;
    store<usize>(runs, leaf | (length << 16));
    store<usize>(sizes + (leaf << 2), load<usize>(sizes + (leaf << 2)) + bytes);
    at += bytes;
    index += length;
  }
  return runs;
}

/** From here on, calling the system's copy pays. */
const LONG_COPY_BYTES: usize = 512;

/** Copies exactly `length` bytes, at least 12, with an overlapping last piece. */
function copy(to: usize, from: usize, length: usize): void {
  if (length < 16) {
    store<u64>(to, load<u64>(from));
    store<u64>(to + length - 8, load<u64>(from + length - 8));
    return;
  }
  const last = length - 16;
  for (let at: usize = 0; at < last; at += 16) v128.store(to + at, v128.load(from + at));
  v128.store(to + last, v128.load(from + last));
}

/** Appends each run of rows at the address that `cursors` holds for its leaf, and advances it. */
export function scatterRuns(
  rows: usize,
  stride: usize,
  runs: usize,
  runsEnd: usize,
  cursors: usize,
): void {
  for (let run = runs; run < runsEnd; run += 4) {
    const cursor = cursors + (usize(load<u16>(run)) << 2);
    const length = usize(load<u16>(run, 2)) * stride;
    if (length > LONG_COPY_BYTES) memory.copy(load<usize>(cursor), rows, length);
    else copy(load<usize>(cursor), rows, length);
    store<usize>(cursor, load<usize>(cursor) + length);
    rows += length;
  }
}

/** `order` holds the rows' addresses. */
export function gatherRows(order: usize, count: usize, stride: usize, out: usize): void {
  for (let i: usize = 0; i < count; i++)
    copy(out + i * stride, load<usize>(order + (i << 2)), stride);
}

/** Transposes the 16 bytes at `byteOffset` of each row into four columns, `pitch` bytes apart. */
export function gatherWords(
  order: usize,
  count: usize,
  byteOffset: usize,
  out: usize,
  pitch: usize,
): void {
  const last = order + (count << 2) - 4;
  for (let at: usize = 0; at < count << 2; at += 16) {
    // The last row is repeated to fill a column's last four, which leaves its range unchanged.
    const a = v128.load(load<usize>(order + at) + byteOffset);
    const b = v128.load(load<usize>(min(order + at + 4, last)) + byteOffset);
    const c = v128.load(load<usize>(min(order + at + 8, last)) + byteOffset);
    const d = v128.load(load<usize>(min(order + at + 12, last)) + byteOffset);
    const lowAb = i32x4.shuffle(a, b, 0, 4, 1, 5);
    const lowCd = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const highAb = i32x4.shuffle(a, b, 2, 6, 3, 7);
    const highCd = i32x4.shuffle(c, d, 2, 6, 3, 7);
    v128.store(out + at, i64x2.shuffle(lowAb, lowCd, 0, 2));
    v128.store(out + at + pitch, i64x2.shuffle(lowAb, lowCd, 1, 3));
    v128.store(out + at + 2 * pitch, i64x2.shuffle(highAb, highCd, 0, 2));
    v128.store(out + at + 3 * pitch, i64x2.shuffle(highAb, highCd, 1, 3));
  }
}

/**
 * Pulls bytes into the processor's cache. It fetches ahead of a sequential pass, but waits for
 * every line of a random one, so this pass pays for itself several times over.
 */
export function warm(start: usize, end: usize): void {
  let sum = 0;
  for (let at = start; at < end; at += 64) sum ^= load<i32>(at);
  // Storing the sum keeps the compiler from removing the reads.
  setResult(7, sum);
}

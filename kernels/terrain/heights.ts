/** Heights at the centres of cells where points are dense, and what the gaps between them need. */
import { Bytes, Floats, Ints } from '../values';
import { length, width, xs, ys } from './cells';

/** With this many of its nine cells filled, a neighbourhood surrounds its middle. */
const DENSE_CELLS: f32 = 6;
/** Levels a plane in a direction in which the points hardly spread. */
const DAMPING: f32 = 1e-4;

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function difference(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** Fits a plane to the points around each cell, for four cells at a time. NaN where they are few. */
export function denseHeights(z: Floats, heights: Floats): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const half = f32x4.splat(0.5);
  const unknown = f32x4.splat(NaN);
  const end = length - width - 1;
  for (let at = 0; at < length; at += 4) heights.setVector(at, unknown);
  for (let at = width + 1; at < end; at += 4) {
    // Heights are taken from that of any neighbour, which keeps single precision enough.
    let level = f32x4.splat(-Infinity);
    let filled = zero;
    for (let middle = at - width; middle <= at + width; middle += width) {
      for (let other = middle - 1; other <= middle + 1; other++) {
        const own = z.vector(other);
        level = f32x4.pmax(level, own);
        filled = f32x4.add(filled, v128.and(one, f32x4.eq(own, own)));
      }
    }
    const isDense = f32x4.ge(filled, f32x4.splat(DENSE_CELLS));
    if (!v128.any_true(isDense)) continue;

    let sumX = zero,
      sumY = zero,
      sumZ = zero,
      xx = zero,
      xy = zero,
      yy = zero,
      xz = zero,
      yz = zero;
    let north = f32x4.splat(-1.5);
    for (let middle = at - width; middle <= at + width; middle += width) {
      let east = f32x4.splat(-1.5);
      for (let other = middle - 1; other <= middle + 1; other++) {
        const own = z.vector(other);
        const isFilled = f32x4.eq(own, own);
        const dx = v128.and(f32x4.add(xs.vector(other), east), isFilled);
        const dy = v128.and(f32x4.add(ys.vector(other), north), isFilled);
        const dz = v128.and(f32x4.sub(own, level), isFilled);
        sumX = f32x4.add(sumX, dx);
        sumY = f32x4.add(sumY, dy);
        sumZ = f32x4.add(sumZ, dz);
        xx = plusProduct(xx, dx, dx);
        xy = plusProduct(xy, dx, dy);
        yy = plusProduct(yy, dy, dy);
        xz = plusProduct(xz, dx, dz);
        yz = plusProduct(yz, dy, dz);
        east = f32x4.add(east, one);
      }
      north = f32x4.add(north, one);
    }
    const share = f32x4.div(one, filled);
    const meanX = f32x4.mul(sumX, share);
    const meanY = f32x4.mul(sumY, share);
    const meanZ = f32x4.mul(sumZ, share);
    xx = f32x4.add(difference(xx, share, meanX, meanX), f32x4.splat(DAMPING));
    yy = f32x4.add(difference(yy, share, meanY, meanY), f32x4.splat(DAMPING));
    xy = difference(xy, share, meanX, meanY);
    xz = difference(xz, share, meanX, meanZ);
    yz = difference(yz, share, meanY, meanZ);
    const inverse = f32x4.div(one, difference(xx, yy, xy, xy));
    const slopeX = f32x4.mul(difference(xz, yy, yz, xy), inverse);
    const slopeY = f32x4.mul(difference(yz, xx, xz, xy), inverse);

    // A cell's own point keeps its say, so that kerbs and ditches are not smoothed away.
    const point = z.vector(at);
    const hasPoint = f32x4.eq(point, point);
    const x = v128.bitselect(f32x4.sub(xs.vector(at), half), meanX, hasPoint);
    const y = v128.bitselect(f32x4.sub(ys.vector(at), half), meanY, hasPoint);
    const through = v128.bitselect(point, f32x4.add(level, meanZ), hasPoint);
    const height = f32x4.sub(through, plusProduct(f32x4.mul(slopeX, x), slopeY, y));
    heights.setVector(at, v128.bitselect(height, unknown, isDense));
  }
  // The last step may have gone beyond the cells that have neighbours all round.
  if (end > 0) heights.setVector(end, unknown);
}

/** Lists the cells in and around the gaps of `heights` that have a point or a height. */
export function gapCells(z: Floats, heights: Floats, cells: Ints): i32 {
  const end = length - width - 1;
  let count = 0;
  for (let first = width + 1; first < end; first += 4) {
    let sum = f32x4.splat(0);
    for (let middle = first - width; middle <= first + width; middle += width) {
      const sides = f32x4.add(heights.vector(middle - 1), heights.vector(middle + 1));
      sum = f32x4.add(sum, f32x4.add(sides, heights.vector(middle)));
    }
    for (let lanes = i32x4.bitmask(f32x4.ne(sum, sum)); lanes; lanes &= lanes - 1) {
      const at = first + ctz(lanes);
      if (at < end && !(isNaN(z[at]) && isNaN(heights[at]))) cells[count++] = at;
    }
  }
  return count;
}

/**
 * Gives the empty cells within `rounds` cells of a value the mean of their neighbours, in place.
 * The last three arrays are working memory.
 */
export function spreadIntoGaps(
  values: Floats,
  rounds: i32,
  queued: Bytes,
  front: Ints,
  means: Floats,
): void {
  const end = length - width;
  let first = 0;
  let last = 0;
  memory.fill(queued.addressOf(0), 0, length);
  for (let at = width; at < end; at++) {
    if (!isNaN(values[at])) continue;
    const isAlone = isNaN(values[at - 1]) && isNaN(values[at + 1]);
    if (isAlone && isNaN(values[at - width]) && isNaN(values[at + width])) continue;
    queued[at] = 1;
    front[last++] = at;
  }
  for (let round = 0; round < rounds && first < last; round++) {
    const stop = last;
    for (let i = first; i < stop; i++) {
      let sum: f64 = 0;
      let count: f64 = 0;
      for (let side = 0; side < 4; side++) {
        const other = front[i] + (side & 1 ? 1 : -1) * (side & 2 ? width : 1);
        if (!isNaN(values[other])) {
          sum += values[other];
          count++;
        } else if (!queued[other] && other >= width && other < end) {
          queued[other] = 1;
          front[last++] = other;
        }
      }
      means[i] = <f32>(sum / count);
    }
    for (; first < stop; first++) values[front[first]] = means[first];
  }
}

/** Columns of 32-bit integers. The loops take four at a time, so columns are padded to that. */
import { setResult } from './results';

/** Repeats a column's last value up to a multiple of four. */
function pad(values: usize, count: usize): void {
  const end = values + (count << 2);
  for (let at = end; (at - values) & 15; at += 4) store<i32>(at, load<i32>(end - 4));
}

function orLanes(lanes: v128): i32 {
  const halves = i64x2.extract_lane(lanes, 0) | i64x2.extract_lane(lanes, 1);
  return i32(halves) | i32(halves >> 32);
}

function addLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** The bits in which some value differs from the first. */
export function varyingBits(values: usize, count: usize): i32 {
  const first = i32x4.splat(load<i32>(values));
  let bits = i32x4.splat(0);
  for (let at: usize = 0; at < count << 2; at += 16) {
    bits = v128.or(bits, v128.xor(v128.load(values + at), first));
  }
  return orLanes(bits);
}

/**
 * Writes `((word << left) ^ flip) >> right` of each word to `out`. The word is the 32 bits that
 * start `shift` bits into `low` and run on into `high`. Results: the least and the greatest.
 */
export function extractField(
  low: usize,
  high: usize,
  shift: i32,
  count: usize,
  left: i32,
  flip: i32,
  right: i32,
  out: usize,
): void {
  pad(low, count);
  const flips = i32x4.splat(flip);
  let least = i32x4.splat(i32.MAX_VALUE);
  let greatest = i32x4.splat(i32.MIN_VALUE);
  for (let at: usize = 0; at < count << 2; at += 16) {
    let word = v128.load(low + at);
    if (shift)
      word = v128.or(i32x4.shr_u(word, shift), i32x4.shl(v128.load(high + at), 32 - shift));
    const value = i32x4.shr_s(v128.xor(i32x4.shl(word, left), flips), right);
    v128.store(out + at, value);
    least = i32x4.min_s(least, value);
    greatest = i32x4.max_s(greatest, value);
  }
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  greatest = i32x4.max_s(greatest, i32x4.shuffle(greatest, greatest, 2, 3, 0, 1));
  setResult(0, min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)));
  setResult(1, max(i32x4.extract_lane(greatest, 0), i32x4.extract_lane(greatest, 1)));
}

/** Writes `(value - base) / factor` to `out`, and says whether all divided evenly. */
export function divide(values: usize, count: usize, base: i32, factor: u32, out: usize): bool {
  pad(values, count);
  const twos = ctz(factor);
  const odd = factor >> twos;
  // Newton's method doubles the correct bits of the inverse modulo 2^32 in each step.
  let inverse = odd;
  for (let step = 0; step < 4; step++) inverse *= 2 - odd * inverse;

  const bases = i32x4.splat(base);
  const inverses = i32x4.splat(inverse);
  const limit = i32x4.splat(u32.MAX_VALUE / odd);
  const lowBits = i32x4.splat((1 << twos) - 1);
  let failed = i32x4.splat(0);
  for (let at: usize = 0; at < count << 2; at += 16) {
    const difference = i32x4.sub(v128.load(values + at), bases);
    const quotient = i32x4.mul(i32x4.shr_u(difference, twos), inverses);
    failed = v128.or(failed, v128.or(v128.and(difference, lowBits), i32x4.gt_u(quotient, limit)));
    v128.store(out + at, quotient);
  }
  return !v128.any_true(failed);
}

/** Of four values, the first two joined in the lower half, and the other two in the upper. */
function pairsOf(at: usize, bases: v128, bits: u32): v128 {
  const four = i32x4.sub(v128.load(at), bases);
  const firsts = v128.and(four, i64x2.splat(0xffffffff));
  return v128.or(firsts, i64x2.shl(i64x2.shr_u(four, 32), bits));
}

/** Packs `value - base` in `bits` bits each, lowest bit first, and clears the rest of the last word. */
export function packBits(values: usize, count: usize, base: i32, bits: u32, out: usize): void {
  const end = values + (count << 2);
  const bases = i32x4.splat(base);
  let at = values;
  let to = out;
  // Eight values fill whole bytes, so each eight are packed without regard to the others.
  if (bits <= 14) {
    for (; at + 32 <= end; at += 32, to += bits) {
      const first = pairsOf(at, bases, bits);
      const second = pairsOf(at + 16, bases, bits);
      const later = i64x2.shl(i64x2.shuffle(first, second, 1, 3), 2 * bits);
      const fours = v128.or(i64x2.shuffle(first, second, 0, 2), later);
      const low = u64(i64x2.extract_lane(fours, 0));
      const high = u64(i64x2.extract_lane(fours, 1));
      store<u64>(to, low | (high << (4 * bits)));
      store<u64>(to, high >> (64 - 4 * bits), 8);
    }
  }
  let pending: u64 = 0;
  let used: u32 = 0;
  while (at < end) {
    // Up to 56 bits go out in one store, behind up to 7 bits that are pending.
    const paired = bits <= 28 && at + 8 <= end;
    pending |= u64(u32(load<i32>(at) - base)) << used;
    if (paired) pending |= u64(u32(load<i32>(at, 4) - base)) << (used + bits);
    store<u64>(to, pending);
    at += paired ? 8 : 4;
    used += paired ? 2 * bits : bits;
    to += used >> 3;
    pending >>= used & 56;
    used &= 7;
  }
  store<u64>(to, pending);
}

/** Results: the two sums of `engine/base/checksum.ts` over `count` words. */
export function runningSums(words: usize, count: usize): void {
  let sums = i32x4.splat(0);
  let sumsOfSums = sums;
  const whole = words + ((count & ~3) << 2);
  for (let at = words; at < whole; at += 16) {
    sums = i32x4.add(sums, v128.load(at));
    sumsOfSums = i32x4.add(sumsOfSums, sums);
  }
  // A word in lane n has been counted for n later words too many.
  const weighted = i32x4.sub(i32x4.shl(sumsOfSums, 2), i32x4.mul(sums, i32x4(0, 1, 2, 3)));
  let sum = 1 + addLanes(sums);
  let sumOfSums = i32(count & ~3) + addLanes(weighted);
  for (let at = whole; at < words + (count << 2); at += 4) sumOfSums += sum += load<i32>(at);
  setResult(0, sum);
  setResult(1, sumOfSums);
}

export function sumIntegers(values: usize, count: usize): f64 {
  const whole = values + ((count & ~3) << 2);
  let sums = i64x2.splat(0);
  for (let at = values; at < whole; at += 16) {
    sums = i64x2.add(sums, i64x2.add(v128.load32x2_s(at), v128.load32x2_s(at, 8)));
  }
  let sum = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  for (let at = whole; at < values + (count << 2); at += 4) sum += load<i32>(at);
  return f64(sum);
}

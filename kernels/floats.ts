/** Columns of float64, and of other 64-bit values. */
import { result, setResult } from './results';

/** Joins two columns of words into one of 64-bit values. */
export function interleave(low: usize, high: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 16) {
    const lows = v128.load(low + at);
    const highs = v128.load(high + at);
    v128.store(out + 2 * at, i32x4.shuffle(lows, highs, 0, 4, 1, 5));
    v128.store(out + 2 * at, i32x4.shuffle(lows, highs, 2, 6, 3, 7), 16);
  }
}

export function fromFloat32(values: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4)
    store<f64>(out + 2 * at, load<f32>(values + at));
}

/** Results: the least and the greatest finite value, or infinity and minus infinity. */
export function finiteRange(values: usize, count: usize): void {
  let least = Infinity;
  let greatest = -Infinity;
  for (let at = values; at < values + (count << 3); at += 8) {
    const value = load<f64>(at);
    if (value < least && value != -Infinity) least = value;
    if (value > greatest && value != Infinity) greatest = value;
  }
  setResult(0, least);
  setResult(1, greatest);
}

/** Returns how many values are finite. Results: their least, their greatest and their mean. */
export function tallyFloats(values: usize, count: usize): i32 {
  finiteRange(values, count);
  // Summing differences keeps the digits that large map coordinates would cost.
  const base = abs(result(0)) < abs(result(1)) ? result(0) : result(1);
  let finite = 0;
  let sum = 0.0;
  for (let at = values; at < values + (count << 3); at += 8) {
    if (!isFinite(load<f64>(at))) continue;
    sum += load<f64>(at) - base;
    finite++;
  }
  setResult(2, finite > 0 ? base + sum / finite : 0);
  return finite;
}

/** Writes `value * power - base` as i32, and says whether that gives every value back. */
export function toDecimals(values: usize, count: usize, power: f64, base: f64, out: usize): bool {
  store<f64>(values + (count << 3), load<f64>(values));
  const powers = f64x2.splat(power);
  const half = f64x2.splat(0.5);
  // Adding 2^52 leaves a whole number in the low bits.
  const shift = f64x2.splat(4503599627370496);
  const bases = f64x2.splat(base);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const value = v128.load(values + at);
    const scaled = f64x2.floor(f64x2.add(f64x2.mul(value, powers), half));
    // An infinity less itself is no zero, so it fails here as a NaN does.
    const error = f64x2.sub(f64x2.div(scaled, powers), value);
    if (!i64x2.all_true(f64x2.eq(error, f64x2.splat(0)))) return false;
    const whole = f64x2.add(f64x2.sub(scaled, bases), shift);
    store<i64>(out + (at >> 1), i64x2.extract_lane(i32x4.shuffle(whole, whole, 0, 2, 0, 2), 0));
  }
  return true;
}

/** Writes the values as float32, and says whether that loses nothing. */
export function toFloat32(values: usize, count: usize, out: usize): bool {
  for (let at: usize = 0; at < count << 2; at += 4) {
    const value = load<f64>(values + 2 * at);
    if (f64(f32(value)) != value && !isNaN(value)) return false;
    store<f32>(out + at, f32(value));
  }
  return true;
}

/**
 * Writes the low and high words of each u64's distance from the least, and returns the bits that
 * the greatest distance needs. Results: the low and high word of the least.
 */
export function subtractLeast(values: usize, count: usize, low: usize, high: usize): i32 {
  let least = u64.MAX_VALUE;
  for (let at: usize = 0; at < count << 3; at += 8) least = min(least, load<u64>(values + at));
  let bits: u64 = 0;
  for (let at: usize = 0; at < count << 2; at += 4) {
    const distance = load<u64>(values + 2 * at) - least;
    bits |= distance;
    store<u32>(low + at, u32(distance));
    store<u32>(high + at, u32(distance >> 32));
  }
  setResult(0, u32(least));
  setResult(1, u32(least >> 32));
  return 64 - i32(clz(bits));
}

/** Arithmetic on columns of float64, two values at a time. A column runs from `values` to `end`. */

function multiplyAdd(values: v128, factor: f64, addend: v128): v128 {
  return f64x2.add(f64x2.mul(values, f64x2.splat(factor)), addend);
}

export function rescale(values: usize, end: usize, factor: f64, addend: f64): void {
  for (let at = values; at < end; at += 16)
    v128.store(at, multiplyAdd(v128.load(at), factor, f64x2.splat(addend)));
}

/** Rounds to whole numbers from 0 to `ceiling`. */
export function confine(values: usize, end: usize, ceiling: f64): void {
  for (let at = values; at < end; at += 16) {
    const whole = f64x2.floor(f64x2.add(v128.load(at), f64x2.splat(0.5)));
    v128.store(at, f64x2.pmin(f64x2.pmax(f64x2.splat(0), whole), f64x2.splat(ceiling)));
  }
}

export function roundTo(values: usize, end: usize, power: f64): void {
  for (let at = values; at < end; at += 16) {
    const whole = f64x2.floor(multiplyAdd(v128.load(at), power, f64x2.splat(0.5)));
    v128.store(at, f64x2.div(whole, f64x2.splat(power)));
  }
}

function movedAxis(x: v128, y: v128, z: v128, row: usize, shift: usize): v128 {
  const partial = multiplyAdd(y, load<f64>(row, 8), f64x2.mul(x, v128.load64_splat(row)));
  return f64x2.add(multiplyAdd(z, load<f64>(row, 16), partial), v128.load64_splat(shift));
}

/** `pose` is the rows of a rotation and then a translation, as twelve float64. */
export function transform(xs: usize, end: usize, ys: usize, zs: usize, pose: usize): void {
  for (; xs < end; xs += 16, ys += 16, zs += 16) {
    const x = v128.load(xs);
    const y = v128.load(ys);
    const z = v128.load(zs);
    v128.store(xs, inline.always(movedAxis(x, y, z, pose, pose + 72)));
    v128.store(ys, inline.always(movedAxis(x, y, z, pose + 24, pose + 80)));
    v128.store(zs, inline.always(movedAxis(x, y, z, pose + 48, pose + 88)));
  }
}

/**
 * Writes the byte offsets of the valid records to `kept`, and counts them. The bound also rules out
 * NaN, and overflow further on.
 */
export function listValid(
  xs: usize,
  end: usize,
  ys: usize,
  zs: usize,
  flags: usize,
  kept: usize,
): usize {
  let count: usize = 0;
  for (let at: usize = 0; xs + at < end; at += 8) {
    const size = abs(load<f64>(xs + at)) + abs(load<f64>(ys + at)) + abs(load<f64>(zs + at));
    store<usize>(kept + (count << 2), at);
    count += usize(load<f64>(flags + at) == 0) & usize(size < 1e30);
  }
  return count;
}

/** Closes up the values that `kept` lists, until they reach `end`. */
export function keep(values: usize, end: usize, kept: usize): void {
  for (let at = values; at < end; at += 8, kept += 4)
    store<f64>(at, load<f64>(values + load<usize>(kept)));
}

export function writeFloats(values: usize, end: usize, to: usize, step: usize, bytes: usize): void {
  for (let at = values; at < end; at += 8, to += step) {
    if (bytes == 8) store<f64>(to, load<f64>(at));
    else store<f32>(to, f32(load<f64>(at)));
  }
}

/** Adding 1.5 times 2^52 leaves a whole number in the low bits. */
function lowBits(at: usize): u64 {
  return reinterpret<u64>(load<f64>(at) + 6755399441055744.0);
}

/** Writes whole numbers of 1, 2 or 4 bytes. */
export function writeIntegers(
  values: usize,
  end: usize,
  to: usize,
  step: usize,
  bytes: usize,
): void {
  let at = values;
  if (bytes == 1) for (; at < end; at += 8, to += step) store<u8>(to, lowBits(at));
  if (bytes == 2) for (; at < end; at += 8, to += step) store<u16>(to, lowBits(at));
  if (bytes == 4) for (; at < end; at += 8, to += step) store<u32>(to, lowBits(at));
}

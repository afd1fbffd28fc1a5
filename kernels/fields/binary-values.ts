/** Copies one value of each binary record into its row. `swap` is for big-endian records. */

/** The value's bytes, at the top of 64 bits, so that a shift extends it with its sign or with zeros. */
function topAligned(at: usize, bytes: usize, swap: bool): u64 {
  return swap ? bswap<u64>(load<u64>(at)) : load<u64>(at) << (64 - 8 * bytes);
}

/** Widens coordinates to float64. Returns NaN if one is not finite, and otherwise 0. */
export function copyAxis(
  from: usize,
  stride: usize,
  bytes: usize,
  to: usize,
  end: usize,
  step: usize,
  swap: bool,
  isFloat: bool,
  isSigned: bool,
): f64 {
  const unused = u64(64 - 8 * bytes);
  let largest: u64 = 0;
  for (; to < end; from += stride, to += step) {
    const bits = topAligned(from, bytes, swap);
    let value: f64;
    if (isFloat) value = bytes == 4 ? reinterpret<f32>(u32(bits >> 32)) : reinterpret<f64>(bits);
    else value = isSigned ? f64(i64(bits) >> unused) : f64(bits >> unused);
    store<f64>(to, value);
    largest = max(largest, reinterpret<u64>(value) << 1);
  }
  return reinterpret<f64>(largest >> 1) * 0;
}

/** `copyAxis` for all three at once, where they are little-endian floats that lie side by side. */
export function copyPositions(
  from: usize,
  stride: usize,
  bytes: usize,
  to: usize,
  end: usize,
  step: usize,
): f64 {
  let check = f64x2.splat(0);
  for (; to < end; from += stride, to += step) {
    const xy = bytes == 4 ? f64x2.promote_low_f32x4(v128.load64_zero(from)) : v128.load(from);
    const z =
      bytes == 4 ? f64x2.promote_low_f32x4(v128.load32_zero(from, 8)) : v128.load64_zero(from, 16);
    v128.store(to, xy);
    v128.store64_lane(to, z, 0, 16);
    check = v128.or(check, v128.or(f64x2.sub(xy, xy), f64x2.sub(z, z)));
  }
  return v128.any_true(check) ? NaN : 0;
}

/** Copies `bytes` as they are, or with `swap` in reverse. It overwrites up to 7 bytes behind them. */
export function copyValues(
  from: usize,
  stride: usize,
  bytes: usize,
  to: usize,
  end: usize,
  step: usize,
  swap: bool,
): void {
  const unused = u64(64 - 8 * bytes);
  for (; to < end; from += stride, to += step)
    store<u64>(to, swap ? bswap<u64>(load<u64>(from)) >> unused : load<u64>(from));
}

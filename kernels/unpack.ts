/** From a block's packed columns to values. `docs/stored-formats.md` specifies them. */

/** The reverse of `packBits`, for 0 to 32 bits. */
export function unpackBits(packed: usize, count: usize, bits: u32, out: usize): void {
  const mask = (u64(1) << bits) - 1;
  const end = out + (count << 2);
  let bit: u32 = 0;
  if (bits <= 14) {
    for (let to = out; to < end; to += 16, bit += 4 * bits) {
      const four = load<u64>(packed + (bit >> 3)) >> (bit & 7);
      const rest = four >> (2 * bits);
      store<u32>(to, u32(four & mask));
      store<u32>(to, u32((four >> bits) & mask), 4);
      store<u32>(to, u32(rest & mask), 8);
      store<u32>(to, u32((rest >> bits) & mask), 12);
    }
    return;
  }
  for (let to = out; to < end; to += 4, bit += bits) {
    store<u32>(to, u32((load<u64>(packed + (bit >> 3)) >> (bit & 7)) & mask));
  }
}

/** Writes `(base + value * multiplier) / power` of each u32 as float64. */
export function toNumbers(
  values: usize,
  count: usize,
  base: f64,
  multiplier: f64,
  power: f64,
  out: usize,
): void {
  const bases = f64x2.splat(base);
  const multipliers = f64x2.splat(multiplier);
  const powers = f64x2.splat(power);
  for (let at: usize = 0; at < count << 2; at += 8) {
    const pair = f64x2.convert_low_i32x4_u(v128.load64_zero(values + at));
    const whole = f64x2.add(bases, f64x2.mul(pair, multipliers));
    v128.store(out + 2 * at, power == 1 ? whole : f64x2.div(whole, powers));
  }
}

/** Writes the lowest 1, 2 or 4 bytes of `base + value * multiplier`. `out` may be `values`. */
export function toIntegers(
  values: usize,
  count: usize,
  base: i32,
  multiplier: i32,
  width: usize,
  out: usize,
): void {
  const bases = i32x4.splat(base);
  const multipliers = i32x4.splat(multiplier);
  const kept =
    width == 1
      ? i8x16(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
      : width == 2
        ? i8x16(0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0)
        : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let at = values, to = out; at < values + (count << 2); at += 16, to += width << 2) {
    v128.store(to, i8x16.swizzle(i32x4.add(bases, i32x4.mul(v128.load(at), multipliers)), kept));
  }
}

/** The reverse of `subtractLeast`. */
export function addLeast(
  low: usize,
  high: usize,
  count: usize,
  leastLow: u32,
  leastHigh: u32,
  out: usize,
): void {
  const least = u64(leastLow) | (u64(leastHigh) << 32);
  for (let at: usize = 0; at < count << 2; at += 4) {
    const distance = u64(load<u32>(low + at)) | (u64(load<u32>(high + at)) << 32);
    store<u64>(out + 2 * at, least + distance);
  }
}

/** Writes `value * scale + offset` of each float64 to every third place of `out`. */
export function spreadAxis(values: usize, count: usize, scale: f64, offset: f64, out: usize): void {
  for (let at = values, to = out; at < values + (count << 3); at += 8, to += 24) {
    store<f64>(to, load<f64>(at) * scale + offset);
  }
}

/**
 * Roughly halves rows that have to wait, at about the speed of copying them. A byte that equals the
 * one a row before is left out. Rows are cut into strips of 16 bytes, and each strip becomes a
 * 16-bit mask for each row, and then the bytes that differ.
 * Only temporary data is squeezed, so this is no stored format.
 */

/** For each 8-bit mask, eight lane numbers: those of its set bits, and the way back. */
const GATHER: usize = memory.data(256 * 8, 16);
const SCATTER: usize = memory.data(256 * 8, 16);

/** A lane number that gives zero, also with 8 added. */
const NO_LANE = 0x40;

/** A one in each of eight lanes. */
const ONES: u64 = u64(0x01010101) * 0x100000001;

for (let mask: usize = 0; mask < 256; mask++) {
  let kept: usize = 0;
  for (let lane: usize = 0; lane < 8; lane++) {
    const isSet = (mask >> lane) & 1;
    store<u8>(SCATTER + 8 * mask + lane, isSet ? kept : NO_LANE);
    if (isSet) store<u8>(GATHER + 8 * mask + kept++, lane);
  }
}

/** The lanes that `table` gives for both halves of a 16-bit mask, the upper ones moved on by `shift`. */
function lanesOf(table: usize, mask: usize, shift: u64): v128 {
  const high = load<u64>(table + ((mask >> 8) << 3)) + shift * ONES;
  return i64x2.replace_lane(v128.load64_zero(table + ((mask & 255) << 3)), 1, high);
}

/** Returns the length of the result, which needs room for 5/4 of the rows. */
export function squeeze(rows: usize, count: usize, stride: usize, out: usize): usize {
  let to = out;
  // The last strip comes first, as unpacking it runs over into the next row.
  for (let strip = i32(stride - 1) & ~15; strip >= 0; strip -= 16) {
    const own = usize((1 << min(16, i32(stride) - strip)) - 1);
    const masksEnd = to + 2 * count;
    let masks = to;
    let before = i8x16.splat(0);
    to = masksEnd;
    for (let at = rows + strip; masks < masksEnd; at += stride, masks += 2) {
      const bytes = v128.load(at);
      const mask = ~usize(i8x16.bitmask(i8x16.eq(bytes, before))) & own;
      const gathered = i8x16.swizzle(v128.xor(bytes, before), lanesOf(GATHER, mask, 8));
      store<u16>(masks, u16(mask));
      v128.store64_lane(to, gathered, 0);
      v128.store64_lane(to + popcnt(mask & 255), gathered, 1);
      to += popcnt(mask);
      before = bytes;
    }
  }
  return to - out;
}

/** Writes the `count` rows that were squeezed, and may write up to 15 more bytes. */
export function unsqueeze(squeezed: usize, count: usize, stride: usize, rows: usize): void {
  let from = squeezed;
  for (let strip = i32(stride - 1) & ~15; strip >= 0; strip -= 16) {
    const masksEnd = from + 2 * count;
    let masks = from;
    let bytes = i8x16.splat(0);
    from = masksEnd;
    for (let at = rows + strip; masks < masksEnd; at += stride, masks += 2) {
      const mask = usize(load<u16>(masks));
      const lanes = lanesOf(SCATTER, mask, popcnt(mask & 255));
      bytes = v128.xor(bytes, i8x16.swizzle(v128.load(from), lanes));
      v128.store(at, bytes);
      from += popcnt(mask);
    }
  }
}

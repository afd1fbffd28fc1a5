/**
 * Roughly halves rows that have to wait, at about the speed of copying them. A byte that equals the
 * one a row before is left out. Every 16 bytes become a 16-bit mask and the bytes that differ.
 * Only temporary data is squeezed, so this is no stored format.
 */

/** For each 8-bit mask, eight lane numbers: those of its set bits, and the way back. */
const GATHER: usize = memory.data(256 * 8, 16);
const SCATTER: usize = memory.data(256 * 8, 16);

/** A lane number that gives zero, also with 8 added. */
const NO_LANE = 0x40;

/** Moves eight lane numbers to the upper half. */
const UPPER_HALF: u64 = u64(0x08080808) * 0x100000001;

for (let mask: usize = 0; mask < 256; mask++) {
  let kept: usize = 0;
  for (let lane: usize = 0; lane < 8; lane++) {
    const isSet = (mask >> lane) & 1;
    store<u8>(SCATTER + 8 * mask + lane, isSet ? kept : NO_LANE);
    if (isSet) store<u8>(GATHER + 8 * mask + kept++, lane);
  }
}

/** Far enough back that all of the 16 bytes there are known. */
function lagOf(stride: usize): usize {
  return stride < 16 ? 2 * stride : stride;
}

/** The lanes that `table` gives for both halves of a 16-bit mask. */
function lanesOf(table: usize, mask: usize): v128 {
  const high = load<u64>(table + ((mask >> 8) << 3)) + UPPER_HALF;
  return i64x2.replace_lane(v128.load64_zero(table + ((mask & 255) << 3)), 1, high);
}

/** Returns the length of the result, which needs room for 9/8 of `length`. */
export function squeeze(rows: usize, length: usize, stride: usize, out: usize): usize {
  const lag = min(lagOf(stride), length);
  memory.copy(out, rows, lag);
  let to = out + lag;
  for (let at = rows + lag; at < rows + length; at += 16) {
    const changes = v128.xor(v128.load(at), v128.load(at - lag));
    const mask = usize(i8x16.bitmask(i8x16.ne(changes, i8x16.splat(0))));
    const gathered = i8x16.swizzle(changes, lanesOf(GATHER, mask));
    store<u16>(to, u16(mask));
    store<u64>(to, i64x2.extract_lane(gathered, 0), 2);
    store<u64>(to + popcnt(mask & 255), i64x2.extract_lane(gathered, 1), 2);
    to += 2 + popcnt(mask);
  }
  return to - out;
}

/** Writes the `length` bytes that were squeezed, and may write up to 15 more. */
export function unsqueeze(squeezed: usize, length: usize, stride: usize, rows: usize): void {
  const lag = min(lagOf(stride), length);
  memory.copy(rows, squeezed, lag);
  let from = squeezed + lag;
  for (let at = rows + lag; at < rows + length; at += 16) {
    const mask = usize(load<u16>(from));
    const high = load<u64>(from + popcnt(mask & 255), 2);
    const gathered = i64x2.replace_lane(v128.load64_zero(from, 2), 1, high);
    const changes = i8x16.swizzle(gathered, lanesOf(SCATTER, mask));
    v128.store(at, v128.xor(changes, v128.load(at - lag)));
    from += 2 + popcnt(mask);
  }
}

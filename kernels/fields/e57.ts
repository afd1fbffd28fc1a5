/** The checksums of E57's pages, and its streams of bits. */

const PAGE_BYTES: usize = 1024;
const CONTENT_BYTES: usize = PAGE_BYTES - 4;
const CASTAGNOLI: u32 = 0x82f63b78;

/** Four tables of 256: the remainder of a byte that is followed by none to three zero bytes. */
const TABLES: usize = memory.data(4 * 4 * 256, 16);
for (let at: usize = 0; at < 4 * 256; at++) {
  let value = at < 256 ? u32(at) : load<u32>(TABLES + 4 * (at - 256));
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? CASTAGNOLI : 0);
  store<u32>(TABLES + 4 * at, value);
}

/**
 * The polynomial divides x^209 + x^144 + x^54 + x^39 + x^14 + 1, also with bytes in place of bits.
 * Dividing by that needs only XOR, 16 bytes at a time, and leaves a short rest for the tables.
 */
const DEGREE: usize = 209;
const DIVIDED_BYTES: usize = (CONTENT_BYTES - DEGREE) & ~15;
/** The quotient, between stretches that stay zero. */
const QUOTIENT: usize = memory.data(1280, 16) + 224;
const REST: usize = memory.data(224, 16);

function carried(at: usize): v128 {
  const first = QUOTIENT + at - DEGREE;
  const low = v128.xor(v128.xor(v128.load(first), v128.load(first, 14)), v128.load(first, 39));
  return v128.xor(v128.xor(low, v128.load(first, 54)), v128.load(first, 144));
}

/** The CRC-32C of a page's content. */
export function pageChecksum(page: usize): u32 {
  v128.store(QUOTIENT, v128.xor(v128.load(page), i32x4(-1, 0, 0, 0)));
  for (let at: usize = 16; at < CONTENT_BYTES; at += 16) {
    const to = at < DIVIDED_BYTES ? QUOTIENT + at : REST + at - DIVIDED_BYTES;
    v128.store(to, v128.xor(v128.load(page + at), inline.always(carried(at))));
  }
  let crc: u32 = 0;
  for (let at = REST; at < REST + CONTENT_BYTES - DIVIDED_BYTES; at += 4) {
    crc ^= load<u32>(at);
    crc =
      load<u32>(TABLES + 3072 + ((crc & 255) << 2)) ^
      load<u32>(TABLES + 2048 + (((crc >>> 8) & 255) << 2)) ^
      load<u32>(TABLES + 1024 + (((crc >>> 16) & 255) << 2)) ^
      load<u32>(TABLES + ((crc >>> 24) << 2));
  }
  return ~crc;
}

/** Closes up the pages' content in place. Returns how many are sound, up to the first that is not. */
export function checkPages(pages: usize, count: usize): usize {
  for (let index: usize = 0; index < count; index++) {
    const page = pages + index * PAGE_BYTES;
    if (pageChecksum(page) != bswap<u32>(load<u32>(page + CONTENT_BYTES))) return index;
    memory.copy(pages + index * CONTENT_BYTES, page, CONTENT_BYTES);
  }
  return count;
}

export function unpackFloats(values: usize, end: usize, stream: usize, bits: usize): void {
  if (bits == 64) memory.copy(values, stream, end - values);
  else
    for (let at = values; at < end; at += 16, stream += 8)
      v128.store(at, f64x2.promote_low_f32x4(v128.load64_zero(stream)));
}

/** At most 32 bits that start at `bit`. */
function bitsAt(stream: usize, bit: usize, bits: usize): f64 {
  return f64(i64((load<u64>(stream + (bit >>> 3)) >>> (bit & 7)) & ((u64(1) << bits) - 1)));
}

/** Integers of at most 32 bits, from the stream's bit `bit` on, each above `least`. */
export function unpackIntegers(
  values: usize,
  end: usize,
  stream: usize,
  bits: usize,
  bit: usize,
  least: f64,
): void {
  for (let at = values; at < end; at += 8, bit += bits)
    store<f64>(at, inline.always(bitsAt(stream, bit, bits)) + least);
}

/** Integers of more than 32 bits, each above `high * 2 ** 32 + low`. */
export function unpackLongs(
  values: usize,
  end: usize,
  stream: usize,
  bits: usize,
  bit: usize,
  high: f64,
  low: f64,
): void {
  for (let at = values; at < end; at += 8, bit += bits) {
    const upper = (bitsAt(stream, bit + 32, bits - 32) + high) * 4294967296.0;
    store<f64>(at, upper + (bitsAt(stream, bit, 32) + low));
  }
}

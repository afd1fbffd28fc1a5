/** Unsigned integers of 1 to 32 bits, end to end in 32-bit words, lowest bit first. */

export const packedWords = (count: number, bits: number): number => Math.ceil((count * bits) / 32);

export const bitsFor = (unsigned: number): number => 32 - Math.clz32(unsigned);

/** Packs `values[i] - base`, each of which must fit in `bits`. Returns the next free word. */
export function packBits(
  values: Int32Array,
  base: number,
  bits: number,
  words: Int32Array,
  start: number,
): number {
  if (bits === 0) return start;
  let at = start;
  let word = 0;
  let used = 0;
  for (let i = 0; i < values.length; i++) {
    const value = (values[i] - base) | 0;
    word |= value << used;
    used += bits;
    if (used >= 32) {
      words[at++] = word;
      used -= 32;
      // Two shifts, because a shift by 32 is no shift at all.
      word = (value >>> 1) >>> (bits - used - 1);
    }
  }
  if (used > 0) words[at++] = word;
  return at;
}

export function unpackBits(words: Int32Array, start: number, bits: number, out: Uint32Array): void {
  if (bits === 0) return void out.fill(0);
  const mask = -1 >>> (32 - bits);
  let at = start;
  let used = 0;
  for (let i = 0; i < out.length; i++) {
    let value = words[at] >>> used;
    used += bits;
    if (used >= 32) {
      at++;
      used -= 32;
      if (used > 0) value |= words[at] << (bits - used);
    }
    out[i] = value & mask;
  }
}

/** Unsigned integers of 1 to 32 bits, end to end in 32-bit words, lowest bit first. */

export const packedWords = (count: number, bits: number): number => Math.ceil((count * bits) / 32);

export const bitsFor = (unsigned: number): number => 32 - Math.clz32(unsigned);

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

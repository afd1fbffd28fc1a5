/** Spreads every input bit over all 32 output bits. */
export function mix(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b);
  return mixed ^ (mixed >>> 16);
}

/**
 * Detects damage to `words[start..end)`: Fletcher's two running sums modulo 2^32, mixed.
 * It is part of the stored formats, and no defence against deliberate change.
 */
export function checksum(words: Int32Array, start: number, end: number): number {
  let sum = 1;
  let sumOfSums = 0;
  for (let i = start; i < end; i++) {
    sum = (sum + words[i]) | 0;
    sumOfSums = (sumOfSums + sum) | 0;
  }
  return checksumOfSums(sum, sumOfSums);
}

export const checksumOfSums = (sum: number, sumOfSums: number): number => mix(mix(sum) + sumOfSums);

/** `bytes` as 32-bit words, copied only if unaligned. Up to three last bytes are left out. */
export function wordsOf(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
}

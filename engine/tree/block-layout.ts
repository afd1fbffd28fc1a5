/**
 * A block holds one node's points, column by column, in 32-bit little-endian words:
 * a header, an entry for each column, then the packed columns. See `docs/stored-formats.md`.
 */
import type { Schema } from '../formats/schema.ts';
import { Coding } from './column-encoder.ts';
import type { ColumnHeader } from './column-encoder.ts';

/** Header words: the checksum of the rest of the header and the entries, and two counts. */
export const Head = { CHECKSUM: 0, POINTS: 1, COLUMNS: 2, WORDS: 3 } as const;
export const ENTRY_WORDS = 6;

/** Columns 0 to 2 are x, y and z. The schema's attributes follow the spacing. */
export const SPACING_COLUMN = 3;
export const FIRST_ATTRIBUTE_COLUMN = 4;

/** These are packed first, so that drawing can leave the rest of a block unread. */
export const DRAWN_ATTRIBUTES: readonly string[] = [
  ...['red', 'green', 'blue', 'nx', 'ny', 'nz'],
  ...['classification', 'intensity'],
];

export interface ColumnEntry extends ColumnHeader {
  /** The column's first word, from the start of the block. */
  start: number;
  checksum: number;
}

export const headerWords = (schema: Schema): number =>
  Head.WORDS + ENTRY_WORDS * (FIRST_ATTRIBUTE_COLUMN + schema.attributes.length);

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

export function writeEntry(words: Int32Array, column: number, entry: ColumnEntry): void {
  const { coding, bits, decimals, multiplier, start, checksum } = entry;
  float[0] = entry.base;
  const base = coding === Coding.BITS64 ? [entry.base, entry.baseHigh] : floatWords;
  const values = [coding | (bits << 8) | (decimals << 16), multiplier, ...base, start, checksum];
  words.set(values, Head.WORDS + column * ENTRY_WORDS);
}

export function readEntry(words: Int32Array, column: number): ColumnEntry {
  const at = Head.WORDS + column * ENTRY_WORDS;
  const [kind, multiplier, low, high, start, checksum] = words.subarray(at, at + ENTRY_WORDS);
  const coding = kind & 255;
  floatWords.set([low, high]);
  const base = coding === Coding.BITS64 ? low >>> 0 : float[0];
  const [bits, decimals] = [(kind >> 8) & 255, (kind >> 16) & 255];
  return { coding, bits, decimals, multiplier, base, baseHigh: high >>> 0, start, checksum };
}

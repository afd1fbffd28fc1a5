/** A compressed Potree 2 node holds one attribute after another, two of them as Morton codes. */
import { viewOf } from '../../io/byte-source.ts';

/** One attribute of the metadata, as part of a row. */
export interface Group {
  readonly byteLength: number;
  readonly morton?: 'position' | 'colour';
}

const MORTON_BYTES = { position: 16, colour: 8 };

const storedBytes = ({ byteLength, morton }: Group): number =>
  morton ? MORTON_BYTES[morton] : byteLength;

export const storedStride = (groups: readonly Group[]): number =>
  groups.reduce((sum, group) => sum + storedBytes(group), 0);

/** For 12 bits of a code: the four bits of each of its three values, ten bits apart. */
const PARTED = Int32Array.from({ length: 4096 }, (_, code) => {
  let parted = 0;
  for (let bit = 0; bit < 12; bit++) {
    parted |= ((code >> bit) & 1) << (10 * (bit % 3) + Math.floor(bit / 3));
  }
  return parted;
});

/** Writes the three 16-bit values of each 48-bit code, `gap` bytes apart. */
function writeCodes(
  codes: DataView,
  codeStride: number,
  rows: DataView,
  stride: number,
  gap: number,
): void {
  for (let from = 0, to = 0; from < codes.byteLength; from += codeStride, to += stride) {
    const first = codes.getUint32(from, true);
    const second = codes.getUint32(from + 3, true);
    const low = PARTED[first & 4095] | (PARTED[(first >> 12) & 4095] << 4);
    const high = PARTED[second & 4095] | (PARTED[(second >> 12) & 4095] << 4);
    for (let value = 0; value < 3; value++) {
      const bits = ((low >> (10 * value)) & 255) | (((high >> (10 * value)) & 255) << 8);
      rows.setUint16(to + value * gap, bits, true);
    }
  }
}

/** The rows that an uncompressed node would hold. */
export function rowsOfColumns(
  columns: Uint8Array,
  groups: readonly Group[],
  stride: number,
): Uint8Array {
  const count = columns.length / storedStride(groups);
  const rows = new Uint8Array(count * stride);
  let [start, byteOffset] = [0, 0];
  for (const group of groups) {
    const column = columns.subarray(start, (start += count * storedBytes(group)));
    const field = rows.subarray(byteOffset);
    const { byteLength, morton } = group;
    if (morton === 'position') {
      // Two codes a point: the upper halves of x, y and z, and then the lower.
      writeCodes(viewOf(column), 16, viewOf(field.subarray(2)), stride, 4);
      writeCodes(viewOf(column.subarray(8)), 16, viewOf(field), stride, 4);
    } else if (morton === 'colour') {
      writeCodes(viewOf(column), 8, viewOf(field), stride, 2);
    } else {
      for (let byte = 0; byte < byteLength; byte++) {
        for (let i = 0; i < count; i++) field[i * stride + byte] = column[i * byteLength + byte];
      }
    }
    byteOffset += byteLength;
  }
  return rows;
}

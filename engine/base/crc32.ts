/** 32-bit cyclic redundancy checks, eight bytes at a time, for ZIP and PNG. */

/** Eight tables of 256: the remainder of a byte that is followed by none to seven zero bytes. */
export function crcTables(polynomial: number): Int32Array {
  const tables = new Int32Array(8 * 256);
  for (let at = 0; at < tables.length; at++) {
    let value = at < 256 ? at : tables[at - 256];
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? polynomial : 0);
    tables[at] = value;
  }
  return tables;
}

/** The signed checksum of bytes `start` to `end`. `before` is that of the bytes before them. */
export function crc32(
  tables: Int32Array,
  view: DataView,
  start: number,
  end: number,
  before = 0,
): number {
  let crc = ~before;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const low = crc ^ view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    crc =
      tables[768 + (high & 255)] ^
      tables[512 + ((high >>> 8) & 255)] ^
      tables[256 + ((high >>> 16) & 255)] ^
      tables[high >>> 24] ^
      tables[1792 + (low & 255)] ^
      tables[1536 + ((low >>> 8) & 255)] ^
      tables[1280 + ((low >>> 16) & 255)] ^
      tables[1024 + (low >>> 24)];
  }
  for (; at < end; at++) crc = (crc >>> 8) ^ tables[(crc ^ view.getUint8(at)) & 255];
  return ~crc;
}

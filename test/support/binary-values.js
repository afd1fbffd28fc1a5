const SETTERS = {
  u8: ['setUint8', 1],
  i8: ['setInt8', 1],
  u16: ['setUint16', 2],
  i16: ['setInt16', 2],
  u32: ['setUint32', 4],
  i32: ['setInt32', 4],
  u64: ['setBigUint64', 8],
  f32: ['setFloat32', 4],
  f64: ['setFloat64', 8],
};

/** The bytes of `[type, value]` pairs, end to end. */
export function binaryValues(pairs, littleEndian = true) {
  const bytes = Buffer.alloc(8 * pairs.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  for (const [type, value] of pairs) {
    const [setter, size] = SETTERS[type];
    view[setter](at, value, littleEndian);
    at += size;
  }
  return bytes.subarray(0, at);
}

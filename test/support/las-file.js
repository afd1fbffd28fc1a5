/**
 * Writes a LAS 1.4 file of point format 7, straight from the specification.
 * A point is `{ x, y, z }` with any of `intensity`, `classification`, `gpsTime`, `red`, `green`
 * and `blue`.
 */
export function lasFile(points, { scale = 0.001, offset = [0, 0, 0] } = {}) {
  const [HEADER, RECORD] = [375, 36];
  const bytes = Buffer.alloc(HEADER + RECORD * points.length);
  bytes.write('LASF');
  bytes.set([1, 4], 24);
  bytes.writeUInt16LE(HEADER, 94);
  bytes.writeUInt32LE(HEADER, 96);
  bytes[104] = 7;
  bytes.writeUInt16LE(RECORD, 105);
  bytes.writeBigUInt64LE(BigInt(points.length), 247);
  for (const axis of [0, 1, 2]) {
    bytes.writeDoubleLE(scale, 131 + 8 * axis);
    bytes.writeDoubleLE(offset[axis], 155 + 8 * axis);
  }
  points.forEach((point, index) => {
    const at = HEADER + RECORD * index;
    [point.x, point.y, point.z].forEach((value, axis) =>
      bytes.writeInt32LE(Math.round((value - offset[axis]) / scale), at + 4 * axis),
    );
    bytes.writeUInt16LE(point.intensity ?? 0, at + 12);
    bytes[at + 14] = 0x11;
    bytes[at + 16] = point.classification ?? 0;
    bytes.writeDoubleLE(point.gpsTime ?? 0, at + 22);
    [point.red, point.green, point.blue].forEach((value, channel) =>
      bytes.writeUInt16LE(value ?? 0, at + 30 + 2 * channel),
    );
  });
  return bytes;
}

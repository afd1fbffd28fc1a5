/** Writes generated points to disk as LAS, XYZ or binary PLY, in level memory. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { ORIGIN } from './sites.js';

/** `put(buffer, view, at, point)` writes one point and returns where it ends. */
function writeRecords(path, headerBytes, points, put, header) {
  const file = openSync(path, 'w');
  const buffer = Buffer.alloc(1 << 22);
  const view = new DataView(buffer.buffer, buffer.byteOffset);
  let used = headerBytes;
  for (const point of points) {
    used = put(buffer, view, used, point);
    if (used < buffer.length - 256) continue;
    writeSync(file, buffer, 0, used);
    used = 0;
  }
  writeSync(file, buffer, 0, used);
  writeSync(file, header(), 0, headerBytes, 0);
  closeSync(file);
}

/** LAS 1.2 in point format 2, or in format 3 `withTime`. */
export function writeLas(path, points, withTime = false) {
  const [HEADER, stride] = [227, withTime ? 34 : 26];
  const [min, max] = [new Float64Array(3).fill(Infinity), new Float64Array(3).fill(-Infinity)];
  let count = 0;
  const putAxis = (view, at, axis, value) => {
    view.setInt32(at + 4 * axis, Math.round(1000 * value), true);
    if (value < min[axis]) min[axis] = value;
    if (value > max[axis]) max[axis] = value;
  };
  function put(buffer, view, at, point) {
    putAxis(view, at, 0, point.x);
    putAxis(view, at, 1, point.y);
    putAxis(view, at, 2, point.z);
    view.setUint16(at + 12, point.intensity, true);
    view.setUint32(at + 14, 0b001_001 | (point.classification << 8), true);
    view.setUint16(at + 18, point.pointSourceId, true);
    if (withTime) view.setFloat64(at + 20, point.gpsTime, true);
    view.setUint16(at + stride - 6, 257 * point.red, true);
    view.setUint16(at + stride - 4, 257 * point.green, true);
    view.setUint16(at + stride - 2, 257 * point.blue, true);
    count++;
    return at + stride;
  }
  function header() {
    const bytes = Buffer.alloc(HEADER);
    bytes.write('LASF');
    bytes.set([1, 2], 24);
    bytes.writeUInt16LE(HEADER, 94);
    bytes.writeUInt32LE(HEADER, 96);
    bytes[104] = withTime ? 3 : 2;
    bytes.writeUInt16LE(stride, 105);
    bytes.writeUInt32LE(count, 107);
    bytes.writeUInt32LE(count, 111);
    ORIGIN.forEach((offset, axis) => {
      bytes.writeDoubleLE(0.001, 131 + 8 * axis);
      bytes.writeDoubleLE(offset, 155 + 8 * axis);
      bytes.writeDoubleLE(offset + max[axis], 179 + 16 * axis);
      bytes.writeDoubleLE(offset + min[axis], 187 + 16 * axis);
    });
    return bytes;
  }
  writeRecords(path, HEADER, points, put, header);
}

/** Writes a whole number of at least 0, with a point before its last `decimals` digits. */
function putNumber(buffer, start, value, decimals, separator) {
  let digits = decimals + 1;
  for (let limit = 10 ** digits; value >= limit; limit *= 10) digits++;
  const end = start + digits + Number(decimals > 0);
  buffer[end] = separator;
  for (let at = end, digit = 0, rest = value; digit < digits; digit++) {
    if (decimals > 0 && digit === decimals) buffer[--at] = 0x2e;
    const tens = Math.floor(rest / 10);
    buffer[--at] = 0x30 + rest - 10 * tens;
    rest = tens;
  }
  return end + 1;
}

export function writeXyz(path, points) {
  const [SPACE, NEWLINE] = [0x20, 0x0a];
  function put(buffer, view, start, { x, y, z, red, green, blue }) {
    let at = putNumber(buffer, start, Math.round(1000 * (ORIGIN[0] + x)), 3, SPACE);
    at = putNumber(buffer, at, Math.round(1000 * (ORIGIN[1] + y)), 3, SPACE);
    at = putNumber(buffer, at, Math.round(1000 * (ORIGIN[2] + z)), 3, SPACE);
    at = putNumber(buffer, at, red, 0, SPACE);
    at = putNumber(buffer, at, green, 0, SPACE);
    return putNumber(buffer, at, blue, 0, NEWLINE);
  }
  writeRecords(path, 0, points, put, () => Buffer.alloc(0));
}

export function writePly(path, count, points) {
  const properties = ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'];
  const lines = ['ply', 'format binary_little_endian 1.0', `element vertex ${count}`];
  lines.push(...properties.map((property) => `property ${property}`), 'end_header', '');
  const header = Buffer.from(lines.join('\n'));
  function put(buffer, view, at, { x, y, z, red, green, blue }) {
    view.setFloat32(at, x, true);
    view.setFloat32(at + 4, y, true);
    view.setFloat32(at + 8, z, true);
    view.setUint32(at + 12, red | (green << 8) | (blue << 16), true);
    return at + 15;
  }
  writeRecords(path, header.length, points, put, () => header);
}

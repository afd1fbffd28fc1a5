/**
 * Streaming writers of PTS, PTX, PLY and PCD files. Each takes a path, the number of points, and
 * an iterable of that many `{ x, y, z, intensity, red, green, blue }` with 8-bit colour. The
 * iterable may give the same object every time. Coordinates are written with three decimals.
 */
import { closeSync, openSync, writeSync } from 'node:fs';

const FLUSHED_LENGTH = 1 << 20;

function writeLines(path, lines) {
  const file = openSync(path, 'w');
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < FLUSHED_LENGTH) continue;
    writeSync(file, text);
    text = '';
  }
  writeSync(file, text);
  closeSync(file);
}

function* linesOf(header, points, lineOf) {
  yield* header;
  for (const point of points) yield lineOf(point);
}

const positionOf = ({ x, y, z }) => `${x.toFixed(3)} ${y.toFixed(3)} ${z.toFixed(3)}`;
const colourOf = ({ red = 0, green = 0, blue = 0 }) => `${red} ${green} ${blue}`;
const packedColourOf = ({ red = 0, green = 0, blue = 0 }) => (red << 16) | (green << 8) | blue;
const leicaLine = (point) => `${positionOf(point)} ${point.intensity ?? 0} ${colourOf(point)}`;

export function writePts(path, count, points) {
  writeLines(path, linesOf([count], points, leicaLine));
}

/** One block of one column, whose pose moves the points by `origin`. */
export function writePtx(path, count, points, origin = [0, 0, 0]) {
  const axes = ['1 0 0', '0 1 0', '0 0 1'];
  const place = origin.join(' ');
  const header = [1, count, place, ...axes, ...axes.map((axis) => `${axis} 0`), `${place} 1`];
  const lineOf = (point) => {
    const [x, y, z] = [point.x - origin[0], point.y - origin[1], point.z - origin[2]];
    return leicaLine({ ...point, x, y, z });
  };
  writeLines(path, linesOf(header, points, lineOf));
}

export function writeAsciiPly(path, count, points) {
  const header = [
    'ply',
    'format ascii 1.0',
    `element vertex ${count}`,
    ...['x', 'y', 'z'].map((name) => `property double ${name}`),
    'property float intensity',
    ...['red', 'green', 'blue'].map((name) => `property uchar ${name}`),
    'end_header',
  ];
  writeLines(path, linesOf(header, points, leicaLine));
}

const PCD_RECORD_BYTES = 32;

/** `encoding` is `'binary'` or `'ascii'`. */
export function writePcd(path, count, points, encoding = 'binary') {
  const header = [
    'VERSION 0.7',
    'FIELDS x y z intensity rgb',
    'SIZE 8 8 8 4 4',
    'TYPE F F F F U',
    'COUNT 1 1 1 1 1',
    `WIDTH ${count}`,
    'HEIGHT 1',
    `POINTS ${count}`,
    `DATA ${encoding}`,
  ];
  if (encoding === 'ascii') {
    const lineOf = (point) =>
      `${positionOf(point)} ${point.intensity ?? 0} ${packedColourOf(point)}`;
    writeLines(path, linesOf(header, points, lineOf));
    return;
  }
  writeLines(path, header);
  const file = openSync(path, 'a');
  const buffer = Buffer.alloc(FLUSHED_LENGTH);
  let at = 0;
  for (const point of points) {
    buffer.writeDoubleLE(Math.round(point.x * 1000) / 1000, at);
    buffer.writeDoubleLE(Math.round(point.y * 1000) / 1000, at + 8);
    buffer.writeDoubleLE(Math.round(point.z * 1000) / 1000, at + 16);
    buffer.writeFloatLE(point.intensity ?? 0, at + 24);
    buffer.writeUInt32LE(packedColourOf(point), at + 28);
    at = (at + PCD_RECORD_BYTES) % buffer.length;
    if (at === 0) writeSync(file, buffer);
  }
  writeSync(file, buffer, 0, at);
  closeSync(file);
}

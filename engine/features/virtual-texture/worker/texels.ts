/** Reading rectangles of an image, at its own size or halved, without holding all of it. */
import { halvedLength } from '../model/pyramid.ts';

export interface Texels {
  readonly width: number;
  readonly height: number;
  /** A rectangle within the image, as RGBA bytes with straight alpha, top row first. */
  read(left: number, top: number, width: number, height: number): Uint32Array;
}

/** A reduced image is read from its source in strips of this many rows. */
const STRIP_ROWS = 256;

/** Copies rows of `width` texels into a larger rectangle. */
export function paste(
  rows: Uint32Array,
  width: number,
  into: Uint32Array,
  stride: number,
  offset: number,
): void {
  for (let row = 0; row * width < rows.length; row++)
    into.set(rows.subarray(row * width, (row + 1) * width), offset + row * stride);
}

export function inMemory(all: Uint32Array, fullWidth: number): Texels {
  return {
    width: fullWidth,
    height: all.length / fullWidth,
    read(left, top, width, height) {
      const part = new Uint32Array(width * height);
      for (let row = 0; row < height; row++) {
        const start = (top + row) * fullWidth + left;
        part.set(all.subarray(start, start + width), row * width);
      }
      return part;
    },
  };
}

/** Averages each square of four texels, two channels at a time. An odd edge counts twice. */
function halve(texels: Uint32Array, width: number): Uint32Array {
  const height = texels.length / width;
  const half = new Uint32Array(halvedLength(width, 1) * halvedLength(height, 1));
  const [mask, rounding] = [0x00ff00ff, 0x00020002];
  for (let y = 0, at = 0; y < height; y += 2) {
    const upper = y * width;
    const lower = y + 1 < height ? upper + width : upper;
    for (let x = 0; x < width; x += 2) {
      const next = x + 1 < width ? x + 1 : x;
      const a = texels[upper + x] | 0;
      const b = texels[upper + next] | 0;
      const c = texels[lower + x] | 0;
      const d = texels[lower + next] | 0;
      const even = (a & mask) + (b & mask) + (c & mask) + (d & mask) + rounding;
      const odd =
        ((a >> 8) & mask) + ((b >> 8) & mask) + ((c >> 8) & mask) + ((d >> 8) & mask) + rounding;
      half[at++] = ((even >> 2) & mask) | (((odd >> 2) & mask) << 8);
    }
  }
  return half;
}

export function halved(source: Texels, times: number): Texels {
  if (times === 0) return source;
  const scale = 2 ** times;
  return {
    width: halvedLength(source.width, times),
    height: halvedLength(source.height, times),
    read(left, top, width, height) {
      const part = new Uint32Array(width * height);
      const sourceWidth = Math.min(width * scale, source.width - left * scale);
      const end = Math.min((top + height) * scale, source.height);
      for (let y = top * scale; y < end; y += STRIP_ROWS) {
        let strip = source.read(left * scale, y, sourceWidth, Math.min(STRIP_ROWS, end - y));
        for (let time = 0; time < times; time++)
          strip = halve(strip, halvedLength(sourceWidth, time));
        part.set(strip, (y / scale - top) * width);
      }
      return part;
    },
  };
}

export const loaded = (texels: Texels): Texels =>
  inMemory(texels.read(0, 0, texels.width, texels.height), texels.width);

/** Cuts a span of an endlessly repeated length into pieces that lie within the length. */
function* piecesOf(
  start: number,
  span: number,
  length: number,
): Generator<[offset: number, from: number, count: number]> {
  for (let offset = 0; offset < span;) {
    const from = (((start + offset) % length) + length) % length;
    const count = Math.min(span - offset, length - from);
    yield [offset, from, count];
    offset += count;
  }
}

/** Like `read`, but the image repeats beyond its edges. */
export function readRepeated(
  source: Texels,
  left: number,
  top: number,
  width: number,
  height: number,
): Uint32Array {
  const part = new Uint32Array(width * height);
  for (const [y, fromY, rows] of piecesOf(top, height, source.height)) {
    for (const [x, fromX, columns] of piecesOf(left, width, source.width))
      paste(source.read(fromX, fromY, columns, rows), columns, part, width, y * width + x);
  }
  return part;
}

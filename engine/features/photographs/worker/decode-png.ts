import { convertIndexedToRgb, decode } from 'fast-png';
import type { Pixels } from './decode.ts';

/** Any kind of PNG as 8-bit RGBA. */
export function decodePng(bytes: Uint8Array): Pixels {
  const png = decode(bytes);
  const { width, height, palette } = png;
  const values = palette ? convertIndexedToRgb(png) : png.data;
  const [channels, depth] = palette ? [palette[0].length, 8] : [png.channels, png.depth];
  const rowBytes = Math.ceil((width * depth) / 8);
  function valueAt(pixel: number, channel: number): number {
    if (depth >= 8) return values[pixel * channels + channel] >> (depth - 8);
    // Below eight bits, the pixels are grey, and share the bytes of their row.
    const [bit, most] = [(pixel % width) * depth, 2 ** depth - 1];
    const byte = values[Math.floor(pixel / width) * rowBytes + (bit >> 3)];
    return (255 * ((byte >> (8 - depth - (bit & 7))) & most)) / most;
  }
  const data = new Uint8Array(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let at = 0; at < 3; at++) data[4 * pixel + at] = valueAt(pixel, channels < 3 ? 0 : at);
    data[4 * pixel + 3] = channels % 2 ? 255 : valueAt(pixel, channels - 1);
  }
  return { width, height, data };
}

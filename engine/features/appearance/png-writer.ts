/** Writes a PNG a few rows at a time. A canvas could do it only up to about 16,000 pixels a side. */
import { crc32, crcTables } from '../../base/crc32.ts';
import { nextTask } from '../../base/next-task.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const TRUECOLOUR = 2;
const FILTER_BY_LEFT = 1;

const CRC_TABLES = crcTables(0xedb88320);

function chunk(type: string, content: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(content.length + 12);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, content.length);
  bytes.set(new TextEncoder().encode(type), 4);
  bytes.set(content, 8);
  view.setInt32(bytes.length - 4, crc32(CRC_TABLES, view, 4, bytes.length - 4));
  return bytes;
}

const bigEndian = (value: number): number[] =>
  [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function filtered(rgba: Uint8ClampedArray, width: number): Uint8Array<ArrayBuffer> {
  const rows = rgba.length / 4 / width;
  const bytes = new Uint8Array(rows * (1 + 3 * width));
  for (let row = 0, from = 0, to = 0; row < rows; row++) {
    bytes[to++] = FILTER_BY_LEFT;
    for (let column = 0; column < width; column++, from += 4) {
      for (let at = from; at < from + 3; at++)
        bytes[to++] = rgba[at] - (column > 0 ? rgba[at - 4] : 0);
    }
  }
  return bytes;
}

/** Few enough to filter and compress without holding up the page. */
const PIXELS_A_STEP = 1 << 17;

/** `bands` are runs of whole RGBA rows, from the top. Alpha is dropped. */
export async function writePng(
  width: number,
  height: number,
  bands: AsyncIterable<Uint8ClampedArray>,
): Promise<Blob> {
  const header = [...bigEndian(width), ...bigEndian(height), 8, TRUECOLOUR, 0, 0, 0];
  const parts: BlobPart[] = [Uint8Array.from(SIGNATURE), chunk('IHDR', header)];
  const { readable, writable } = new CompressionStream('deflate');
  const collected = readable.pipeTo(
    new WritableStream({ write: (bytes) => void parts.push(chunk('IDAT', bytes)) }),
  );
  const writer = writable.getWriter();
  const step = 4 * width * Math.ceil(PIXELS_A_STEP / width);
  for await (const band of bands) {
    for (let at = 0; at < band.length; at += step) {
      await writer.write(filtered(band.subarray(at, at + step), width));
      await nextTask();
    }
  }
  await Promise.all([writer.close(), collected]);
  return new Blob([...parts, chunk('IEND', [])], { type: 'image/png' });
}

/** Reads and adds chunks of the PNG that `renderPicture` makes, without decoding its pixels. */
import { crc32, crcTables } from '../../base/crc32.ts';
import { joinBytes } from '../../base/join-arrays.ts';
import { MM_PER_INCH } from './model/paper.ts';

/** After the signature and the header chunk. */
const FIRST_CHUNK = 33;
const POLYNOMIAL = 0xedb88320;

/** The zlib stream of the rows, each behind the byte of its filter. */
export async function compressedRowsOf(png: Blob): Promise<Uint8Array> {
  const view = new DataView(await png.arrayBuffer());
  const parts: Uint8Array[] = [];
  for (let at = FIRST_CHUNK; at < view.byteLength; at += 12 + view.getUint32(at)) {
    if (new TextDecoder().decode(new Uint8Array(view.buffer, at + 4, 4)) === 'IDAT')
      parts.push(new Uint8Array(view.buffer, at + 8, view.getUint32(at)));
  }
  return joinBytes(parts);
}

/** States the size of a pixel, so that the picture prints true to scale. */
export function withResolution(png: Blob, dotsPerInch: number): Blob {
  const chunk = new Uint8Array(21);
  const view = new DataView(chunk.buffer);
  view.setUint32(0, 9);
  chunk.set(new TextEncoder().encode('pHYs'), 4);
  for (const at of [8, 12]) view.setUint32(at, Math.round((1000 * dotsPerInch) / MM_PER_INCH));
  // The unit is the metre.
  chunk[16] = 1;
  view.setInt32(17, crc32(crcTables(POLYNOMIAL), view, 4, 17));
  return new Blob([png.slice(0, FIRST_CHUNK), chunk, png.slice(FIRST_CHUNK)], { type: png.type });
}

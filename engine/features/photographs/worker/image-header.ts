/** What the first bytes of a JPEG or a PNG say. */
import { startsWith, viewOf } from '../../../io/byte-source.ts';

export interface ImageHeader {
  readonly format: 'png' | 'jpeg';
  readonly width: number;
  readonly height: number;
  /** Where a JPEG's EXIF markers are. */
  readonly exifOffsets: readonly number[];
}

const MAX_PIXELS = 2 ** 28;
const EXIF = 0xe1;
const isFrameMarker = (marker: number): boolean =>
  marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

function parse(bytes: Uint8Array): ImageHeader | undefined {
  const view = viewOf(bytes);
  if (startsWith(bytes, '\x89PNG') && bytes.length >= 24)
    return {
      format: 'png',
      width: view.getUint32(16),
      height: view.getUint32(20),
      exifOffsets: [],
    };
  if (!startsWith(bytes, '\xff\xd8')) return undefined;
  const exifOffsets = [];
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
    const marker = bytes[at + 1];
    if (isFrameMarker(marker)) {
      const [height, width] = [view.getUint16(at + 5), view.getUint16(at + 7)];
      return { format: 'jpeg', width, height, exifOffsets };
    }
    if (marker === EXIF) exifOffsets.push(at + 1);
    at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  return undefined;
}

/** Throws the reason, in words that follow the image's name. */
export function imageHeaderOf(bytes: Uint8Array): ImageHeader {
  const header = parse(bytes);
  if (!header?.width || !header.height) throw new Error('is not a JPEG or a PNG');
  if (header.width * header.height > MAX_PIXELS)
    throw new Error(`has more than ${Math.floor(MAX_PIXELS / 1e6)} million pixels`);
  return header;
}

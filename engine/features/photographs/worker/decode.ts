/** Decodes a photograph with the browser's own decoders, or in Node with libraries. */
import { ScanError } from '../../../base/scan-error.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import { readImageBytes } from '../../../reading/worker/image-tasks.ts';
import { WHOLE_IMAGE } from '../model/image-region.ts';
import type { ImageRegion } from '../model/image-region.ts';
import { imageHeaderOf } from './image-header.ts';

export interface Pixels {
  readonly width: number;
  readonly height: number;
  /** RGBA rows from the top. Alpha is 0 where the mask is. */
  readonly data: Uint8Array;
}

export interface DecodedImage extends Pixels {
  /** The region that was asked for, widened to whole pixels. */
  readonly region: ImageRegion;
  /** 1 if the region has all the detail of the file, and less if it was reduced. */
  readonly scale: number;
}

export interface DecodeOptions {
  readonly region?: ImageRegion;
  /** Neither side is longer. Node ignores this and `region`. */
  readonly longestSide: number;
}

const JPEG_COMMENT = 0xfe;

async function decodeInBrowser(bytes: Uint8Array, options: DecodeOptions): Promise<DecodedImage> {
  const { width: columns, height: rows, exifOffsets } = imageHeaderOf(bytes);
  // A calibration is of the pixels as stored, which a browser would turn as EXIF says.
  for (const at of exifOffsets) bytes[at] = JPEG_COMMENT;
  const [x, y, across, down] = options.region ?? WHOLE_IMAGE;
  const [left, top] = [Math.floor(x * columns), Math.floor(y * rows)];
  const [wide, high] = [
    Math.ceil((x + across) * columns) - left,
    Math.ceil((y + down) * rows) - top,
  ];
  const scale = Math.min(1, options.longestSide / Math.max(wide, high));
  const [width, height] = [wide, high].map((side) => Math.max(1, Math.round(side * scale)));
  const bitmap = await createImageBitmap(new Blob([bytes as BlobPart])).catch(() => {
    throw new Error('is damaged, or too large for this browser to decode');
  });
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.imageSmoothingQuality = 'high';
  context.scale(width / wide, height / high);
  // A region that crosses a panorama's edge goes on at the other.
  for (let start = Math.floor(left / columns) * columns; start < left + wide; start += columns)
    context.drawImage(bitmap, start - left, -top);
  bitmap.close();
  const data = new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
  const region = [left / columns, top / rows, wide / columns, high / rows] as const;
  return { width, height, data, region, scale };
}

async function pixelsInNode(bytes: Uint8Array): Promise<Pixels> {
  const { format } = imageHeaderOf(bytes);
  try {
    if (format === 'png') return (await import('./decode-png.ts')).decodePng(bytes);
    const { decode } = (await import('jpeg-js')).default;
    return decode(bytes, { useTArray: true, maxResolutionInMP: 300, maxMemoryUsageInMB: 8192 });
  } catch (error) {
    throw new Error(`is damaged (${(error as Error).message})`, { cause: error });
  }
}

const decodeFile = async (bytes: Uint8Array, options: DecodeOptions): Promise<DecodedImage> =>
  typeof createImageBitmap === 'function'
    ? decodeInBrowser(bytes, options)
    : { ...(await pixelsInNode(bytes)), region: WHOLE_IMAGE, scale: 1 };

function applyMask({ width, height, data }: Pixels, mask: Pixels): void {
  for (let row = 0, at = 3; row < height; row++) {
    const first = mask.width * Math.floor((row * mask.height) / height);
    for (let column = 0; column < width; column++, at += 4)
      if (mask.data[4 * (first + Math.floor((column * mask.width) / width))] === 0) data[at] = 0;
  }
}

/** A file that cannot be decoded is an `invalid` error that names the photograph. */
export async function decodePhotograph(
  photograph: PhotographRef,
  options: DecodeOptions,
  signal: AbortSignal,
): Promise<DecodedImage> {
  const { image, mask } = await readImageBytes(photograph, signal);
  const decode = (bytes: Uint8Array, what: string): Promise<DecodedImage> =>
    decodeFile(bytes, options).catch(({ message }: Error) => {
      throw new ScanError(photograph.container.name, `${what} "${photograph.name}" ${message}`);
    });
  const decoded = await decode(image, 'the photograph');
  if (mask) applyMask(decoded, await decode(mask, 'the mask of'));
  return decoded;
}

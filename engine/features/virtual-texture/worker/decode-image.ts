/** Decodes an image file: KTX2 by its transcoder, and any other by the browser. */
import { startsWith } from '../../../io/byte-source.ts';
import { MAX_IMAGE_TEXELS } from '../model/pyramid.ts';
import type { Texels } from './texels.ts';

const KTX2_SIGNATURE = '\xabKTX 20\xbb';
const OPAQUE = 0xff000000;

/**
 * A 2D canvas multiplies colours by their alpha, which loses them where that is low, although an
 * opaque material shows them. WebGL gives them as they are. Undefined if this worker has none.
 */
function straightAlphaReader(bitmap: ImageBitmap): (Texels & { close(): void }) | undefined {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
  if (!gl) return undefined;
  const close = (): void => gl.getExtension('WEBGL_lose_context')?.loseContext();
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  if (gl.getError() !== gl.NO_ERROR) return void close();
  return {
    width: bitmap.width,
    height: bitmap.height,
    close,
    read(left, top, width, height) {
      const bytes = new Uint8Array(4 * width * height);
      gl.readPixels(left, top, width, height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
      if (gl.isContextLost()) throw new Error('the graphics device was reset while it was read');
      return new Uint32Array(bytes.buffer);
    },
  };
}

function isOpaque(texels: Uint32Array): boolean {
  let all = OPAQUE;
  for (let at = 0; at < texels.length; at++) all &= texels[at];
  return all >>> 0 === OPAQUE;
}

async function withBitmap<Result>(
  blob: Blob,
  work: (image: Texels) => Promise<Result>,
): Promise<Result> {
  const options = { colorSpaceConversion: 'none', premultiplyAlpha: 'none' } as const;
  const bitmap = await createImageBitmap(blob, options).catch(() => {
    throw new Error('it is damaged, too large, or of a format that this browser does not decode');
  });
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  let straight: { reader: ReturnType<typeof straightAlphaReader> } | undefined;
  function read(left: number, top: number, width: number, height: number): Uint32Array {
    if (straight?.reader) return straight.reader.read(left, top, width, height);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    context.globalCompositeOperation = 'copy';
    context.drawImage(bitmap, left, top, width, height, 0, 0, width, height);
    const texels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
    if (straight || isOpaque(texels)) return texels;
    straight = { reader: straightAlphaReader(bitmap) };
    return straight.reader?.read(left, top, width, height) ?? texels;
  }
  try {
    checkSize(bitmap.width, bitmap.height);
    return await work({ width: bitmap.width, height: bitmap.height, read });
  } finally {
    straight?.reader?.close();
    bitmap.close();
  }
}

function checkSize(width: number, height: number): void {
  if (Math.max(width, height) > MAX_IMAGE_TEXELS)
    throw new Error(`it has ${width} by ${height} texels, and ${MAX_IMAGE_TEXELS} is the most`);
}

/** The decoded image takes four bytes a texel until `work` ends. */
export async function withImage<Result>(
  blob: Blob,
  work: (image: Texels) => Promise<Result>,
): Promise<Result> {
  const head = new Uint8Array(await blob.slice(0, KTX2_SIGNATURE.length).arrayBuffer());
  if (!startsWith(head, KTX2_SIGNATURE)) return withBitmap(blob, work);
  const { decodeKtx2 } = await import('./ktx2.ts');
  return work(await decodeKtx2(new Uint8Array(await blob.arrayBuffer())));
}

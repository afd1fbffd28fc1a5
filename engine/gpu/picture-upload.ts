/** Copies the rasteriser's picture into a G-buffer and a texture of sums. */
import type { RasterPicture } from '../raster/raster-request.ts';
import type { Gpu, Target } from './gpu.ts';

/** A frame uploads about this many pixels, so that a large picture does not hold the page up. */
const PIXELS_A_FRAME = 1 << 20;
/** A build leaves the page a fraction of a core. */
const PIXELS_A_FRAME_BESIDE_A_BUILD = 1 << 17;

export class PictureUpload {
  sums?: WebGLTexture;
  readonly #gpu: Gpu;
  readonly #gBuffer: Target;

  constructor(gpu: Gpu, gBuffer: Target) {
    this.#gpu = gpu;
    this.#gBuffer = gBuffer;
  }

  /** Uploads some rows from `firstRow` on, and returns the row to go on from. */
  nextRows({ samples, sources, sums }: RasterPicture, firstRow: number, building: boolean): number {
    const { gl } = this.#gpu;
    const { width, height, colours } = this.#gBuffer;
    const pixels = building ? PIXELS_A_FRAME_BESIDE_A_BUILD : PIXELS_A_FRAME;
    const rows = Math.min(height - firstRow, Math.ceil(pixels / width));
    const upload = (
      texture: WebGLTexture,
      values: Uint32Array | Float32Array,
      format: GLenum,
      type: GLenum,
    ): void => {
      gl.bindTexture(gl.TEXTURE_2D, texture);
      const offset = (firstRow * values.length) / height;
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, firstRow, width, rows, format, type, values, offset);
    };
    upload(colours[0], samples, gl.RGBA_INTEGER, gl.UNSIGNED_INT);
    upload(colours[1], sources, gl.RED_INTEGER, gl.UNSIGNED_INT);
    if (sums)
      upload((this.sums ??= this.#gpu.texture('RGBA32F', width, height)), sums, gl.RGBA, gl.FLOAT);
    return firstRow + rows;
  }

  release(): void {
    this.#gpu.release(this.sums);
    this.sums = undefined;
  }
}

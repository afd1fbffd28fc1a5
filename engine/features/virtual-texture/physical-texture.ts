/** The one texture that holds tiles, as a grid of slots. It gains rows as they are needed. */
import type { Gpu, Target } from '../../gpu/gpu.ts';
import { SLOT_BYTES, SLOT_TEXELS } from './model/pyramid.ts';

export class PhysicalTexture {
  readonly gpu: Gpu;
  /** The most slots that it can have. */
  readonly capacity: number;
  readonly #columns: number;
  #target?: Target;

  constructor(gpu: Gpu, budgetBytes: number) {
    this.gpu = gpu;
    const widest = gpu.gl.getParameter(gpu.gl.MAX_TEXTURE_SIZE) / SLOT_TEXELS;
    this.#columns = Math.max(1, Math.floor(Math.min(widest, Math.sqrt(budgetBytes / SLOT_BYTES))));
    this.capacity = this.#columns ** 2;
  }

  get texture(): WebGLTexture | undefined {
    return this.#target?.colours[0];
  }

  write(slot: number, texels: Uint32Array): void {
    const { gl } = this.gpu;
    const [x, y] = [slot % this.#columns, Math.floor(slot / this.#columns)];
    if (y * SLOT_TEXELS >= (this.#target?.height ?? 0)) this.#grow(y + 1);
    const place = [x * SLOT_TEXELS, y * SLOT_TEXELS, SLOT_TEXELS, SLOT_TEXELS] as const;
    const bytes = new Uint8Array(texels.buffer);
    gl.bindTexture(gl.TEXTURE_2D, this.texture!);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, ...place, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  }

  release(): void {
    this.gpu.release(this.#target);
    this.#target = undefined;
  }

  #grow(leastRows: number): void {
    const [{ gpu }, before] = [this, this.#target];
    const { gl } = gpu;
    const rows = Math.min(this.#columns, 3 ** Math.ceil(Math.log(leastRows) / Math.log(3)));
    this.#target = gpu.target(this.#columns * SLOT_TEXELS, rows * SLOT_TEXELS, ['RGBA8']);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);
    if (!before) return;
    gpu.bind(before);
    gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 0, 0, before.width, before.height);
    gpu.release(before);
  }
}

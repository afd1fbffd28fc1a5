/** Which slot of the physical texture holds each tile of a layer's images. A page is one entry. */
import type { Gpu } from '../../gpu/gpu.ts';

/** `sampling.glsl` has the same. */
const WIDTH = 512;

export class PageTable {
  /** A slot plus one, or zero. */
  #entries = new Uint32Array(WIDTH);
  #pageCount = 0;
  readonly #changedRows = new Set<number>();
  #uploaded?: { gpu: Gpu; texture: WebGLTexture };

  get pageCount(): number {
    return this.#pageCount;
  }

  /** Adds pages, and returns the first. */
  allocate(count: number): number {
    const first = this.#pageCount;
    this.#pageCount += count;
    if (this.#pageCount > this.#entries.length) {
      const entries = new Uint32Array(WIDTH * 2 ** Math.ceil(Math.log2(this.#pageCount / WIDTH)));
      entries.set(this.#entries);
      this.#entries = entries;
      this.release();
    }
    return first;
  }

  slotOf(page: number): number | undefined {
    return this.#entries[page] ? this.#entries[page] - 1 : undefined;
  }

  set(page: number, slot: number | undefined): void {
    this.#entries[page] = slot === undefined ? 0 : slot + 1;
    this.#changedRows.add(Math.floor(page / WIDTH));
  }

  /** Binds the texture to the active unit, and brings it up to date. */
  bind(gpu: Gpu): void {
    const { gl } = gpu;
    const upload = (row: number, rows: number): void => {
      const [format, type] = [gl.RED_INTEGER, gl.UNSIGNED_INT];
      gl.texSubImage2D(
        gl.TEXTURE_2D,
        0,
        0,
        row,
        WIDTH,
        rows,
        format,
        type,
        this.#entries,
        row * WIDTH,
      );
    };
    if (this.#uploaded?.gpu === gpu) {
      gl.bindTexture(gl.TEXTURE_2D, this.#uploaded.texture);
      for (const row of this.#changedRows) upload(row, 1);
    } else {
      const rows = this.#entries.length / WIDTH;
      this.#uploaded = { gpu, texture: gpu.texture('R32UI', WIDTH, rows) };
      upload(0, rows);
    }
    this.#changedRows.clear();
  }

  release(): void {
    this.#uploaded?.gpu.release(this.#uploaded.texture);
    this.#uploaded = undefined;
  }
}

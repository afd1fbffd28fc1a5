/**
 * The pixels of an accumulated picture, kept as points for the frames in which the camera moves.
 * They are copied only from accumulation, which never draws them, so they cannot drift.
 */
import { PROGRAMS } from '../../shaders/programs.ts';
import type { Sight } from '../view/sight.ts';
import { subtract } from '../view/vectors.ts';
import { pixelsPerUnit } from '../view/viewpoint.ts';
import type { Viewpoint } from '../view/viewpoint.ts';
import { beginSplats } from './geometry-pass.ts';
import type { Gpu, Target } from './gpu.ts';

const VERTEX_BYTES = 32;
const TILE_PIXELS = 8;

export class PreservedPoints {
  readonly #gpu: Gpu;
  #storage?: { buffer: WebGLBuffer; vertexArray: WebGLVertexArrayObject; vertices: number };
  /** Where the points were seen from; absent when there are none. */
  #view?: Viewpoint;

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
  }

  get vertices(): number {
    return this.#view ? this.#storage!.vertices : 0;
  }

  capture(gBuffer: Target, view: Viewpoint): void {
    const { gl } = this.#gpu;
    const tiles = [gBuffer.width, gBuffer.height].map((pixels) => Math.ceil(pixels / TILE_PIXELS));
    const vertices = tiles[0] * tiles[1] * TILE_PIXELS ** 2;
    if (this.#storage?.vertices !== vertices) this.#allocate(vertices);

    const [u_position, u_surface] = gBuffer.colours;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.bindVertexArray(null);
    this.#gpu.use(PROGRAMS.preserve, { u_position, u_surface, u_tiles: tiles });
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, this.#storage!.buffer);
    gl.enable(gl.RASTERIZER_DISCARD);
    gl.beginTransformFeedback(gl.POINTS);
    gl.drawArrays(gl.POINTS, 0, vertices);
    gl.endTransformFeedback();
    gl.disable(gl.RASTERIZER_DISCARD);
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);
    this.#view = view;
  }

  /** Draws the first `count`, widened to make up for the rest. */
  draw(gBuffer: Target, sight: Sight, count: number): void {
    if (!this.#view || count === 0) return;
    const { gl } = this.#gpu;
    const gapPixels = Math.sqrt(this.vertices / count);
    const gap = gapPixels > 1 ? gapPixels / pixelsPerUnit(this.#view, this.#view.targetDepth) : 0;
    const u_oldEye = subtract(this.#view.eye, sight.view.eye);
    beginSplats(this.#gpu, gBuffer, sight, PROGRAMS.preserved, { u_oldEye, u_gap: gap });
    gl.bindVertexArray(this.#storage!.vertexArray);
    gl.drawArrays(gl.POINTS, 0, count);
    gl.bindVertexArray(null);
  }

  forget(): void {
    this.#view = undefined;
  }

  release(): void {
    this.#gpu.release(this.#storage?.vertexArray, this.#storage?.buffer);
    this.#storage = this.#view = undefined;
  }

  #allocate(vertices: number): void {
    const { gl } = this.#gpu;
    this.release();
    const buffer = this.#gpu.buffer(gl.ARRAY_BUFFER, vertices * VERTEX_BYTES, gl.DYNAMIC_COPY);
    const vertexArray = this.#gpu.vertexArray(() => {
      for (const location of [0, 1]) {
        gl.enableVertexAttribArray(location);
        gl.vertexAttribIPointer(location, 4, gl.UNSIGNED_INT, VERTEX_BYTES, 16 * location);
      }
    });
    this.#storage = { buffer, vertexArray, vertices };
  }
}

/** Turns a G-buffer into a picture. Nothing here makes a point be drawn again. */
import { PROGRAMS } from '../../shaders/programs.ts';
import { colouringOf } from '../scene/appearance.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { Sight } from '../view/sight.ts';
import { cameraUniforms } from './camera-uniforms.ts';
import { SLOT_BITS } from './geometry-pass.ts';
import type { Gpu, Target } from './gpu.ts';

const COLOURINGS: readonly string[] = ['rgb', 'intensity', 'classification', 'height'];

function styleRow(dataset: SceneDataset, sight: Sight): number[] {
  const { contents, focus } = dataset.derived;
  const colouring = colouringOf(dataset.facts.style, contents);
  const [{ schema, ranges }] = contents;
  const intensities = ranges[schema.attributes.findIndex(({ name }) => name === 'intensity')];
  const heights = [focus.min[2], focus.max[2]].map((z) => z - sight.view.eye[2]);
  const range = colouring === 'height' ? heights : (intensities ?? [0, 1]);
  return [
    COLOURINGS.indexOf(typeof colouring === 'string' ? colouring : colouring.attribute),
    ...range,
    0,
  ];
}

/** Differs when the same G-buffer would give another picture. */
export const shadingKey = (sight: Sight): string =>
  JSON.stringify([sight.appearance, sight.datasets.map((dataset) => styleRow(dataset, sight))]);

export class Shading {
  readonly #gpu: Gpu;
  readonly #styles: WebGLTexture;

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
    this.#styles = gpu.texture('RGBA32F', 1 << SLOT_BITS, 1);
  }

  shade(gBuffer: Target, sight: Sight, into: Target): void {
    const { gl } = this.#gpu;
    const rows = new Float32Array(4 << SLOT_BITS);
    for (const dataset of sight.datasets) {
      rows.set(styleRow(dataset, sight), 4 * (dataset.slot % (1 << SLOT_BITS)));
    }
    gl.bindTexture(gl.TEXTURE_2D, this.#styles);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 1 << SLOT_BITS, 1, gl.RGBA, gl.FLOAT, rows);

    this.#gpu.bind(into);
    this.#gpu.screenPass(PROGRAMS.shade, {
      ...cameraUniforms(sight.view),
      u_position: gBuffer.colours[0],
      u_surface: gBuffer.colours[1],
      u_depth: gBuffer.depth,
      u_styles: this.#styles,
      u_background: sight.appearance.background.map((value) => value / 255),
      u_eyeDome: sight.appearance.eyeDome,
      u_eyeDomePixels: Math.max(1, Math.round(sight.view.pixelRatio)),
    });
  }

  release(): void {
    this.#gpu.release(this.#styles);
  }
}

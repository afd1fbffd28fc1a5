/** Draws points into a G-buffer. `shaders/g-buffer.glsl` describes its targets. */
import { mat3 } from 'gl-matrix';
import * as twgl from 'twgl.js';
import { PROGRAMS } from '../../shaders/programs.ts';
import type { ProgramSource } from '../../shaders/programs.ts';
import { maxPointPixels } from '../scene/appearance.ts';
import { invert, transformPoint } from '../scene/matrices.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { Sight } from '../view/sight.ts';
import { subtract } from '../view/vectors.ts';
import type { GpuBlock } from './block-buffers.ts';
import { cameraUniforms } from './camera-uniforms.ts';
import { clipUniforms } from './clip-uniforms.ts';
import type { Gpu, Target, Uniforms } from './gpu.ts';

export const SLOT_BITS = 12;

/** Squares this many spacings wide close a surface. */
const SIZE_PER_SPACING = 1.6;
const MAX_GAP_PIXELS = 5;

export const createGBuffer = (gpu: Gpu, width: number, height: number): Target =>
  gpu.target(width, height, ['RGBA32UI', 'RGBA32UI'], true);

export function clearGBuffer(gpu: Gpu, gBuffer: Target): void {
  const { gl } = gpu;
  gpu.bind(gBuffer);
  gl.depthMask(true);
  // The position of an empty pixel is never read.
  gl.clearBufferuiv(gl.COLOR, 1, [0, 0, 0, 0]);
  gl.clearBufferfv(gl.DEPTH, 0, [1]);
}

/** Binds the G-buffer and a program that is built on `shaders/splat.glsl`. */
export function beginSplats(
  gpu: Gpu,
  gBuffer: Target,
  sight: Sight,
  source: ProgramSource,
  more: Uniforms = {},
): twgl.ProgramInfo {
  const { gl } = gpu;
  const { appearance, view } = sight;
  const largest = maxPointPixels(appearance, view.pixelRatio);
  const adaptive = appearance.pointSizing === 'adaptive';
  const clips = clipUniforms(gpu, sight);
  gpu.bind(gBuffer);
  gl.enable(gl.DEPTH_TEST);
  gl.depthFunc(gl.LESS);
  gl.depthMask(true);
  gl.disable(gl.BLEND);
  return gpu.use(source, {
    ...cameraUniforms(view),
    ...clips,
    u_pointPixels: [adaptive ? 1 : largest, largest],
    u_sizePerSpacing: SIZE_PER_SPACING * appearance.pointSize,
    u_maxGapPixels: MAX_GAP_PIXELS * view.pixelRatio,
    ...more,
  });
}

/** `number` identifies the draw in the G-buffer; `gap` widens the points of a moving frame. */
export type DrawBlock = (block: GpuBlock, dataset: SceneDataset, number: number, gap?: number) => void;

export function beginBlocks(gpu: Gpu, gBuffer: Target, sight: Sight): DrawBlock {
  const { gl } = gpu;
  const program = beginSplats(gpu, gBuffer, sight, PROGRAMS.block);
  let current: SceneDataset | undefined;
  let eye = sight.view.eye;

  return (block, dataset, number, gap = 0) => {
    if (dataset !== current) {
      const { matrix } = (current = dataset).derived;
      eye = transformPoint(invert(matrix), sight.view.eye);
      twgl.setUniforms(program, { u_sceneFromBlock: mat3.fromMat4([], matrix) });
    }
    const fromOrigin = subtract(eye, block.origin);
    twgl.setUniforms(program, {
      u_eye: fromOrigin,
      u_eyeRemainder: fromOrigin.map((value) => value - Math.fround(value)),
      u_identity: ((number << SLOT_BITS) | dataset.slot % (1 << SLOT_BITS)) >>> 0,
      u_firstVertex: block.first,
      u_gap: gap,
    });
    gl.bindVertexArray(block.vertexArray);
    gl.drawArrays(gl.POINTS, block.first, block.count);
  };
}

/** Draws points into a G-buffer. `shaders/g-buffer.glsl` describes its targets. */
import { mat3, mat4 } from 'gl-matrix';
import * as twgl from 'twgl.js';
import { PROGRAMS } from '../../shaders/programs.ts';
import type { ProgramSource } from '../../shaders/programs.ts';
import { invert, transformPoint } from '../base/matrices.ts';
import type { Matrix } from '../base/matrices.ts';
import { subtract } from '../base/vectors.ts';
import type { ViewState } from '../frame/view-state.ts';
import { maxPointPixels } from '../scene/appearance.ts';
import type { Appearance } from '../scene/appearance.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import type { GpuBlock } from './block-buffers.ts';
import { cameraUniforms } from './camera-uniforms.ts';
import { clipUniforms } from './clip-uniforms.ts';
import type { Gpu, Target, Uniforms } from './gpu.ts';

export const SLOT_BITS = 12;
/** The G-buffer keeps the number of a draw only modulo this. */
export const DRAW_NUMBERS = 256;

/** The part of the G-buffer's source that is the same for all points of a draw. */
export const sourceOfDraw = (slot: number, number: number): number =>
  ((number % DRAW_NUMBERS) << SLOT_BITS) | (slot % (1 << SLOT_BITS));

/** Points this many spacings wide close a surface. */
const SIZE_PER_SPACING = {
  soft: 1.4,
  square: 1.4,
  disc: 1.6,
  paraboloid: 1.9,
  smooth: 2.1,
} as const;

/** The depth within which the smooth picture blends: a factor on a point's size, plus pixels. */
const BLEND_DEPTH = [0.75, 2];

/** A coarse point gives way to finer ones on the same surface. */
const ADAPTIVE_SET_BACK = [1, 0];

/** `FAR` in `shaders/g-buffer.glsl`, and no other bit. */
const EMPTY_SAMPLE = new Uint32Array(Float32Array.of(1e30, 0, 0, 0).buffer);

/** What is rasterised. Soft points are squares until they are shaded. */
export function shapeOf({ smooth, pointShape }: Appearance): keyof typeof PROGRAMS.block {
  if (smooth) return 'disc';
  return pointShape === 'soft' ? 'square' : pointShape;
}

/** Lets the points of a moving frame widen, up to `pixels`. */
export const widening = ({ appearance }: ViewState, pixels: number): Uniforms => ({
  u_maxGapPixels: appearance.fillGaps ? pixels : 0,
});

export type SizeUniforms = Record<'u_pointPixels' | 'u_pointSize' | 'u_setBack', number[]>;

export function sizeUniforms({ appearance, view }: ViewState): SizeUniforms {
  const { pointSizing, pointSize, pointShape, smooth } = appearance;
  const largest = maxPointPixels(appearance, view.pixelRatio);
  const adaptive = pointSizing === 'adaptive';
  const perSpacing = SIZE_PER_SPACING[smooth ? 'smooth' : pointShape];
  const setBack = adaptive && pointShape !== 'paraboloid' ? ADAPTIVE_SET_BACK : [0, 0];
  return {
    u_pointPixels: [pointSizing === 'pixels' ? largest : 1, largest],
    u_pointSize: adaptive ? [perSpacing * pointSize, 0] : [0, pointSize],
    // Storing the far end of the blend depth keeps occlusion culling exact in both sweeps.
    u_setBack: smooth ? BLEND_DEPTH : setBack,
  };
}

export const createGBuffer = (gpu: Gpu, width: number, height: number): Target =>
  gpu.target(width, height, ['RGBA32UI', 'R32UI'], true);

/** The textures of `shaders/g-buffer.glsl`. */
export const gBufferUniforms = ({ colours }: Target): Uniforms => ({
  u_sample: colours[0],
  u_source: colours[1],
});

export function clearGBuffer(gpu: Gpu, gBuffer: Target): void {
  const { gl } = gpu;
  gpu.bind(gBuffer);
  gl.depthMask(true);
  gl.clearBufferuiv(gl.COLOR, 0, EMPTY_SAMPLE);
  gl.clearBufferuiv(gl.COLOR, 1, [0, 0, 0, 0]);
  gl.clearBufferfv(gl.DEPTH, 0, [1]);
}

/** Binds a target with the G-buffer's depth, and a program that is built on `shaders/splat.glsl`. */
export function beginSplats(
  gpu: Gpu,
  target: Target,
  viewState: ViewState,
  source: ProgramSource,
  more: Uniforms = {},
): twgl.ProgramInfo {
  const { gl } = gpu;
  const clips = clipUniforms(viewState);
  gpu.bind(target);
  gl.enable(gl.DEPTH_TEST);
  gl.depthFunc(gl.LESS);
  gl.depthMask(true);
  gl.disable(gl.BLEND);
  return gpu.use(source, {
    ...cameraUniforms(viewState.view),
    ...clips,
    ...sizeUniforms(viewState),
    u_maxGapPixels: 0,
    ...more,
  });
}

/** `number` identifies the draw in the G-buffer; `gap` widens the points of a moving frame. */
export type DrawBlock = (
  block: GpuBlock,
  dataset: SceneLayer,
  number: number,
  gap?: number,
) => void;

export function beginBlocks(
  gpu: Gpu,
  target: Target,
  viewState: ViewState,
  more: Uniforms = {},
  source: ProgramSource = PROGRAMS.block[shapeOf(viewState.appearance)],
): DrawBlock {
  const { gl } = gpu;
  const program = beginSplats(gpu, target, viewState, source, more);
  let placed: Matrix | undefined;
  let eye = viewState.view.eye;

  // The setters are called directly: a still frame on a fast GPU is thousands of draws.
  const { u_drawSource, u_gap } = program.uniformSetters;
  const { u_eye, u_eyeRemainder } = program.uniformLocations;
  let lastGap: number | undefined;
  return (block, dataset, number, gap = 0) => {
    const { matrix } = dataset.derived;
    if (matrix !== placed && !(placed && mat4.exactEquals(placed, matrix))) {
      placed = matrix;
      eye = transformPoint(invert(matrix), viewState.view.eye);
      twgl.setUniforms(program, { u_sceneFromBlock: mat3.fromMat4([], matrix) });
    }
    const [x, y, z] = subtract(eye, block.origin);
    gl.uniform3f(u_eye, x, y, z);
    gl.uniform3f(u_eyeRemainder, x - Math.fround(x), y - Math.fround(y), z - Math.fround(z));
    u_drawSource?.(sourceOfDraw(dataset.slot, number));
    if (gap !== lastGap) u_gap?.((lastGap = gap));
    gl.bindVertexArray(block.vertexArray);
    gl.drawArrays(gl.POINTS, block.first, block.count);
  };
}

/** Drivers finish compiling a program at its first draw, which an empty scene has the time for. */
export function warmUpProgram(
  gpu: Gpu,
  gBuffer: Target,
  viewState: ViewState,
  block: GpuBlock,
): void {
  beginSplats(gpu, gBuffer, viewState, PROGRAMS.block[shapeOf(viewState.appearance)]);
  gpu.gl.bindVertexArray(block.vertexArray);
  gpu.gl.drawArrays(gpu.gl.POINTS, block.first, block.count);
}

/**
 * The sums of the GPU's colour sweep. An anti-aliased picture adds each point to the pixel that it
 * falls in. A smooth one spreads it over a disc, and sums its normal and depth in a second target.
 */
import { PROGRAMS } from '../../shaders/programs.ts';
import type { Box } from '../base/box.ts';
import type { ViewState } from '../frame/view-state.ts';
import { screenRect } from '../frame/viewpoint.ts';
import { BLEND_PIXELS, DEFAULT_HARDNESS, isSeeThrough } from '../scene/appearance.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import type { GpuBlock } from './block-buffers.ts';
import { beginBlocks, gBufferUniforms } from './geometry-pass.ts';
import type { DrawBlock } from './geometry-pass.ts';
import type { Gpu, Target, TextureFormat, Uniforms } from './gpu.ts';

/** Left, bottom, right and top, in pixels. */
type Rect = [number, number, number, number];

/** A half float stops growing at 2,048 times what is added, and gets coarse well before. */
const HALF_FLOAT_POINTS = 256;

/** Without float targets there is nowhere to keep the sums, and the front points are shown. */
export const canSum = ({ gl }: Gpu): boolean => Boolean(gl.getExtension('EXT_color_buffer_float'));

export const canBlendFloats = (gpu: Gpu): boolean =>
  canSum(gpu) && Boolean(gpu.gl.getExtension('EXT_float_blend'));

/** A target's textures, for a shader that declares two whether or not both are used. */
export const twoOf = ({ colours }: Target): WebGLTexture[] => [colours[0], colours.at(-1)!];

export class WeightedSums {
  readonly smooth: boolean;
  readonly #gpu: Gpu;
  readonly #gBuffer: Target;
  /** What points are blended into. */
  readonly #batch: Target;
  /** Where float32 cannot be blended, batches of half floats are added up in these. */
  readonly #carry?: { totals: Target; spare: Target };
  /** What the batch has touched, and an estimate of the points in its fullest pixel. */
  #pending?: { rect: Rect; load: number };
  #drawBlock?: DrawBlock;

  constructor(gpu: Gpu, gBuffer: Target, smooth: boolean) {
    const { width, height } = gBuffer;
    this.#gpu = gpu;
    this.#gBuffer = gBuffer;
    this.smooth = smooth;
    const formats = (own: TextureFormat): TextureFormat[] => (smooth ? [own, own] : [own]);
    const format = canBlendFloats(gpu) ? 'RGBA32F' : 'RGBA16F';
    this.#batch = gpu.target(width, height, formats(format), smooth && gBuffer);
    if (format === 'RGBA32F') return;
    const [totals, spare] = [0, 1].map(() => gpu.target(width, height, formats('RGBA32F')));
    this.#carry = { totals, spare };
  }

  /** Everything that has been added. */
  read(): Target {
    this.#flush();
    return this.#carry?.totals ?? this.#batch;
  }

  clear(): void {
    this.#pending = undefined;
    this.#clear(this.#batch);
    if (this.#carry) this.#clear(this.#carry.totals);
  }

  /** Returns the function that adds a block, which holds until anything else is drawn. */
  begin(
    viewState: ViewState,
    flags: readonly string[],
    uniforms: Uniforms,
  ): (block: GpuBlock, dataset: SceneLayer, box: Box) => void {
    this.#drawBlock = undefined;
    return (block, dataset, box) => {
      if (!this.#carry)
        return (this.#drawBlock ??= this.#bind(viewState, flags, uniforms))(block, dataset, 1);
      const rect = this.#rectOf(viewState, box);
      // Seen edge on, a surface puts all its points along one line.
      const pixels = Math.max(
        1,
        Math.max(rect[2] - rect[0], rect[3] - rect[1]) - 2 * Math.ceil(viewState.margin) - 2,
      );
      const step = HALF_FLOAT_POINTS * pixels;
      for (let done = 0; done < block.count; done += step) {
        const count = Math.min(step, block.count - done);
        this.#makeRoom(rect, count / pixels);
        this.#drawBlock ??= this.#bind(viewState, flags, uniforms);
        this.#drawBlock({ ...block, first: block.first + done, count }, dataset, 1);
      }
    };
  }

  release(): void {
    this.#gpu.release(this.#batch, this.#carry?.totals, this.#carry?.spare);
  }

  #bind(viewState: ViewState, flags: readonly string[], uniforms: Uniforms): DrawBlock {
    const { gl } = this.#gpu;
    const { falloff, reach } = BLEND_PIXELS;
    const { hardness: u_hardness = DEFAULT_HARDNESS } = viewState.appearance;
    const seeThrough = isSeeThrough(viewState.appearance);
    const own = this.smooth
      ? { u_setBack: [0, 0], u_hardness }
      : { u_blendPixels: [falloff, reach] };
    const all = { ...uniforms, ...gBufferUniforms(this.#gBuffer), ...own };
    const program = (this.smooth ? PROGRAMS.weighted : PROGRAMS.pixelSums)(
      seeThrough ? [...flags, 'SEE_THROUGH'] : flags,
    );
    const drawBlock = beginBlocks(this.#gpu, this.#batch, viewState, all, program);
    gl.depthMask(false);
    if (seeThrough) gl.disable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE);
    return drawBlock;
  }

  #rectOf({ view, margin }: ViewState, box: Box): Rect {
    const { width, height } = view;
    const [left, top, right, bottom] = screenRect(view, box) ?? [0, 0, width, height];
    const reach = Math.ceil(margin);
    return [
      Math.floor(left) - reach,
      Math.floor(height - bottom) - reach,
      Math.ceil(right) + reach,
      Math.ceil(height - top) + reach,
    ];
  }

  #makeRoom(rect: Rect, load: number): void {
    if (this.#pending && this.#pending.load + load > HALF_FLOAT_POINTS) this.#flush();
    const before = this.#pending ?? { rect, load: 0 };
    const both = rect.map((side, index) =>
      (index < 2 ? Math.min : Math.max)(side, before.rect[index]),
    );
    this.#pending = { rect: both as Rect, load: before.load + load };
  }

  #flush(): void {
    if (!this.#carry || !this.#pending) return;
    const gpu = this.#gpu;
    const { totals, spare } = this.#carry;
    const [left, bottom, right, top] = this.#pending.rect.map((side, index) =>
      Math.max(0, Math.min(side, index % 2 ? totals.height : totals.width)),
    );
    this.#pending = this.#drawBlock = undefined;
    gpu.gl.enable(gpu.gl.SCISSOR_TEST);
    gpu.gl.scissor(left, bottom, right - left, top - bottom);
    gpu.bind(spare);
    gpu.screenPass(PROGRAMS.addSums, { u_totals: twoOf(totals), u_batch: twoOf(this.#batch) });
    this.#clear(this.#batch);
    // With the batch empty, the same pass copies the result back.
    gpu.bind(totals);
    gpu.screenPass(PROGRAMS.addSums, { u_totals: twoOf(spare), u_batch: twoOf(this.#batch) });
    gpu.gl.disable(gpu.gl.SCISSOR_TEST);
  }

  #clear(target: Target): void {
    const { gl } = this.#gpu;
    this.#gpu.bind(target);
    for (const index of target.colours.keys()) gl.clearBufferfv(gl.COLOR, index, [0, 0, 0, 0]);
  }
}

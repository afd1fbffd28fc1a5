/**
 * Draws the layers that are not scans over a copy of the points' G-buffer. The copy has true depths,
 * which the original lacks: the GPU sets points back, and the worker fills no depth texture. It also
 * leaves accumulation untouched, so a change to a layer draws no point again.
 */
import { mat3 } from 'gl-matrix';
import { PROGRAMS } from '../../shaders/programs.ts';
import type { ProgramSource } from '../../shaders/programs.ts';
import { transformPoint } from '../base/matrices.ts';
import { subtract } from '../base/vectors.ts';
import type { ViewState } from '../frame/view-state.ts';
import { pixelsPerUnit, project } from '../frame/viewpoint.ts';
import type { LayerPass } from '../scene/layer.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import { beginSplats, createGBuffer, gBufferUniforms, sourceOfDraw } from './geometry-pass.ts';
import type { Gpu, Target } from './gpu.ts';

/** Undoes what a layer may have set and the engine's passes do not set for themselves. */
function resetState(gl: WebGL2RenderingContext): void {
  gl.disable(gl.CULL_FACE);
  gl.disable(gl.SCISSOR_TEST);
  gl.disable(gl.RASTERIZER_DISCARD);
  gl.colorMask(true, true, true, true);
  gl.blendEquation(gl.FUNC_ADD);
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, false);
  gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, false);
  for (const name of [gl.UNPACK_ROW_LENGTH, gl.UNPACK_SKIP_ROWS, gl.UNPACK_SKIP_PIXELS])
    gl.pixelStorei(name, 0);
  gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
  gl.bindVertexArray(null);
  // Every WebGL2 has this many units for a fragment shader, and the engine uses no more.
  for (let unit = 0; unit < 16; unit++) gl.bindSampler(unit, null);
}

/** What the engine's own layers get beyond the public members of a pass. */
export interface PassInternals {
  readonly viewState: ViewState;
  readonly layer: SceneLayer;
  /** The same for every pass of one pane or picture. */
  readonly picture: object;
  /** False once the layers have been drawn again, or the picture has gone. */
  isCurrent(): boolean;
  /** The picture is not final until `work` ends. If that gives true, the layers are drawn again. */
  refine(work: Promise<boolean>): void;
}

type EnginePass = LayerPass & { readonly internals: PassInternals };

export const internalsOf = (pass: LayerPass): PassInternals => (pass as EnginePass).internals;

export class LayerCompositor {
  /** Goes up whenever a layer has more to show. */
  revision = 0;
  readonly #gpu: Gpu;
  readonly #points: Target;
  #target?: Target;
  /** What `#target` holds. */
  #key?: string;
  /** What the layers in `#target` still wait for. Each drawing has its own set. */
  #refinements = new Set<Promise<boolean>>();
  /** The drawings that layers have put off until the picture is shaded. */
  #seeThrough: { layer: SceneLayer; draw: (pass: LayerPass) => void; moving: boolean }[] = [];
  /** They have been drawn into `#target` too, for a pick. */
  #isSolid = false;
  readonly #wake: () => void;

  constructor(gpu: Gpu, points: Target, wake: () => void) {
    this.#wake = wake;
    this.#gpu = gpu;
    this.#points = points;
  }

  get refining(): boolean {
    return this.#refinements.size > 0;
  }

  /** The points' G-buffer has been started afresh. */
  invalidate(): void {
    this.#key = undefined;
  }

  /**
   * The G-buffer with every layer, which for scans alone is the points' own. `work` tells how far
   * they have accumulated, and is absent for a moving frame. `solid` includes see-through surfaces.
   */
  compose(viewState: ViewState, work: number | undefined, solid = false): Target {
    if (!viewState.layersKey) {
      this.release();
      return this.#points;
    }
    const gpu = this.#gpu;
    const target = (this.#target ??= createGBuffer(gpu, this.#points.width, this.#points.height));
    const key = `${work} ${viewState.layersKey} ${this.revision}`;
    if (key !== this.#key || (this.#isSolid && !solid)) this.#drawOpaque(target, viewState, work);
    this.#key = key;
    if (solid && !this.#isSolid && this.#seeThrough.length > 0) {
      this.#drawSeeThrough(viewState);
      this.#isSolid = true;
    }
    return target;
  }

  /** Blends the see-through surfaces of the latest `compose` over its shaded picture. */
  blendOver(picture: Target, viewState: ViewState): void {
    if (this.#seeThrough.length === 0) return;
    this.#drawSeeThrough(viewState, picture);
    this.#gpu.gl.disable(this.#gpu.gl.BLEND);
  }

  #drawSeeThrough(viewState: ViewState, picture?: Target): void {
    for (const { layer, draw, moving } of this.#seeThrough) {
      draw({ ...this.#passOf(layer, viewState, moving, picture), seeThrough: () => {} });
      resetState(this.#gpu.gl);
    }
  }

  #drawOpaque(target: Target, viewState: ViewState, work: number | undefined): void {
    const gpu = this.#gpu;
    const { gl } = gpu;
    this.#refinements = new Set();
    this.#seeThrough = [];
    this.#isSolid = false;
    beginSplats(gpu, target, viewState, PROGRAMS.copyPoints, gBufferUniforms(this.#points));
    gl.depthFunc(gl.ALWAYS);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    for (const layer of viewState.layers) {
      if (!layer.draw || !viewState.mayShow(layer.derived.bounds)) continue;
      gl.depthFunc(gl.LESS);
      layer.draw(this.#passOf(layer, viewState, work === undefined), gpu);
      resetState(gl);
    }
  }

  release(): void {
    this.#gpu.release(this.#target);
    this.#target = this.#key = undefined;
    this.#seeThrough = [];
    this.#refinements = new Set();
  }

  #internalsOf(layer: SceneLayer, viewState: ViewState): PassInternals {
    const refinements = this.#refinements;
    const isCurrent = (): boolean => refinements === this.#refinements;
    const refine = async (work: Promise<boolean>): Promise<void> => {
      refinements.add(work);
      // A layer reports its own failures, and then the picture is as good as it gets.
      const improved = await work.catch(() => false);
      refinements.delete(work);
      if (!isCurrent()) return;
      if (improved) this.revision++;
      this.#wake();
    };
    return { viewState, layer, picture: this, isCurrent, refine };
  }

  /** With a `picture`, the pass blends into that, and tests depths against the G-buffer's. */
  #passOf(layer: SceneLayer, viewState: ViewState, moving: boolean, picture?: Target): EnginePass {
    const gpu = this.#gpu;
    const { view } = viewState;
    const { matrix } = layer.derived;
    const { gl } = gpu;
    return {
      gl,
      moving,
      internals: this.#internalsOf(layer, viewState),
      unitsPerPixel: (position) =>
        1 / pixelsPerUnit(view, project(view, transformPoint(matrix, position))[2]),
      seeThrough: (draw) => void this.#seeThrough.push({ layer, draw, moving }),
      useProgram: (shaders, origin = [0, 0, 0]) => {
        const source = programOf(gpu, shaders, picture ? ['SEE_THROUGH'] : []);
        const { program } = beginSplats(gpu, picture ?? this.#target!, viewState, source, {
          ...(picture && gBufferUniforms(this.#target!)),
          u_sceneFromLayer: mat3.fromMat4([], matrix),
          u_originFromEye: subtract(transformPoint(matrix, origin), view.eye),
          u_drawSource: sourceOfDraw(layer.slot, 0),
        });
        if (picture) {
          gl.disable(gl.DEPTH_TEST);
          gl.enable(gl.BLEND);
          gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
        }
        return program;
      },
    };
  }
}

/** One source for each pair of texts, as `Gpu` tells programs apart by identity. */
function programOf({ layerSources }: Gpu, shaders: ProgramSource, flags: string[]): ProgramSource {
  const key = `${flags}\0${shaders.vertex}\0${shaders.fragment}`;
  if (!layerSources.has(key)) layerSources.set(key, PROGRAMS.layer(shaders, flags));
  return layerSources.get(key)!;
}

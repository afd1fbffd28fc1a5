/** Turns a G-buffer into a picture. Nothing here makes a point be drawn again. */
import { flagsIn, PROGRAMS } from '../../shaders/programs.ts';
import type { ProgramSource } from '../../shaders/programs.ts';
import type { ViewState } from '../frame/view-state.ts';
import {
  DEFAULT_HARDNESS,
  isAntiAliased,
  isSeeThrough,
  maxPointPixels,
} from '../scene/appearance.ts';
import type { Appearance } from '../scene/appearance.ts';
import { cameraUniforms } from './camera-uniforms.ts';
import { gBufferUniforms } from './geometry-pass.ts';
import type { Gpu, Target, TextureFormat, Uniforms } from './gpu.ts';
import type { Painting } from './paint-table.ts';

/** Mirror `shaders/gaps.glsl`. */
const TILE_PIXELS = 8;
const MAX_REACH_PIXELS = 16;

/** Until every point is drawn, gaps are wider than the points' spacing says. */
const PARTIAL_REACH_PIXELS = 3;
const OCCLUSION_PIXELS = 28;
/** In sizes of a point, and generous for the steps in which sizes are kept. See `reconstruct.glsl`. */
const TAP_RADIUS = 1.2;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Covers the unit disc evenly, from the middle out. Every pixel has the same, so tiles agree. */
const spiral = (taps: number): number[] =>
  Array.from({ length: taps }, (_, tap) =>
    [Math.cos, Math.sin].map((wave) => Math.sqrt((tap + 0.5) / taps) * wave(GOLDEN_ANGLE * tap)),
  ).flat();

/** As many as their shaders declare. */
const RECONSTRUCTION_TAPS = spiral(16);
const OCCLUSION_TAPS = spiral(24);

/** Every neighbour within three pixels, and ever fewer beyond. The shader turns each four ways. */
const FILL_ARMS =
  '1,0 1,1 2,0 2,1 1,2 2,2 3,0 3,1 1,3 3,2 2,3 3,3 5,0 5,2 2,5 5,5 8,0 9,4 4,9 9,9 15,0'
    .split(' ')
    .flatMap((arm) => {
      const [x, y] = arm.split(',').map(Number);
      return [x, y, Math.round((8 * Math.atan2(y, x)) / Math.PI), Math.hypot(x, y)];
    });

/** What to shade. */
export interface ShadingInput {
  readonly gBuffer: Target;
  /** Those of the smooth or the anti-aliased picture, once there are enough. */
  readonly sums?: readonly WebGLTexture[];
  /** Moving frames and drafts are rough: they get one pass, and no gaps filled. */
  readonly content: 'rough' | 'partial' | 'complete';
  /** Whether the depth texture goes with the rest, which it does not after the worker has drawn. */
  readonly hasDepth: boolean;
  readonly painting: Painting;
  /** The uniforms that hold `painting`. */
  readonly paints: Uniforms;
  readonly transparent?: boolean;
}

/** Differs when the same points would give another picture. */
export const shadingKey = (viewState: ViewState, painting: Painting): string =>
  JSON.stringify(viewState.appearance) + painting.key + viewState.layersKey;

/** How far away a point can lie and still change a pixel. */
export function influencePixels(appearance: Appearance, pixelRatio: number): number {
  const size = maxPointPixels(appearance, pixelRatio);
  const light = Math.max(size + 2 * pixelRatio, OCCLUSION_PIXELS * pixelRatio);
  return Math.ceil(size / 2 + MAX_REACH_PIXELS + TAP_RADIUS * size + light) + 2;
}

function lightUniforms({ appearance, view }: ViewState): Uniforms {
  const [azimuth, elevation] = [appearance.sunAzimuth, appearance.sunElevation].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  const level = Math.cos(elevation);
  return {
    u_pixelRatio: Math.max(1, view.pixelRatio),
    u_eyeDome: appearance.eyeDome,
    u_occlusion: appearance.ambientOcclusion,
    u_occlusionPixels: OCCLUSION_PIXELS * Math.max(1, view.pixelRatio),
    u_sun: appearance.sun,
    u_towardsSun: [level * Math.sin(azimuth), level * Math.cos(azimuth), Math.sin(elevation)],
  };
}

export class Shading {
  readonly #gpu: Gpu;
  /** Made when a picture first needs more than one pass. */
  readonly #scratch = new Map<string, Target>();

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
  }

  /**
   * `into` must share the G-buffer's depth. Returns the resolved surface of a still picture, which
   * stays as it is until the next still one is shaded.
   */
  shade(input: ShadingInput, viewState: ViewState, into: Target): Target | undefined {
    const gpu = this.#gpu;
    const { gBuffer, sums, content, painting, paints } = input;
    const { appearance, view } = viewState;
    const background = input.transparent
      ? [0, 0, 0, 0]
      : [...appearance.background.map((value) => value / 255), 1];
    const common = {
      u_background: background,
      ...cameraUniforms(view),
      ...lightUniforms(viewState),
      ...paints,
      ...gBufferUniforms(gBuffer),
    };
    const pass = (target: Target, program: ProgramSource, more: Uniforms): WebGLTexture => {
      gpu.bind(target);
      gpu.screenPass(program, { ...common, ...more });
      return target.colours[0];
    };

    const [SUN, OCCLUSION] = [appearance.sun > 0, appearance.ambientOcclusion > 0];
    const NORMALS = SUN || OCCLUSION || painting.flags.includes('PAINTED_NORMALS');
    const rough = content === 'rough';
    if (rough && !NORMALS) {
      this.#drop('rough');
      gpu.bind(into);
      gpu.gl.clearBufferfv(gpu.gl.COLOR, 0, background);
      gpu.screenPass(PROGRAMS.shade(painting.flags), common, input.hasDepth ? 'drawn' : 'all');
      return undefined;
    }

    const FILL = appearance.fillGaps && !rough;
    const RECONSTRUCT = isAntiAliased(appearance) && !rough;
    const [SMOOTH_SUMS, PIXEL_SUMS] = [appearance.smooth, !appearance.smooth].map(
      (own) => own && Boolean(sums),
    );
    const u_sums = sums && [sums[0], sums.at(-1)];
    const { hardness = DEFAULT_HARDNESS, opacity = 1 } = appearance;
    const HARDNESS = RECONSTRUCT && hardness !== DEFAULT_HARDNESS;
    const SEE_THROUGH = SMOOTH_SUMS && isSeeThrough(appearance);
    const resolving: Uniforms = {
      u_hardness: hardness,
      u_opacity: opacity,
      ...(u_sums && { u_sums }),
      u_arms: FILL_ARMS,
      u_leastReach: content === 'complete' ? 1 : PARTIAL_REACH_PIXELS,
      u_taps: RECONSTRUCTION_TAPS,
    };
    if (FILL) {
      const tiles = (name: string): Target =>
        this.#target(name, gBuffer, ['RGBA32UI'], TILE_PIXELS);
      const u_tiles = pass(tiles('tiles'), PROGRAMS.gapTiles([]), resolving);
      resolving.u_tiles = pass(tiles('spread'), PROGRAMS.gapTiles(['SPREAD']), { u_tiles });
    }
    const resolved = this.#target(
      rough ? 'rough' : 'still',
      gBuffer,
      NORMALS ? ['RG32UI', 'R32UI'] : ['RG32UI'],
    );
    const flags = flagsIn({
      FILL,
      NORMALS,
      RECONSTRUCT,
      HARDNESS,
      SEE_THROUGH,
      SMOOTH_SUMS,
      PIXEL_SUMS,
    });
    pass(resolved, PROGRAMS.resolve([...painting.flags, ...flags]), resolving);
    pass(into, PROGRAMS.light(flagsIn({ NORMALS, SUN, OCCLUSION, PIXEL_SUMS })), {
      ...(PIXEL_SUMS && { u_sums: sums }),
      u_resolved: resolved.colours[0],
      u_normals: resolved.colours.at(-1),
      u_taps: OCCLUSION_TAPS,
    });
    return rough ? undefined : resolved;
  }

  release(): void {
    this.#gpu.release(...this.#scratch.values());
  }

  #drop(name: string): void {
    this.#gpu.release(this.#scratch.get(name));
    this.#scratch.delete(name);
  }

  #target(name: string, { width, height }: Target, formats: TextureFormat[], step = 1): Target {
    if (this.#scratch.get(name)?.colours.length !== formats.length) {
      this.#drop(name);
      this.#scratch.set(
        name,
        this.#gpu.target(Math.ceil(width / step), Math.ceil(height / step), formats),
      );
    }
    return this.#scratch.get(name)!;
  }
}

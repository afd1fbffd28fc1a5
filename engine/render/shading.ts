/** Turns a G-buffer into a picture. Nothing here makes a point be drawn again. */
import { PROGRAMS } from '../../shaders/programs.ts';
import { maxPointPixels } from '../scene/appearance.ts';
import type { Appearance } from '../scene/appearance.ts';
import type { Sight } from '../view/sight.ts';
import { cameraUniforms } from './camera-uniforms.ts';
import type { Gpu, Target, Uniforms } from './gpu.ts';
import type { Painting } from './paint-table.ts';

/** Mirror `shaders/gaps.glsl`. */
const TILE_PIXELS = 8;
const MAX_REACH_PIXELS = 16;

/** Until every point is drawn, gaps are wider than the points' spacing says. */
const LEAST_REACH_PIXELS = { partial: 3, complete: 1 } as const;
const OCCLUSION_PIXELS = 28;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Covers the unit disc evenly, from the middle out. Every pixel has the same, so tiles agree. */
const spiral = (taps: number): number[] =>
  Array.from({ length: taps }, (_, tap) =>
    [Math.cos, Math.sin].map((wave) => Math.sqrt((tap + 0.5) / taps) * wave(GOLDEN_ANGLE * tap)),
  ).flat();

/** As many as their shaders declare. */
const SOFTENING_TAPS = spiral(14);
const OCCLUSION_TAPS = spiral(24);

/** What to shade. */
export interface Layers {
  readonly gBuffer: Target;
  /** Those of the smooth picture, once there are enough. */
  readonly sums?: Target;
  /** Moving frames and drafts are rough: they get one pass, and no gaps filled. */
  readonly content: 'rough' | 'partial' | 'complete';
  readonly painting: Painting;
  /** The uniforms that hold `painting`. */
  readonly paints: Uniforms;
}

/** Differs when the same points would give another picture. */
export const shadingKey = (sight: Sight, painting: Painting): string =>
  JSON.stringify(sight.appearance) + painting.key;

/** How far away a point can lie and still change a pixel. */
export function influencePixels(appearance: Appearance, pixelRatio: number): number {
  const size = maxPointPixels(appearance, pixelRatio);
  const light = Math.max(size + 2 * pixelRatio, OCCLUSION_PIXELS * pixelRatio);
  return Math.ceil(size / 2 + MAX_REACH_PIXELS + size + light) + 1;
}

function lightUniforms({ appearance, view }: Sight): Uniforms {
  const [azimuth, elevation] = [appearance.sunAzimuth, appearance.sunElevation].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  const level = Math.cos(elevation);
  return {
    u_background: appearance.background.map((value) => value / 255),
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
  #scratch?: { tiles: Target; spread: Target; resolved: Target };
  #softened?: Target;

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
  }

  shade({ gBuffer, sums, content, painting, paints }: Layers, sight: Sight, into: Target): void {
    const gpu = this.#gpu;
    const { fillGaps, pointShape, sun, ambientOcclusion } = sight.appearance;
    const wide = maxPointPixels(sight.appearance, sight.view.pixelRatio) > 2;
    const soften = pointShape === 'soft' && wide && content !== 'rough' && !sums;
    const fill = fillGaps && content !== 'rough';
    const normals = sun > 0 || ambientOcclusion > 0 || painting.showsNormals;
    const [u_position, u_surface] = gBuffer.colours;
    const common = {
      ...cameraUniforms(sight.view),
      ...lightUniforms(sight),
      ...paints,
      u_position,
      u_surface,
    };
    const pass = (
      target: Target,
      program: (typeof PROGRAMS)['shade'],
      more: Uniforms = {},
    ): void => {
      gpu.bind(target);
      gpu.screenPass(program, { ...common, ...more });
    };
    if (!fill && !soften && !normals && !sums) return pass(into, PROGRAMS.shade);

    const { tiles, spread, resolved } = (this.#scratch ??= this.#createScratch(gBuffer));
    const u_leastReach = fill ? LEAST_REACH_PIXELS[content] : 0;
    if (fill) {
      pass(tiles, PROGRAMS.gapTiles, { u_leastReach });
      pass(spread, PROGRAMS.spreadGapTiles, { u_tiles: tiles.colours[0] });
    }
    pass(resolved, PROGRAMS.resolve, {
      u_fill: fill,
      u_leastReach,
      u_tiles: spread.colours[0],
      u_blended: Boolean(sums),
      // Even a sampler that is not read needs a texture of its type.
      u_sums: sums?.colours ?? [paints.u_palettes, paints.u_palettes],
    });
    let [u_resolved] = resolved.colours;
    if (soften) {
      this.#softened ??= gpu.target(gBuffer.width, gBuffer.height, ['RGBA32UI']);
      pass(this.#softened, PROGRAMS.soften, { u_resolved, u_taps: SOFTENING_TAPS });
      [u_resolved] = this.#softened.colours;
    }
    pass(into, normals ? PROGRAMS.lightWithNormals : PROGRAMS.light, {
      u_resolved,
      u_taps: OCCLUSION_TAPS,
    });
  }

  release(): void {
    this.#gpu.release(this.#softened, ...Object.values(this.#scratch ?? {}));
  }

  #createScratch({ width, height }: Target): { tiles: Target; spread: Target; resolved: Target } {
    const [columns, rows] = [width, height].map((pixels) => Math.ceil(pixels / TILE_PIXELS));
    return {
      tiles: this.#gpu.target(columns, rows, ['RG32UI']),
      spread: this.#gpu.target(columns, rows, ['RG32UI']),
      resolved: this.#gpu.target(width, height, ['RGBA32UI']),
    };
  }
}

/** Which files make up each program. Shared chunks come before the file with `main`. */
import addSumsFrag from './add-sums.frag.glsl?raw';
import blendFrag from './blend.frag.glsl?raw';
import blockVert from './block.vert.glsl?raw';
import camera from './camera.glsl?raw';
import clip from './clip.glsl?raw';
import copyPointsFrag from './copy-points.frag.glsl?raw';
import depthTilesFrag from './depth-tiles.frag.glsl?raw';
import disc from './disc.glsl?raw';
import eyeDome from './eye-dome.glsl?raw';
import fill from './fill.glsl?raw';
import gBuffer from './g-buffer.glsl?raw';
import gapTilesFrag from './gap-tiles.frag.glsl?raw';
import gaps from './gaps.glsl?raw';
import geometryFrag from './geometry.frag.glsl?raw';
import layerFrag from './layer.frag.glsl?raw';
import layerVert from './layer.vert.glsl?raw';
import lightFrag from './light.frag.glsl?raw';
import paint from './paint.glsl?raw';
import pixelSumsFrag from './pixel-sums.frag.glsl?raw';
import prelude from './prelude.glsl?raw';
import preservedVert from './preserved.vert.glsl?raw';
import reconstruct from './reconstruct.glsl?raw';
import resolveFrag from './resolve.frag.glsl?raw';
import resolved from './resolved.glsl?raw';
import screenVert from './screen.vert.glsl?raw';
import shadeFrag from './shade.frag.glsl?raw';
import splat from './splat.glsl?raw';
import sun from './sun.glsl?raw';
import weightedFrag from './weighted.frag.glsl?raw';

export interface ProgramSource {
  readonly vertex: string;
  readonly fragment: string;
}

const join = (...chunks: string[]): string => [prelude, ...chunks].join('\n');

const define = (...names: string[]): string => names.map((name) => `#define ${name}`).join('\n');

const points = (flags: string, ...main: string[]): ProgramSource => ({
  vertex: join(flags, camera, gBuffer, clip, splat, ...main),
  fragment: join(flags, camera, gBuffer, ...(flags ? [disc] : []), geometryFrag),
});

export const screen = (...chunks: string[]): ProgramSource => ({
  vertex: join(screenVert),
  fragment: join(...chunks),
});

export const flagsIn = (wanted: Record<string, boolean>): string[] =>
  Object.keys(wanted).filter((name) => wanted[name]);

/** A program for each set of flags, made when first asked for. */
function variants(
  make: (flags: string) => ProgramSource,
): (flags: readonly string[]) => ProgramSource {
  const made = new Map<string, ProgramSource>();
  return (names) => {
    const flags = define(...names);
    if (!made.has(flags)) made.set(flags, make(flags));
    return made.get(flags)!;
  };
}

export const PROGRAMS = {
  block: {
    square: points('', blockVert),
    disc: points(define('ROUND'), blockVert),
    paraboloid: points(define('ROUND', 'PARABOLOID'), blockVert),
  },
  preserved: points('', resolved, preservedVert),
  pixelSums: variants((flags) => ({
    vertex: join(flags, define('PIXEL_SUMS'), camera, gBuffer, clip, paint, splat, blockVert),
    fragment: join(pixelSumsFrag),
  })),
  weighted: variants((flags) => ({
    vertex: join(flags, define('ROUND', 'BLENDED'), camera, gBuffer, clip, paint, splat, blockVert),
    fragment: join(flags, camera, gBuffer, disc, weightedFrag),
  })),
  shade: variants((flags) => screen(flags, camera, gBuffer, paint, eyeDome, shadeFrag)),
  gapTiles: variants((flags) => screen(flags, camera, gBuffer, gaps, gapTilesFrag)),
  resolve: variants((flags) =>
    screen(flags, camera, gBuffer, paint, gaps, fill, resolved, reconstruct, resolveFrag),
  ),
  light: variants((flags) => screen(flags, camera, gBuffer, resolved, eyeDome, sun, lightFrag)),
  copyPoints: screen(camera, gBuffer, copyPointsFrag),
  /** `#line` makes the driver's messages count the lines of the layer's own text. */
  layer: ({ vertex, fragment }: ProgramSource, flags: string[] = []): ProgramSource => ({
    vertex: join(camera, layerVert, '#line 1', vertex),
    fragment: join(define(...flags), camera, gBuffer, clip, layerFrag, '#line 1', fragment),
  }),
  addSums: screen(addSumsFrag),
  blend: variants((flags) => screen(flags, blendFrag)),
  depthTiles: screen(depthTilesFrag),
};

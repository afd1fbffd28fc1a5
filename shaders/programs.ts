/** Which files make up each program. Shared chunks come before the file with `main`. */
import blendFrag from './blend.frag.glsl?raw';
import blockVert from './block.vert.glsl?raw';
import camera from './camera.glsl?raw';
import clip from './clip.glsl?raw';
import depthTilesFrag from './depth-tiles.frag.glsl?raw';
import gBuffer from './g-buffer.glsl?raw';
import geometryFrag from './geometry.frag.glsl?raw';
import nothingFrag from './nothing.frag.glsl?raw';
import prelude from './prelude.glsl?raw';
import preserveVert from './preserve.vert.glsl?raw';
import preservedVert from './preserved.vert.glsl?raw';
import screenVert from './screen.vert.glsl?raw';
import shadeFrag from './shade.frag.glsl?raw';
import splat from './splat.glsl?raw';

export interface ProgramSource {
  readonly vertex: string;
  readonly fragment: string;
  /** Outputs to capture, interleaved, by transform feedback. */
  readonly captured?: readonly string[];
}

const join = (...chunks: string[]): string => [prelude, ...chunks].join('\n');

const points = (main: string): ProgramSource => ({
  vertex: join(camera, gBuffer, clip, splat, main),
  fragment: join(geometryFrag),
});

const screen = (...chunks: string[]): ProgramSource => ({
  vertex: join(screenVert),
  fragment: join(...chunks),
});

export const PROGRAMS = {
  block: points(blockVert),
  preserved: points(preservedVert),
  preserve: {
    vertex: join(preserveVert),
    fragment: join(nothingFrag),
    captured: ['o_position', 'o_surface'],
  },
  shade: screen(camera, gBuffer, shadeFrag),
  blend: screen(blendFrag),
  depthTiles: screen(depthTilesFrag),
} satisfies Record<string, ProgramSource>;

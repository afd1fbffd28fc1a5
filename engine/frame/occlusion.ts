import type { Box } from '../base/box.ts';
import { BLEND_PIXELS, isAntiAliased } from '../scene/appearance.ts';
import type { ViewState } from './view-state.ts';
import { depthCode, nearestDepth, screenRect } from './viewpoint.ts';

/** The side of a tile in pixels. Mirrors `shaders/depth-tiles.frag.glsl`. */
export const TILE_PIXELS = 8;

/** Allows for the GPU's rounding of a depth code. */
const CODE_SLACK = 2e-6;

/** The farthest depth code in each tile of the picture, bottom row first; 1 where it has a hole. */
export interface DepthTiles {
  readonly columns: number;
  readonly rows: number;
  readonly farthest: Float32Array;
}

const tileAt = (pixel: number, count: number): number =>
  Math.min(count - 1, Math.max(0, Math.floor(pixel / TILE_PIXELS)));

/**
 * Whether every pixel that a point of `box` could touch already shows something nearer.
 * Depths only ever decrease while the camera is still, so an old copy of them errs on the safe side.
 */
export function isHidden(tiles: DepthTiles, viewState: ViewState, box: Box): boolean {
  const { view, margin, appearance } = viewState;
  const rect = screenRect(view, box) ?? [0, 0, view.width, view.height];
  // A point a little behind the front still adds to an anti-aliased pixel.
  const reach = isAntiAliased(appearance) ? BLEND_PIXELS.reach / view.focal : 0;
  const own = nearestDepth(view, box);
  const limit = view.orthographic ? own - reach : own / Math.exp(reach);
  const nearest = depthCode(view, Math.max(limit, view.near)) - CODE_SLACK;
  const left = tileAt(rect[0] - margin, tiles.columns);
  const right = tileAt(rect[2] + margin, tiles.columns);
  const bottom = tileAt(view.height - rect[3] - margin, tiles.rows);
  const top = tileAt(view.height - rect[1] + margin, tiles.rows);
  for (let row = bottom; row <= top; row++) {
    for (let column = left; column <= right; column++) {
      if (tiles.farthest[row * tiles.columns + column] >= nearest) return false;
    }
  }
  return true;
}

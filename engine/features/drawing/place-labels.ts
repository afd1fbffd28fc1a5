/** Chooses the labels of a picture: those that come first, and cover no other. */
import type { Vec3 } from '../../base/box.ts';
import { transformPoint } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { project } from '../../frame/viewpoint.ts';
import type { Viewpoint } from '../../frame/viewpoint.ts';
import type { PathShapes } from './model/paths.ts';

export interface PlacedLabel {
  readonly path: number;
  /** In the layer's coordinates. */
  readonly anchor: Vec3;
  /** Its middle, in pixels from the picture's top left. */
  readonly middle: readonly [number, number];
}

/** In CSS pixels. Labels claim whole squares of this size. */
const CELL_PIXELS = 10;
/** Labels this far outside count too, so that the tiles of a large picture choose alike. */
const MARGIN_PIXELS = 200;
/** A label stands this far above its anchor. */
const RISE_PIXELS = 12;
export const MAX_LABELS = 400;

/** Halfway along the path's vertices. */
function anchorOf({ positions, starts }: PathShapes, path: number): Vec3 {
  const middle = (starts[path] + starts[path + 1] - 1) / 2;
  const [a, b] = [3 * Math.floor(middle), 3 * Math.ceil(middle)];
  const along = (axis: number): number => (positions[a + axis] + positions[b + axis]) / 2;
  return [along(0), along(1), along(2)];
}

/** `widthOf` gives a path's label's width in the picture's pixels. */
export function placeLabels(
  view: Viewpoint,
  matrix: Matrix,
  shapes: PathShapes,
  paths: readonly number[],
  widthOf: (path: number) => number,
): PlacedLabel[] {
  const [cell, margin] = [CELL_PIXELS * view.pixelRatio, MARGIN_PIXELS * view.pixelRatio];
  const taken = new Set<number>();
  const keyOf = (x: number, y: number): number =>
    Math.floor((y - view.centre[1]) / cell) * 2 ** 20 + Math.floor((x - view.centre[0]) / cell);
  const placed: PlacedLabel[] = [];
  for (const path of paths) {
    const anchor = anchorOf(shapes, path);
    const [x, foot, depth] = project(view, transformPoint(matrix, anchor));
    const y = foot - RISE_PIXELS * view.pixelRatio;
    const outside = Math.max(-x, x - view.width, -y, y - view.height);
    if (depth <= view.near || outside > margin || taken.has(keyOf(x, y))) continue;
    const half = widthOf(path) / 2;
    const keys: number[] = [];
    for (const row of [y - 0.8 * cell, y, y + 0.8 * cell])
      for (let key = keyOf(x - half, row); key <= keyOf(x + half, row); key++) keys.push(key);
    if (keys.some((key) => taken.has(key))) continue;
    for (const key of keys) taken.add(key);
    const isSeen = x > -half && x < view.width + half && y > -cell && y < view.height + cell;
    if (isSeen && placed.push({ path, anchor, middle: [x, y] }) === MAX_LABELS) break;
  }
  return placed;
}

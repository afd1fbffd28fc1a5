/** The little geometry that handles need. */
import { vec3 } from 'gl-matrix';
import type { PaneView, Vec3, Viewer } from '../../../engine/index.ts';

export const UP: Vec3 = [0, 0, 1];

/** A line of sight flatter than this meets level ground too far away to be of use. */
const GRAZING = 0.1;

export const moved = (point: Vec3, direction: Vec3, length = 1): Vec3 =>
  vec3.scaleAndAdd([0, 0, 0], point, direction, length) as Vec3;

export const between = (from: Vec3, to: Vec3): Vec3 => moved(to, from, -1);

export const replaced = <T extends readonly unknown[]>(
  list: T,
  index: number,
  item: T[number],
): T => list.with(index, item) as unknown as T;

/** The place under a pixel that is as far away as `anchor`. */
export function atDepthOf(pane: PaneView, x: number, y: number, anchor: Vec3): Vec3 {
  const { origin, direction } = pane.ray(x, y);
  return moved(origin, direction, vec3.dot(between(origin, anchor), direction));
}

/** Where a pixel's line of sight meets the level of `anchor`; seen from the side, passes it. */
export function onLevelOf(pane: PaneView, x: number, y: number, anchor: Vec3): Vec3 {
  const { origin, direction } = pane.ray(x, y);
  const level = (anchor[2] - origin[2]) / direction[2];
  const meets =
    Math.abs(direction[2]) > GRAZING && (level > 0 || pane.camera.projection === 'orthographic');
  const [east, north] = meets ? moved(origin, direction, level) : atDepthOf(pane, x, y, anchor);
  return [east, north, anchor[2]];
}

/** The place on the line through `anchor` along the unit `axis` that is nearest to a pixel. */
export function onAxisOf(pane: PaneView, x: number, y: number, anchor: Vec3, axis: Vec3): Vec3 {
  const { origin, direction } = pane.ray(x, y);
  const toOrigin = between(anchor, origin);
  const cosine = vec3.dot(axis, direction);
  const along = vec3.dot(toOrigin, axis) - cosine * vec3.dot(toOrigin, direction);
  return moved(anchor, axis, along / Math.max(1e-3, 1 - cosine ** 2));
}

/** The least and greatest distance of the visible scans from `origin`, along a unit `axis`. */
export function extentAlong(viewer: Viewer, origin: Vec3, axis: Vec3): [number, number] {
  const boxes = viewer.layers.filter(({ visible }) => visible).map(({ bounds }) => bounds);
  const ends = boxes.flatMap(({ min, max }) =>
    [Math.min, Math.max].map((pick) =>
      axis.reduce(
        (sum, share, i) => sum + pick(share * (min[i] - origin[i]), share * (max[i] - origin[i])),
        0,
      ),
    ),
  );
  const finite = ends.filter(Number.isFinite);
  return finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [-1, 1];
}

export const middleOf = ({ rect: [left, top, right, bottom] }: PaneView): [number, number] => [
  (left + right) / 2,
  (top + bottom) / 2,
];

/** For a default that a person would have typed. */
export const rounded = (length: number): number => Number(length.toPrecision(2));

export const LEAST_LENGTH = 1e-6;

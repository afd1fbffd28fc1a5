/** The part of an image that a view needs. */
import type { Vec3 } from '../../../base/box.ts';
import { project } from './lens.ts';
import type { Lens } from './lens.ts';

/** In shares of the image. In a panorama, it may reach beyond the left or right edge. */
export type ImageRegion = readonly [left: number, top: number, width: number, height: number];

export const WHOLE_IMAGE: ImageRegion = [0, 0, 1, 1];

/** Directions are in the camera's coordinates, and the first is the middle of the view. */
export function regionSeen(lens: Lens, directions: readonly Vec3[]): ImageRegion | undefined {
  const [columns, rows]: number[][] = [[], []];
  const place = new Float64Array(3);
  for (const direction of directions) {
    if (!project(lens, ...direction, place)) continue;
    columns.push(place[0] - (lens.wraps ? Math.round(place[0] - (columns[0] ?? 0.5)) : 0));
    rows.push(place[1]);
  }
  const [[left, width], [top, height]] = [columns, rows].map((places, axis) => {
    const margin = (Math.max(...places) - Math.min(...places)) / 8;
    const [from, to] = [Math.min(...places) - margin, Math.max(...places) + margin];
    if (lens.wraps && axis === 0) return [from, Math.min(1, to - from)];
    return [Math.max(0, from), Math.min(1, to) - Math.max(0, from)];
  });
  return rows.length > 0 && width > 0 && height > 0 ? [left, top, width, height] : undefined;
}

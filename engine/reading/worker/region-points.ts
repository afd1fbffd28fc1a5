/** The workers' half of a full-resolution query: the points of one node that lie in a region. */
import { boxOfPositions } from '../../base/box.ts';
import type { Vec3 } from '../../base/box.ts';
import { transformPositions } from '../../base/matrices.ts';
import { projectorOf } from '../../crs/reprojection.ts';
import type { Reprojection } from '../../crs/reprojection.ts';
import { filterPoints } from '../../formats/columns.ts';
import type { Points } from '../../formats/columns.ts';
import { pointTestOf, relate } from '../../points/region.ts';
import type { Region } from '../../points/region.ts';
import type { NodeInput } from '../node-input.ts';
import { readEditedNode } from './edited-node.ts';

/** From a scan's own coordinates to the scene's. Each step is absent if it changes nothing. */
export interface Placement {
  readonly reprojection?: Reprojection;
  /** Sixteen numbers, column by column. It gives the true coordinates. */
  readonly transform?: readonly number[];
  /** From true coordinates to those of the region, which may have been drawn on a layout. */
  readonly regionOffset?: Vec3;
}

export interface RegionInput extends NodeInput {
  region: Region;
  placement: Placement;
}

/** The positions in true scene coordinates. `own` is left as it is, and may be what is returned. */
export async function placed(own: Float64Array, placement: Placement): Promise<Float64Array> {
  const { reprojection, transform: m } = placement;
  if (!reprojection && !m) return own;
  const positions = own.slice();
  if (reprojection) (await projectorOf(reprojection)).forward(positions);
  if (m) transformPositions(m, positions);
  return positions;
}

/** Those of `points` whose entry in `positions`, moved by `offset`, lies in the region. */
export function pointsWithin(
  points: Points,
  region: Region,
  positions: Float64Array = points.positions,
  offset?: Vec3,
): Points {
  const at = offset ? positions.map((value, index) => value + offset[index % 3]) : positions;
  if (points.count === 0 || relate(region, boxOfPositions(at)) === 'inside') return points;
  const test = pointTestOf(region);
  return filterPoints(points, (i) => test(at[3 * i], at[3 * i + 1], at[3 * i + 2]));
}

/** A node's points in the region, after edits and filters, in true scene coordinates. */
export async function readRegion(
  input: RegionInput,
  names: readonly string[] | undefined,
  signal: AbortSignal,
): Promise<Points> {
  const { tree, node, region, placement } = input;
  const own = await readEditedNode(tree, node, input, names, signal);
  const positions = await placed(own.positions, placement);
  return pointsWithin({ ...own, positions }, region, positions, placement.regionOffset);
}

import { boxOfPositions, contains, grownBy, perAxis } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import { noDataHeightsIn } from './no-data-heights.ts';
import type { Schema } from './schema.ts';

const PROBED_POINTS = 32768;
const STRAY_SHARE = 0.01;

/** A box's diagonal. Degrees are weighted to metres, or heights would dominate it. */
const trueDiagonalOf = ({ min, max }: Box, { axisWeights = [1, 1, 1] }: Schema): number =>
  Math.hypot(...perAxis((axis) => (max[axis] - min[axis]) * axisWeights[axis]));

/** Of one axis of some triples, times `sign`: the value that has `skipped` others below it. */
function nthLeast(triples: Float64Array, axis: number, sign: number, skipped: number): number {
  // Only the least so far are kept. They are sorted and cut back whenever their array fills up.
  const least = new Float64Array(4 * (skipped + 1));
  let [used, limit] = [0, Infinity];
  // A prime stride visits every triple once, and keeps sorted input from refilling the array.
  const count = triples.length / 3;
  const stride = count % 7919 === 0 ? 1 : 7919;
  for (let turn = 0, index = 0; turn < count; turn++, index = (index + stride) % count) {
    const value = sign * triples[3 * index + axis];
    if (value >= limit) continue;
    least[used++] = value;
    if (used < least.length) continue;
    limit = least.sort()[skipped];
    used = skipped + 1;
  }
  return least.subarray(0, used).sort()[skipped];
}

/**
 * The box of a sample without its outliers, for the opening view. Far points, no-data heights and
 * the points at 0, 0, 0 that scanners write for missed returns must not move the camera.
 */
export function focusOf(positions: Float64Array, schema: Schema): Box {
  const step = 3 * Math.ceil(positions.length / 3 / PROBED_POINTS);
  const room = new Float64Array(Math.min(positions.length, 3 * PROBED_POINTS));
  const noData = noDataHeightsIn(positions);
  let length = 0;
  for (let at = 0; at < positions.length; at += step) {
    const z = positions[at + 2];
    if (positions[at] === 0 && positions[at + 1] === 0 && z === 0) continue;
    if (noData.size > 0 && noData.has(z)) continue;
    for (let axis = 0; axis < 3; axis++) room[length++] = positions[at + axis];
  }
  if (length === 0) return boxOfPositions(positions);

  const probes = room.subarray(0, length);
  const strays = Math.floor((length / 3) * STRAY_SHARE);
  const core: Box = {
    min: perAxis((axis) => nthLeast(probes, axis, 1, strays)),
    max: perAxis((axis) => -nthLeast(probes, axis, -1, strays)),
  };
  const reach = trueDiagonalOf(core, schema) / 2;
  const near = grownBy(
    core,
    perAxis((axis) => reach / (schema.axisWeights?.[axis] ?? 1)),
  );
  let kept = 0;
  for (let at = 0; at < length; at += 3) {
    if (!contains(near, probes[at], probes[at + 1], probes[at + 2])) continue;
    for (let axis = 0; axis < 3; axis++) probes[kept++] = probes[at + axis];
  }
  return boxOfPositions(probes.subarray(0, kept));
}

/** The spacing to draw a sample at: a pixel or two in the opening view, or that of so many `points`. */
export const draftSpacing = (focus: Box, schema: Schema, points = 500_000): number =>
  trueDiagonalOf(focus, schema) / Math.sqrt(2 * points);

/** Which range a build reads next, and which bucket it builds next. The tree is the same in any order. */
import type { Box } from '../base/box.ts';
import { reverseBits } from '../base/spread-order.ts';

/** How far a box in the scan's own coordinates is from the camera now; infinite if it is out of view. */
export type ViewDistance = (box: Box) => number;

/**
 * Returns a function that hands out each range once: those in view first, and otherwise in
 * bit-reversed order, so that a scan fills in evenly while it is read.
 */
export function rangeOrder(count: number, isInView?: (range: number) => boolean): () => number {
  const bits = Math.ceil(Math.log2(Math.max(1, count)));
  const all = Array.from({ length: 2 ** bits }, (_, turn) => reverseBits(turn, bits));
  const left = all.filter((range) => range < count);
  return () => left.splice(isInView ? Math.max(0, left.findIndex(isInView)) : 0, 1)[0];
}

/**
 * Returns a function that hands out each bucket once: the nearest in view first, and otherwise in
 * order, which lets siblings be joined soonest.
 */
export function bucketOrder(count: number, distanceOf?: (bucket: number) => number): () => number {
  const left = Array.from({ length: count }, (_, bucket) => bucket);
  return () => {
    const distances = distanceOf ? left.map(distanceOf) : [0];
    return left.splice(Math.max(0, distances.indexOf(Math.min(...distances))), 1)[0];
  };
}

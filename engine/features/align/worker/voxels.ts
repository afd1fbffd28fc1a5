/** Evens out a scan's density, so that what lies near the scanner does not outweigh the rest. */
import { boxOfPositions, diagonalOf } from '../../../base/box.ts';

/** Tables for this many voxels stay in the processor's cache. */
const FEW_VOXELS = 1 << 14;

/** The centroid of the points in each cube of a grid. */
export const voxelCentroids = (positions: Float64Array, size: number): Float64Array =>
  centroidsUpTo(FEW_VOXELS, positions, size) ??
  centroidsUpTo(positions.length / 3, positions, size)!;

/** Undefined if the points fill more voxels than `most`. */
function centroidsUpTo(
  most: number,
  positions: Float64Array,
  size: number,
): Float64Array | undefined {
  const mask = (1 << Math.ceil(Math.log2(2 * most))) - 1;
  /** A hash table of each voxel's number plus one. */
  const slots = new Int32Array(mask + 1);
  const keys = new Int32Array(3 * most);
  const sums = new Float64Array(3 * most);
  const counts = new Int32Array(most);
  let voxels = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const x = Math.floor((positions[at] - positions[0]) / size + 0.5) | 0;
    const y = Math.floor((positions[at + 1] - positions[1]) / size + 0.5) | 0;
    const z = Math.floor((positions[at + 2] - positions[2]) / size + 0.5) | 0;
    const hash = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca77) + Math.imul(z, 0xc2b2ae3d);
    let slot = (hash ^ (hash >>> 15)) & mask;
    let voxel = slots[slot] - 1;
    while (
      voxel >= 0 &&
      (keys[3 * voxel] !== x || keys[3 * voxel + 1] !== y || keys[3 * voxel + 2] !== z)
    ) {
      slot = (slot + 1) & mask;
      voxel = slots[slot] - 1;
    }
    if (voxel < 0) {
      if (voxels === most) return undefined;
      voxel = voxels++;
      slots[slot] = voxels;
      keys[3 * voxel] = x;
      keys[3 * voxel + 1] = y;
      keys[3 * voxel + 2] = z;
    }
    counts[voxel]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * voxel + axis] += positions[at + axis];
  }
  const centroids = sums.slice(0, 3 * voxels);
  for (let at = 0; at < centroids.length; at++) centroids[at] /= counts[(at / 3) | 0];
  return centroids;
}

/** At most `most` indices below `count`, in order, at even steps. */
export function evenIndices(count: number, most: number): Int32Array {
  const length = Math.min(count, most);
  return new Int32Array(length).map((_, index) => Math.floor((index * count) / length));
}

const MOST_TRIES = 10;
/** A voxel of a sparse scan should still average a few points. */
const LEAST_VOXEL_POINTS = 3;

/** The size at which a scan fills about `wanted` voxels. It is 0 if all its points coincide. */
export function voxelSizeFor(positions: Float64Array, wanted: number): number {
  const target = Math.min(wanted, positions.length / 3 / LEAST_VOXEL_POINTS);
  let size = diagonalOf(boxOfPositions(positions)) / Math.sqrt(2 * target);
  for (let tries = 0; tries < MOST_TRIES && size > 0; tries++) {
    const ratio = voxelCentroids(positions, size).length / 3 / target;
    // The number of voxels on a surface goes with the inverse square of their size.
    size *= Math.sqrt(ratio);
    if (Math.abs(ratio - 1) < 0.2) break;
  }
  return size;
}

/** Evens out a scan's density, so that what lies near the scanner does not outweigh the rest. */
import { boxOfPositions, diagonalOf } from '../../../base/box.ts';

/** Tables for this many voxels stay in the processor's cache. */
const FEW_VOXELS = 1 << 14;
/** A voxel's place in the grid, its count, and the sums of x, y and z, in one line of the cache. */
const RECORD = 8;

/** The centroid of the points in each cube of a grid. It takes every `every`-th point. */
export function voxelCentroids(positions: Float64Array, size: number, every = 1): Float64Array {
  const [records, voxels] =
    sumsUpTo(FEW_VOXELS, positions, size, every) ??
    sumsUpTo(positions.length / 3, positions, size, every)!;
  const centroids = new Float64Array(3 * voxels);
  for (let to = 0, at = 0; to < centroids.length; at += RECORD) {
    for (let axis = 0; axis < 3; axis++) centroids[to++] = records[at + 4 + axis] / records[at + 3];
  }
  return centroids;
}

/** The records and their number. Undefined if the points fill more voxels than `most`. */
function sumsUpTo(
  most: number,
  positions: Float64Array,
  size: number,
  every: number,
): [Float64Array, number] | undefined {
  const mask = (1 << Math.ceil(Math.log2(2 * most))) - 1;
  /** A hash table of the end of each voxel's record. */
  const slots = new Int32Array(mask + 1);
  const records = new Float64Array(RECORD * most);
  const [firstX, firstY, firstZ, perSize] = [positions[0], positions[1], positions[2], 1 / size];
  let end = 0;
  for (let at = 0; at < positions.length; at += 3 * every) {
    const x = Math.floor((positions[at] - firstX) * perSize + 0.5) | 0;
    const y = Math.floor((positions[at + 1] - firstY) * perSize + 0.5) | 0;
    const z = Math.floor((positions[at + 2] - firstZ) * perSize + 0.5) | 0;
    const hash =
      (Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca77) + Math.imul(z, 0xc2b2ae3d)) | 0;
    let slot = (hash ^ (hash >>> 15)) & mask;
    let own = slots[slot] - RECORD;
    while (own >= 0 && (records[own] !== x || records[own + 1] !== y || records[own + 2] !== z)) {
      slot = (slot + 1) & mask;
      own = slots[slot] - RECORD;
    }
    if (own < 0) {
      if (end === records.length) return undefined;
      own = end;
      slots[slot] = end += RECORD;
      records[own] = x;
      records[own + 1] = y;
      records[own + 2] = z;
    }
    records[own + 3]++;
    records[own + 4] += positions[at];
    records[own + 5] += positions[at + 1];
    records[own + 6] += positions[at + 2];
  }
  return [records, end / RECORD];
}

/** At most `most` indices below `count`, in order, at even steps. */
export function evenIndices(count: number, most: number): Int32Array {
  const length = Math.min(count, most);
  return new Int32Array(length).map((_, index) => Math.floor((index * count) / length));
}

const MOST_TRIES = 10;
/** A voxel of a sparse scan should still average a few points. */
const LEAST_VOXEL_POINTS = 3;
/** With this many points a voxel on average, hardly an occupied one is missed. */
const ENOUGH_VOXEL_POINTS = 30;

/** The size at which a scan fills about `wanted` voxels. It is 0 if all its points coincide. */
export function voxelSizeFor(positions: Float64Array, wanted: number): number {
  const target = Math.min(wanted, positions.length / 3 / LEAST_VOXEL_POINTS);
  let size = diagonalOf(boxOfPositions(positions)) / Math.sqrt(2 * target);
  const every = Math.max(1, Math.floor(positions.length / 3 / target / ENOUGH_VOXEL_POINTS));
  for (let tries = 0; tries < MOST_TRIES && size > 0; tries++) {
    const ratio = voxelCentroids(positions, size, every).length / 3 / target;
    // The number of voxels on a surface goes with the inverse square of their size.
    size *= Math.sqrt(ratio);
    if (Math.abs(ratio - 1) < 0.2) break;
  }
  return size;
}

/**
 * Describes the shape around each point in a way that does not change with the scan's heading, and
 * pairs the points of two scans that look alike. The scans are roughly level, so heights and slopes
 * can be part of the description, which makes it more telling than one that allows any rotation.
 */
import { boxOfPositions } from '../../../base/box.ts';
import type { Kernel } from '../../../points/worker/kernel.ts';
import { addOuterProduct, eigenpairsOf } from '../model/eigen.ts';
import type { Level, Surface } from './surface.ts';
import { evenIndices } from './voxels.ts';

const RADIUS_VOXELS = 6;
const RINGS = 3;
/** For each ring around the vertical: histograms of height, depth below the plane, slope and facing. */
const BINS = { height: 7, depth: 5, slope: 3, facing: 3 };
const RING_LENGTH = BINS.height + BINS.depth + BINS.slope + BINS.facing;
const LENGTH = RINGS * RING_LENGTH;
/** Descriptors are compared along this many principal axes, which a sample of each scan gives. The kernel expects 24. */
const AXES = 24;
const AXIS_SAMPLE = 500;
const MOST_MATCHES = 2500;

/** Shares a vote between the two nearest bins of the two nearest rings. Both places run from 0 to 1. */
function vote(into: Float32Array, first: number, bins: number, ring: number, place: number): void {
  const across = place * (bins - 1.001);
  const outwards = ring * (RINGS - 1.001);
  const upper = across - (across | 0);
  const outer = outwards - (outwards | 0);
  const at = first + (outwards | 0) * RING_LENGTH + (across | 0);
  into[at] += (1 - upper) * (1 - outer);
  into[at + 1] += upper * (1 - outer);
  into[at + RING_LENGTH] += (1 - upper) * outer;
  into[at + RING_LENGTH + 1] += upper * outer;
}

/** The points in order along the longer horizontal axis, so that neighbours are within a short run. */
function sweepOf({ positions, count }: Surface): {
  order: Int32Array;
  ranks: Int32Array;
  axis: number;
} {
  const { min, max } = boxOfPositions(positions);
  const axis = max[0] - min[0] > max[1] - min[1] ? 0 : 1;
  const order = evenIndices(count, count).sort(
    (a, b) => positions[3 * a + axis] - positions[3 * b + axis],
  );
  const ranks = new Int32Array(count);
  order.forEach((index, rank) => (ranks[index] = rank));
  return { order, ranks, axis };
}

function describe(surface: Surface, indices: Int32Array, radius: number): Float32Array {
  const { positions, normals, count } = surface;
  const { order, ranks, axis } = sweepOf(surface);
  surface.fitPlanes(order);
  const all = new Float32Array(LENGTH * indices.length);
  // The square root gives finer bins near zero, where gentle ground has all its points.
  const signedPlace = (length: number): number =>
    0.5 + 0.5 * Math.sign(length) * Math.sqrt(Math.abs(length) / radius);
  for (let row = 0; row < indices.length; row++) {
    const [from, first] = [3 * indices[row], LENGTH * row];
    let neighbours = 0;
    for (let step = -1; step <= 1; step += 2) {
      for (let rank = ranks[indices[row]] + step; rank >= 0 && rank < count; rank += step) {
        const to = 3 * order[rank];
        if (Math.abs(positions[to + axis] - positions[from + axis]) > radius) break;
        const x = positions[to] - positions[from];
        const y = positions[to + 1] - positions[from + 1];
        const z = positions[to + 2] - positions[from + 2];
        if (x * x + y * y + z * z >= radius * radius) continue;
        const across = Math.sqrt(x * x + y * y);
        const ring = across / radius;
        const depth = Math.abs(x * normals[from] + y * normals[from + 1] + z * normals[from + 2]);
        const slope = Math.sqrt(normals[to] * normals[to] + normals[to + 1] * normals[to + 1]);
        const facing = across > 0 ? Math.abs(x * normals[to] + y * normals[to + 1]) / across : 0;
        vote(all, first, BINS.height, ring, signedPlace(z));
        vote(all, first + BINS.height, BINS.depth, ring, Math.sqrt(depth / radius));
        vote(all, first + BINS.height + BINS.depth, BINS.slope, ring, slope);
        vote(all, first + RING_LENGTH - BINS.facing, BINS.facing, ring, facing);
        neighbours++;
      }
    }
    // Between square roots of shares, the Euclidean distance is the Hellinger distance.
    for (let at = first; at < first + LENGTH; at++)
      all[at] = Math.sqrt(all[at] / (neighbours || 1));
  }
  return all;
}

/** Rewrites descriptors along their principal axes, widest first, and keeps only the first few. */
function compress(sets: readonly Float32Array[]): Float32Array[] {
  const rowsOf = (set: Float32Array, most: number): Float32Array[] =>
    Array.from(evenIndices(set.length / LENGTH, most), (row) =>
      set.subarray(row * LENGTH, (row + 1) * LENGTH),
    );
  const rows = sets.flatMap((set) => rowsOf(set, AXIS_SAMPLE));
  const mean = rows[0].map((_, bin) => rows.reduce((sum, row) => sum + row[bin], 0) / rows.length);
  const covariance = new Float64Array(LENGTH * LENGTH);
  for (const row of rows) {
    const centred = Float64Array.from(row, (value, bin) => value - mean[bin]);
    addOuterProduct(covariance, centred, centred, 1);
  }
  const axes = new Float32Array(
    eigenpairsOf(covariance)
      .reverse()
      .flatMap(({ vector }) => vector),
  );
  return sets.map((set) => {
    const short = new Float32Array((set.length / LENGTH) * AXES);
    for (let from = 0, to = 0; from < set.length; from += LENGTH) {
      for (let axis = 0; axis < AXES; axis++) {
        let sum = 0;
        for (let bin = 0; bin < LENGTH; bin++) sum += set[from + bin] * axes[axis * LENGTH + bin];
        short[to++] = sum;
      }
    }
    return short;
  });
}

/** Indices of points that look alike, pair by pair. Most pairs are wrong. */
export function matchDescriptors(
  kernel: Kernel,
  level: Level,
): { moving: Int32Array; fixed: Int32Array } {
  const radius = RADIUS_VOXELS * level.voxelSize;
  // The smaller scan asks, as a greater share of its points have a true partner.
  const movingAsks = level.moving.count <= level.fixed.count;
  const [small, large] = movingAsks ? [level.moving, level.fixed] : [level.fixed, level.moving];
  const asking = evenIndices(small.count, MOST_MATCHES);
  const [own, others] = compress([
    describe(small, asking, radius),
    describe(large, evenIndices(large.count, large.count), radius),
  ]);
  const found = kernel.scope(() => {
    const [first, all] = [kernel.copyIn(own), kernel.copyIn(others)];
    // The last point's partner is tried first, as it is often good.
    let last = 0;
    return asking.map(
      (_, row) => (last = kernel.loops.mostAlike(first + 4 * AXES * row, all, large.count, last)),
    );
  });
  return movingAsks ? { moving: asking, fixed: found } : { moving: found, fixed: asking };
}

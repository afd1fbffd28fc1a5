/** Finds motions that many pairs of look-alike points agree on. Nothing here is random. */
import type { Matrix } from '../../../base/matrices.ts';
import type { Kernel } from '../../../points/worker/kernel.ts';
import { motionOfPairs } from '../model/fit-pairs.ts';
import type { PointPair } from '../model/fit-pairs.ts';
import { matchDescriptors } from './descriptors.ts';
import type { Level } from './surface.ts';

const HEADINGS = 72;
/** The sine of the greatest tilt between the scans that the search allows for. */
const TILT = 0.17;
const TOLERANCE_VOXELS = 1.5;
/** Nearer pairs say little of the heading, and agree with each other even when both are wrong. */
const LEAST_BASELINE_VOXELS = 5;
const REFITS = 3;
const MOST_SEEDS = 120;

/**
 * If the pair `seed` is right, each other pair that is right lies as far from it in both scans, and
 * gives the same heading. Writes each pair's heading as a bin, or -1 if it cannot be right as well.
 */
function headingsFrom(seed: number, flat: Float64Array, voxelSize: number, bins: Int8Array): void {
  const tolerance = TOLERANCE_VOXELS * voxelSize;
  const from = 6 * seed;
  bins.fill(-1);
  for (let pair = 0, at = 0; pair < bins.length; pair++, at += 6) {
    const x = flat[at] - flat[from];
    const y = flat[at + 1] - flat[from + 1];
    const z = flat[at + 2] - flat[from + 2];
    const u = flat[at + 3] - flat[from + 3];
    const v = flat[at + 4] - flat[from + 4];
    const w = flat[at + 5] - flat[from + 5];
    const square = x * x + y * y + z * z;
    const other = u * u + v * v + w * w;
    // Most pairs fail this test, which needs no root and passes all that the next one does.
    if ((square - other) * (square - other) > 2 * tolerance * tolerance * (square + other))
      continue;
    const length = Math.sqrt(square);
    if (Math.abs(length - Math.sqrt(other)) > tolerance) continue;
    if (Math.abs(z - w) > tolerance + TILT * length) continue;
    if (x * x + y * y < (LEAST_BASELINE_VOXELS * voxelSize) ** 2) continue;
    const turns = Math.atan2(x * v - y * u, x * u + y * v) / (2 * Math.PI);
    bins[pair] = Math.floor((turns + 1) * HEADINGS) % HEADINGS;
  }
}

/** The first of the two neighbouring bins that have the most votes. */
function bestHeading(bins: Int8Array): { bin: number; votes: number } {
  const counts = new Int32Array(HEADINGS);
  for (let pair = 0; pair < bins.length; pair++) if (bins[pair] >= 0) counts[bins[pair]]++;
  const sums = counts.map((count, bin) => count + counts[(bin + 1) % HEADINGS]);
  const votes = Math.max(...sums);
  return { bin: sums.indexOf(votes), votes };
}

/** How far the matrix leaves the moving point at `flat[at]` from the fixed one that follows it. */
function squaredMisfit(m: Matrix, flat: Float64Array, at: number): number {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    const moved = m[axis] * flat[at] + m[4 + axis] * flat[at + 1] + m[8 + axis] * flat[at + 2];
    square += (moved + m[12 + axis] - flat[at + 3 + axis]) ** 2;
  }
  return square;
}

/** Up to `most` different motions, the best supported first. */
export function hypothesesOf(kernel: Kernel, level: Level, most: number): Matrix[] {
  const { voxelSize } = level;
  const matches = matchDescriptors(kernel, level);
  const pairs = Array.from(matches.moving, (index, pair): PointPair => ({
    moving: level.moving.pointAt(index),
    fixed: level.fixed.pointAt(matches.fixed[pair]),
  }));
  const flat = new Float64Array(pairs.flatMap(({ moving, fixed }) => [...moving, ...fixed]));
  const bins = new Int8Array(pairs.length);
  const seeds = pairs.map((_, seed) => {
    headingsFrom(seed, flat, voxelSize, bins);
    return { seed, ...bestHeading(bins) };
  });
  seeds.sort((a, b) => b.votes - a.votes);

  const explained = new Set<PointPair>();
  const found: { matrix: Matrix; support: number }[] = [];
  let tried = 0;
  for (const { seed, bin } of seeds) {
    if (explained.has(pairs[seed])) continue;
    if (++tried > MOST_SEEDS) break;
    headingsFrom(seed, flat, voxelSize, bins);
    let inliers = pairs.filter(
      (_, pair) => bins[pair] === bin || bins[pair] === (bin + 1) % HEADINGS,
    );
    let matrix = motionOfPairs([pairs[seed], ...inliers]);
    for (let left = REFITS; matrix && left > 0; left--) {
      const [last, reach] = [matrix, (TOLERANCE_VOXELS + left - 1) * voxelSize];
      inliers = pairs.filter((_, pair) => squaredMisfit(last, flat, 6 * pair) < reach * reach);
      matrix = motionOfPairs(inliers);
    }
    if (!matrix || matrix[10] < Math.cos(2 * TILT)) continue;
    // Pairs that an earlier motion explains count for little, so that its variants sink in the list.
    found.push({
      matrix,
      support: inliers.reduce((sum, pair) => sum + (explained.has(pair) ? 0.2 : 1), 0),
    });
    for (const pair of inliers) explained.add(pair);
  }
  found.sort((a, b) => b.support - a.support);
  return found.slice(0, most).map(({ matrix }) => matrix);
}

/** Robust point-to-plane ICP, in which each pair counts by how flat both scans are around it. */
import { mat4 } from 'gl-matrix';
import { perAxis } from '../../../base/box.ts';
import type { Vec3 } from '../../../base/box.ts';
import { multiply, translation } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import { addScaled, normalise } from '../../../base/vectors.ts';
import type { FreeDirection } from '../model/alignment.ts';
import { eigenpairsOf } from '../model/eigen.ts';
import { Contact } from './surface.ts';
import type { Level, Matches } from './surface.ts';
import { evenIndices } from './voxels.ts';

export interface IcpSettings {
  /** How many of the moving points take part. */
  readonly points: number;
  readonly iterations: number;
  /** The misfit that is tolerated at the start and at the end, in voxels. */
  readonly slack: readonly [number, number];
}

/** The normals of a pair may differ by 45°. */
const LEAST_COSINE = 0.7;
/** While the slack still shrinks, more points than this would add nothing. */
const EARLY_POINTS = 6000;
/** A fit has settled once a step moves it by less than this. */
const SETTLED_VOXELS = 1e-3;
const MEDIAN_SAMPLE = 1001;
const REACH_VOXELS = 3;
/** Keeps the scan from drifting in a direction that the surfaces hardly constrain. */
const DAMPING = 1e-3;
const MOST_STEP_GAIN = 6;
/** A direction is free if it has less than this share of what the pairs know. It is a slope of 1.3°. */
const FREE_SHARE = 5e-4;

/** Rotations are about `pivot` and multiplied by `radius`, so that all six unknowns are lengths. */
interface Frame {
  readonly pivot: Vec3;
  readonly radius: number;
}

function frameOf({ other, positions }: Matches): Frame {
  const sums = new Float64Array(3);
  let [count, squares] = [0, 0];
  for (let match = 0; match < other.length; match++) {
    if (other[match] < 0) continue;
    count++;
    for (let axis = 0; axis < 3; axis++) sums[axis] += positions[3 * match + axis];
  }
  const pivot = perAxis((axis) => sums[axis] / count);
  for (let match = 0; match < other.length; match++) {
    if (other[match] < 0) continue;
    for (let axis = 0; axis < 3; axis++)
      squares += (positions[3 * match + axis] - pivot[axis]) ** 2;
  }
  return { pivot, radius: Math.sqrt(squares / count) || 1 };
}

/** How a point's distance from a plane with the normal at `normals[at]` changes with each unknown. */
function gradient(
  { pivot, radius }: Frame,
  { positions }: Matches,
  match: number,
  normals: Float64Array,
  at: number,
  into: Float64Array,
): void {
  const x = (positions[3 * match] - pivot[0]) / radius;
  const y = (positions[3 * match + 1] - pivot[1]) / radius;
  const z = (positions[3 * match + 2] - pivot[2]) / radius;
  for (let axis = 0; axis < 3; axis++) into[axis] = normals[at + axis];
  into[3] = y * into[2] - z * into[1];
  into[4] = z * into[0] - x * into[2];
  into[5] = x * into[1] - y * into[0];
}

/** The matches that lie on one surface. */
interface Pairs {
  readonly matches: Matches;
  readonly count: number;
  /** For each pair: which match it is, and its `Contact`. */
  readonly indices: Int32Array;
  readonly alongs: Float64Array;
  readonly cosines: Float64Array;
}

function pairsOf({ fixed }: Level, matches: Matches): Pairs {
  const { length } = matches.own;
  const indices = new Int32Array(length);
  const [alongs, cosines] = [new Float64Array(length), new Float64Array(length)];
  const contact = new Contact();
  let count = 0;
  for (let match = 0; match < length; match++) {
    const other = matches.other[match];
    if (other < 0 || fixed.roughness[other] === 1) continue;
    contact.measure(matches, match, fixed);
    if (!contact.isCovered || Math.abs(contact.cosine) < LEAST_COSINE) continue;
    alongs[count] = contact.along;
    cosines[count] = contact.cosine;
    indices[count++] = match;
  }
  return { matches, count, indices, alongs, cosines };
}

/** A standard deviation of the pairs' distances, from their median. */
function misfitOf({ count, alongs }: Pairs): number {
  const sample = Float32Array.from(evenIndices(count, MEDIAN_SAMPLE), (at) => Math.abs(alongs[at]));
  return count > 0 ? 1.48 * sample.sort()[sample.length >> 1] : 0;
}

/** The normal equations of a set of pairs. */
interface Equations {
  readonly hessian: Float64Array;
  /**
   * Noise in the normals makes even a flat floor seem to constrain every direction. The two scans'
   * noise is independent, so it cancels in this product of one's gradient with the other's.
   */
  readonly stiffness: Float64Array;
  readonly right: Float64Array;
  /** The sum of the weights. */
  readonly total: number;
}

function equationsOf(
  { moving, fixed }: Level,
  pairs: Pairs,
  frame: Frame,
  slack: number,
): Equations {
  const { matches, count, indices, alongs, cosines } = pairs;
  const [hessian, stiffness] = [new Float64Array(36), new Float64Array(36)];
  const [right, own, other] = [new Float64Array(6), new Float64Array(6), new Float64Array(6)];
  let total = 0;
  for (let pair = 0; pair < count; pair++) {
    const match = indices[pair];
    const partner = matches.other[match];
    const along = alongs[pair];
    const variance =
      moving.variances[matches.own[match]] + fixed.variances[partner] + slack * slack;
    // This is the weight of Geman and McClure, which falls off for outliers.
    const damping = 1 + (along * along) / (6 * variance);
    const weight = 1 / (damping * damping * variance);
    gradient(frame, matches, match, matches.normals, 3 * match, own);
    gradient(frame, matches, match, fixed.normals, 3 * partner, other);
    const signed = (cosines[pair] < 0 ? -weight : weight) / 2;
    // Both matrices are symmetric, so only their lower halves are summed.
    for (let row = 0; row < 6; row++) {
      const plain = weight * other[row];
      const first = signed * own[row];
      const second = signed * other[row];
      right[row] -= along * plain;
      for (let column = 0; column <= row; column++) {
        hessian[6 * row + column] += plain * other[column];
        stiffness[6 * row + column] += first * other[column] + second * own[column];
      }
    }
    total += weight;
  }
  for (const matrix of [hessian, stiffness]) {
    for (let row = 0; row < 6; row++) {
      for (let column = 0; column < row; column++)
        matrix[6 * column + row] = matrix[6 * row + column];
    }
  }
  return { hessian, stiffness, right, total };
}

/** One Gauss-Newton step, and about how far it moves the points. Undefined if no pair is left. */
function stepOf(
  level: Level,
  matches: Matches,
  slack: number,
): { motion: Matrix; length: number } | undefined {
  const frame = frameOf(matches);
  const pairs = pairsOf(level, matches);
  const tolerated = Math.max(slack, misfitOf(pairs));
  const { hessian, stiffness, right, total } = equationsOf(level, pairs, frame, tolerated);
  if (!(total > 0)) return undefined;
  const step = new Float64Array(6);
  for (const { value, vector } of eigenpairsOf(hessian)) {
    // Dividing by the Hessian's value would make the steps along a weak direction far too short.
    const own = stiffness.reduce(
      (sum, cell, at) => sum + cell * vector[at % 6] * vector[Math.floor(at / 6)],
      0,
    );
    const divisor =
      own > FREE_SHARE * total ? Math.max(own, value / MOST_STEP_GAIN) : value + DAMPING * total;
    const length = vector.reduce((sum, part, at) => sum + part * right[at], 0) / divisor;
    vector.forEach((part, at) => (step[at] += length * part));
  }
  const turn = perAxis((axis) => step[3 + axis] / frame.radius);
  const motion = translation(perAxis((axis) => frame.pivot[axis] + step[axis]));
  mat4.rotate(motion, motion, Math.hypot(...turn), normalise(turn));
  const back = translation(addScaled([0, 0, 0], frame.pivot, -1));
  return { motion: multiply(motion, back), length: Math.hypot(...step) };
}

export function refine(level: Level, start: Matrix, settings: IcpSettings): Matrix {
  const { moving, fixed, voxelSize } = level;
  const [first, last] = settings.slack;
  const [few, all] = [EARLY_POINTS, Infinity].map((most) =>
    evenIndices(moving.count, Math.min(most, settings.points)),
  );
  const spacing = spacingOf(level);
  let matrix = start;
  for (let iteration = 0; iteration < settings.iterations; iteration++) {
    // The slack shrinks over the first two thirds, and the rest lets the fit settle.
    const progress = Math.min(1, (1.5 * iteration) / settings.iterations);
    const slack = voxelSize * first * (last / first) ** progress;
    const matches = moving.match(
      progress < 1 ? few : all,
      matrix,
      fixed,
      REACH_VOXELS * (voxelSize + slack) + spacing,
    );
    const step = stepOf(level, matches, slack);
    if (!step) break;
    matrix = multiply(step.motion, matrix);
    if (progress === 1 && step.length < SETTLED_VOXELS * voxelSize) break;
  }
  return matrix;
}

/** The typical size of a neighbourhood, which is several voxels where a scan is sparser than they are. */
export function spacingOf({ fixed }: Level): number {
  const probes = evenIndices(fixed.count, 101);
  fixed.fitPlanes(probes);
  return Float32Array.from(probes, (index) => fixed.radii[index]).sort()[probes.length >> 1];
}

function directionOf(vector: readonly number[]): FreeDirection {
  const [slide, turn] = [0, 3].map((first) => perAxis((axis) => vector[first + axis]));
  const isTurn = Math.hypot(...turn) > Math.hypot(...slide);
  const axis = normalise(isTurn ? turn : slide);
  const sign = Math.max(...axis) < -Math.min(...axis) ? -1 : 1;
  return { kind: isTurn ? 'rotation' : 'translation', axis: addScaled([0, 0, 0], axis, sign) };
}

export function freeDirectionsOf(level: Level, matches: Matches): FreeDirection[] {
  const pairs = pairsOf(level, matches);
  const { stiffness, total } = equationsOf(level, pairs, frameOf(matches), level.voxelSize / 4);
  const free = eigenpairsOf(stiffness).filter(({ value }) => value <= FREE_SHARE * total);
  // Eigenvectors of equal values are any mix of the free motions. These are pure where they can be.
  const turning = free.flatMap(({ vector: a }) =>
    free.map(({ vector: b }) => a[3] * b[3] + a[4] * b[4] + a[5] * b[5]),
  );
  return eigenpairsOf(turning).map(({ vector: mix }) =>
    directionOf(
      Array.from({ length: 6 }, (_, at) =>
        mix.reduce((sum, share, k) => sum + share * free[k].vector[at], 0),
      ),
    ),
  );
}

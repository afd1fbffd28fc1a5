/** Decides whether two scans, as placed, show the same surfaces. */
import { perAxis } from '../../../base/box.ts';
import { invert } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import type { Anchor, FreeDirection } from '../model/alignment.ts';
import { addOuterProduct, eigenpairsOf } from '../model/eigen.ts';
import { freeDirectionsOf, spacingOf } from './icp.ts';
import { Contact } from './surface.ts';
import type { Level, Matches, Surface } from './surface.ts';
import { evenIndices } from './voxels.ts';

export interface Assessment {
  readonly matrix: Matrix;
  /** The share of the moving scan that lies on the fixed one, and the other way round. */
  readonly overlaps: readonly [number, number];
  /**
   * Of the flat surface that comes near the other scan, the share that lies on it, among the
   * surfaces that face the worst direction. Any two floors fit each other, but then their walls do not.
   */
  readonly agreement: number;
  /** The share of the agreeing points that are no further off than the scans' own noise. */
  readonly tightness: number;
  /** How many points agree. */
  readonly support: number;
  readonly free: FreeDirection[];
}

const NEAR_VOXELS = 6;
const TOLERANCE = { deviations: 2.5, voxels: 0.15 };
const TIGHT = { deviations: 1.2, voxels: 0.02 };
const MOST_ROUGHNESS = 0.1;
const LEAST_COSINE = 0.9;
/** A direction that less than this share of the surface faces is not held against a fit. */
const NEGLIGIBLE_SHARE = 0.002;

/** Sums of the outer products of normals, in the fixed scan's frame. */
interface Evidence {
  readonly agreeing: Float64Array;
  readonly all: Float64Array;
  /** A count of points. */
  tight: number;
}

const noEvidence = (): Evidence => ({
  agreeing: new Float64Array(9),
  all: new Float64Array(9),
  tight: 0,
});

/** Returns the share of the points that lie on the target. `normalOf` gives a match's normal. */
function weigh(
  matches: Matches,
  [source, target]: readonly Surface[],
  voxelSize: number,
  normalOf: (match: number) => Float64Array,
  evidence: Evidence,
): number {
  const { agreeing, all } = evidence;
  const contact = new Contact();
  let shared = 0;
  matches.other.forEach((other, match) => {
    if (other < 0) return;
    const own = matches.own[match];
    contact.measure(matches, match, target);
    const deviation = Math.sqrt(source.variances[own] + target.variances[other]);
    const isLevel =
      Math.abs(contact.along) < TOLERANCE.deviations * deviation + TOLERANCE.voxels * voxelSize;
    if (isLevel && contact.isCovered) shared++;
    if (source.roughness[own] > MOST_ROUGHNESS) return;
    const fits = isLevel && Math.abs(contact.cosine) > LEAST_COSINE;
    // A surface that runs on past the other scan's edge, or into its foliage, says nothing.
    if (fits ? !contact.isCovered : isLevel && target.roughness[other] > MOST_ROUGHNESS) return;
    const normal = normalOf(match);
    addOuterProduct(all, normal, normal, 1);
    if (!fits) return;
    addOuterProduct(agreeing, normal, normal, 1);
    if (Math.abs(contact.along) < TIGHT.deviations * deviation + TIGHT.voxels * voxelSize)
      evidence.tight++;
  });
  return shared / matches.own.length;
}

const traceOf = (matrix: Float64Array): number => matrix[0] + matrix[4] + matrix[8];

/** The least generalised eigenvalue of the two sums. */
function leastAgreement({ agreeing, all }: Evidence): number {
  const extra = NEGLIGIBLE_SHARE * traceOf(all);
  if (extra === 0) return 0;
  const basis = eigenpairsOf(all).map(({ value, vector }) =>
    vector.map((own) => own / Math.sqrt(value + extra)),
  );
  const product = (a: number[], b: number[]): number =>
    all.reduce((sum, own, at) => sum + a[Math.floor(at / 3)] * (own - agreeing[at]) * b[at % 3], 0);
  return 1 - eigenpairsOf(basis.flatMap((a) => basis.map((b) => product(a, b))))[2].value;
}

export function assess(level: Level, matrix: Matrix, points: number): Assessment {
  const { moving, fixed, voxelSize } = level;
  const reach = Math.max(NEAR_VOXELS * voxelSize, 2 * spacingOf(level));
  const evidence = noEvidence();
  const forth = moving.match(evenIndices(moving.count, points), matrix, fixed, reach);
  const back = fixed.match(evenIndices(fixed.count, points), invert(matrix), moving, reach);
  const tripleOf = (values: Float64Array, index: number): Float64Array =>
    values.subarray(3 * index, 3 * index + 3);
  const overlaps = [
    weigh(forth, [moving, fixed], voxelSize, (match) => tripleOf(forth.normals, match), evidence),
    weigh(
      back,
      [fixed, moving],
      voxelSize,
      (match) => tripleOf(fixed.normals, back.own[match]),
      level.isModel ? noEvidence() : evidence,
    ),
  ] as const;
  return {
    matrix,
    overlaps,
    agreement: leastAgreement(evidence),
    tightness: evidence.tight / Math.max(1, traceOf(evidence.agreeing)),
    support: traceOf(evidence.agreeing),
    free: freeDirectionsOf(level, forth),
  };
}

/** The root mean square distance of the overlapping moving points from the fixed scan's planes. */
export function residualOf(level: Level, matrix: Matrix, points: number): number {
  const { moving, fixed } = level;
  const matches = moving.match(
    evenIndices(moving.count, points),
    matrix,
    fixed,
    2 * spacingOf(level),
  );
  const contact = new Contact();
  let [count, squares] = [0, 0];
  matches.other.forEach((other, match) => {
    if (other < 0) return;
    contact.measure(matches, match, fixed);
    if (!contact.isCovered) return;
    count++;
    squares += contact.along * contact.along;
  });
  return Math.sqrt(squares / count);
}

/** Up to `most` places, spread over the overlap, where both scans are flat and face the same way. */
export function anchorsOf(level: Level, matrix: Matrix, points: number, most: number): Anchor[] {
  const { moving, fixed, voxelSize } = level;
  const matches = moving.match(evenIndices(moving.count, points), matrix, fixed, 2 * voxelSize);
  const contact = new Contact();
  const shared = matches.other.filter((other, match) => {
    if (other < 0 || fixed.roughness[other] > MOST_ROUGHNESS) return false;
    contact.measure(matches, match, fixed);
    return contact.isCovered && Math.abs(contact.cosine) > LEAST_COSINE;
  });
  return Array.from(evenIndices(shared.length, most), (at) => ({
    point: fixed.pointAt(shared[at]),
    normal: perAxis((axis) => fixed.normals[3 * shared[at] + axis]),
  }));
}

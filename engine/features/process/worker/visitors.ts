/** What each operation makes of a point's neighbours. */
import type { Vec3 } from '../../../base/box.ts';
import type { SortedPoints } from '../../../points/worker/nearest.ts';
import { fitPlane, Plane } from '../../../points/worker/plane-fit.ts';
import type { Operation } from '../model/operation.ts';
import type { Visitor } from './far-search.ts';

/** A normal closer than this to the horizontal is that of a wall, which has no upper side. */
const WALL_SINE = 0.26;

function nearestDistance({ order }: SortedPoints, values: Float32Array, most: number): Visitor {
  return (query, { squares }, first) => {
    const distance = Math.sqrt(squares[first]);
    values[order[query]] = distance <= most ? distance : NaN;
  };
}

/** The first neighbour is the point itself. */
function meanDistance({ order }: SortedPoints, values: Float32Array): Visitor {
  return (query, { k, squares }, first) => {
    let sum = 0;
    let slot = 1;
    for (; slot < k && squares[first + slot] < Infinity; slot++) {
      sum += Math.sqrt(squares[first + slot]);
    }
    values[order[query]] = sum / Math.max(1, slot - 1);
  };
}

/**
 * The local distance-based outlier factor of Zhang et al., with medians in place of means, so that
 * a few other strays among the neighbours do not hide one. The first neighbour is the point itself.
 */
function isAmongNeighbours({ order }: SortedPoints, values: Float32Array, ratio: number): Visitor {
  return (query, { k, squares, places, positions }, first) => {
    let end = first + k;
    while (squares[end - 1] === Infinity) end--;
    const others = end - first - 1;
    const closeSquare = squares[first + ((others + 1) >> 1)] / (ratio * ratio);
    // Points that coincide say nothing of the spacing, so their pairs are not counted.
    let closeLead = 0;
    for (let a = first + 1; a < end; a++) {
      for (let b = a + 1; b < end; b++) {
        const x = positions[places[a]] - positions[places[b]];
        const y = positions[places[a] + 1] - positions[places[b] + 1];
        const z = positions[places[a] + 2] - positions[places[b] + 2];
        const square = x * x + y * y + z * z;
        if (square > 0) closeLead += square < closeSquare ? 1 : -1;
      }
    }
    values[order[query]] = closeLead > 0 ? 0 : 1;
  };
}

function stepToPlane({ positions, order }: SortedPoints, values: Float32Array): Visitor {
  const plane = new Float64Array(Plane.LENGTH);
  return (query, neighbours, first) => {
    fitPlane(neighbours, first, positions, 3 * query, plane);
    const to = 3 * order[query];
    for (let axis = 0; axis < 3; axis++) values[to + axis] = plane[axis] * plane[Plane.OFFSET];
  };
}

/** Gives 1 or -1: the factor that makes the normal of the point at `positions[at]` face outwards. */
type Orientation = (normal: Float64Array, positions: Float64Array, at: number) => number;

/** Normals face `towards`. Without it they face up, and those of walls face `centre`. */
export function orientationOf(towards: Vec3 | undefined, centre: Vec3): Orientation {
  const target = new Float64Array(towards ?? centre);
  return (normal, positions, at) => {
    if (!towards && Math.abs(normal[Plane.Z]) > WALL_SINE) return Math.sign(normal[Plane.Z]);
    let facing = 0;
    for (let axis = 0; axis < 3; axis++) {
      facing += normal[axis] * (target[axis] - positions[at + axis]);
    }
    return facing < 0 ? -1 : 1;
  };
}

function normal(
  { positions, order }: SortedPoints,
  values: Float32Array,
  signOf: Orientation,
): Visitor {
  const plane = new Float64Array(Plane.LENGTH);
  return (query, neighbours, first) => {
    fitPlane(neighbours, first, positions, 3 * query, plane);
    const sign = signOf(plane, positions, 3 * query);
    for (let axis = 0; axis < 3; axis++) values[3 * order[query] + axis] = sign * plane[axis];
  };
}

/** Which neighbours an operation needs, and the visitor that writes its findings into `values`. */
export function visitorOf(
  operation: Exclude<Operation, { kind: 'thin' | 'm3c2' | 'faces' }>,
  queries: SortedPoints,
  values: Float32Array,
  centre: Vec3,
): { k: number; squaredLimit?: number; visitor: Visitor } {
  if (operation.kind === 'compare') {
    const { maxDistance = Infinity } = operation;
    // The search goes a little further, so that a point at exactly that distance is found.
    const squaredLimit = (1.001 * maxDistance) ** 2;
    return { k: 1, squaredLimit, visitor: nearestDistance(queries, values, maxDistance) };
  }
  const k = operation.neighbours + 1;
  if (operation.kind === 'outliers') return { k, visitor: meanDistance(queries, values) };
  if (operation.kind === 'localOutliers')
    return { k, visitor: isAmongNeighbours(queries, values, operation.ratio) };
  if (operation.kind === 'smooth') return { k, visitor: stepToPlane(queries, values) };
  return { k, visitor: normal(queries, values, orientationOf(operation.towards, centre)) };
}

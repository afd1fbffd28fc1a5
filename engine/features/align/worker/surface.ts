/** Points in memory, with a search for the nearest and a plane at each that is fitted on demand. */
import type { Vec3 } from '../../../base/box.ts';
import { transformPositions } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import type { Kernel } from '../../../points/worker/kernel.ts';
import { BLOCK_QUERIES, NearestSearch, pickTriples } from '../../../points/worker/nearest.ts';
import type { Neighbours } from '../../../points/worker/nearest.ts';
import { normalOfCovariance } from '../../../points/worker/plane-fit.ts';

const NEIGHBOURS = 12;
/** Neighbours lie on a line if their variance across it is less than this share of that along it. */
const LINE_SHARE = 0.03;

/** Some points of one surface, moved, each with the nearest point of another. */
export interface Matches {
  readonly own: Int32Array;
  /** -1 where no point is within reach. */
  readonly other: Int32Array;
  /** Triples, after the motion. */
  readonly positions: Float64Array;
  readonly normals: Float64Array;
}

/** It lives in the kernel's memory, until the scope that it was made in ends. */
export class Surface {
  /** In Z-order, so that evenly spaced indices are spread all over it. */
  readonly positions: Float64Array;
  readonly count: number;
  /** The fields from here on are valid for the points that `fitPlanes` has been given. */
  readonly normals: Float64Array;
  /** The mean squared distance of the neighbours from the plane. */
  readonly variances: Float32Array;
  /** That as a share of their least variance within the plane: 0 if flat, and 1 if there is no plane. */
  readonly roughness: Float32Array;
  /** The distance to the furthest neighbour. It is -1 until the plane is fitted. */
  readonly radii: Float32Array;
  readonly #nearest: NearestSearch;
  readonly #neighbours: NearestSearch;

  constructor(kernel: Kernel, positions: Float64Array) {
    this.#nearest = new NearestSearch(kernel, positions, 1);
    this.positions = this.#nearest.block().positions.slice();
    this.#neighbours = new NearestSearch(kernel, this.#nearest, NEIGHBOURS);
    this.count = positions.length / 3;
    this.normals = new Float64Array(positions.length);
    this.variances = new Float32Array(this.count);
    this.roughness = new Float32Array(this.count);
    this.radii = new Float32Array(this.count).fill(-1);
  }

  pointAt(index: number): Vec3 {
    const { positions } = this;
    return [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]];
  }

  /** Negative indices are passed over. */
  fitPlanes(indices: Int32Array): void {
    const unfitted = new Int32Array(indices.length);
    let count = 0;
    for (let i = 0; i < indices.length; i++) {
      if (indices[i] >= 0 && this.radii[indices[i]] < 0) unfitted[count++] = indices[i];
    }
    const missing = unfitted.subarray(0, count);
    const block = this.#neighbours.block();
    const work = {
      mean: new Float64Array(3),
      covariance: new Float64Array(6),
      normal: new Float64Array(3),
    };
    for (let start = 0; start < missing.length; start += BLOCK_QUERIES) {
      const picked = missing.subarray(start, start + BLOCK_QUERIES);
      pickTriples(this.positions, picked, block.queries);
      block.squares.fill(Infinity);
      this.#neighbours.improve(picked.length);
      picked.forEach((index, query) => this.#fitPlane(index, block, query * NEIGHBOURS, work));
    }
  }

  #fitPlane(
    index: number,
    { squares, places, positions }: Neighbours,
    first: number,
    { mean, covariance: c, normal }: Record<'mean' | 'covariance' | 'normal', Float64Array>,
  ): void {
    const count = Math.min(NEIGHBOURS, this.count);
    mean.fill(0);
    c.fill(0);
    for (let slot = first; slot < first + count; slot++) {
      for (let axis = 0; axis < 3; axis++) mean[axis] += positions[places[slot] + axis] / count;
    }
    for (let slot = first; slot < first + count; slot++) {
      const x = positions[places[slot]] - mean[0];
      const y = positions[places[slot] + 1] - mean[1];
      const z = positions[places[slot] + 2] - mean[2];
      c[0] += x * x;
      c[1] += x * y;
      c[2] += x * z;
      c[3] += y * y;
      c[4] += y * z;
      c[5] += z * z;
    }
    normalOfCovariance(c, normal);
    const x = (this.normals[3 * index] = normal[0]);
    const y = (this.normals[3 * index + 1] = normal[1]);
    const z = (this.normals[3 * index + 2] = normal[2]);
    const least = Math.max(
      0,
      x * (x * c[0] + 2 * (y * c[1] + z * c[2])) + y * (y * c[3] + 2 * z * c[4]) + z * z * c[5],
    );
    // The other two eigenvalues follow from the sum of all three and the sum of their squares.
    const sum = c[0] + c[3] + c[5] - least;
    const norm = c[0] ** 2 + c[3] ** 2 + c[5] ** 2 + 2 * (c[1] ** 2 + c[2] ** 2 + c[4] ** 2);
    const middle = (sum - Math.sqrt(Math.max(0, 2 * (norm - least * least) - sum * sum))) / 2;
    this.variances[index] = least / count;
    this.roughness[index] = middle > LINE_SHARE * sum ? least / middle : 1;
    this.radii[index] = Math.sqrt(squares[first + count - 1]);
  }

  /** Moves the points `own` by `m`, and finds the nearest of `target` within `reach` of each. */
  match(own: Int32Array, m: Matrix, target: Surface, reach: number): Matches {
    this.fitPlanes(own);
    const positions = new Float64Array(3 * own.length);
    const normals = new Float64Array(3 * own.length);
    pickTriples(this.positions, own, positions);
    pickTriples(this.normals, own, normals);
    transformPositions(m, positions);
    transformPositions([...m.slice(0, 12), 0, 0, 0, 1], normals);
    const other = new Int32Array(own.length);
    const { queries, squares, places } = target.#nearest.block();
    for (let start = 0; start < own.length; start += BLOCK_QUERIES) {
      const count = Math.min(BLOCK_QUERIES, own.length - start);
      queries.set(positions.subarray(3 * start, 3 * (start + count)));
      squares.fill(reach * reach);
      target.#nearest.improve(count);
      for (let query = 0; query < count; query++) {
        other[start + query] = squares[query] < reach * reach ? places[query] / 3 : -1;
      }
    }
    target.fitPlanes(other);
    return { own, other, positions, normals };
  }
}

/** Both scans at one level of detail. */
export interface Level {
  readonly moving: Surface;
  readonly fixed: Surface;
  readonly voxelSize: number;
  /** The fixed side is a model, which also has faces that no scanner can see. */
  readonly isModel?: boolean;
}

/** How a matched point lies against its partner's plane. */
export class Contact {
  /** The signed distance from that plane. */
  along = 0;
  /** Whether it lies over the partner's neighbourhood, rather than beyond the edge of that scan. */
  isCovered = false;
  /** Of the angle between the two normals, whose signs are arbitrary. */
  cosine = 0;

  measure({ other, positions, normals }: Matches, match: number, target: Surface): void {
    const at = 3 * match;
    const to = 3 * other[match];
    let square = 0;
    this.along = this.cosine = 0;
    for (let axis = 0; axis < 3; axis++) {
      const step = positions[at + axis] - target.positions[to + axis];
      square += step * step;
      this.along += step * target.normals[to + axis];
      this.cosine += normals[at + axis] * target.normals[to + axis];
    }
    const radius = target.radii[other[match]];
    this.isCovered = square - this.along * this.along <= 0.5 * radius * radius;
  }
}

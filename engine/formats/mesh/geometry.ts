/** What the readers build their geometry with. */
import { perAxis } from '../../base/box.ts';
import { transformPositions } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { mat3 } from 'gl-matrix';
import { MAX_TRIANGLES } from './spec/mesh.ts';
import type { Geometry, MeshPart } from './spec/mesh.ts';

type Numbers = Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array | Int8Array;

export function checkTriangleCount(triangles: number): void {
  if (triangles > MAX_TRIANGLES)
    throw new RangeError(`it has more than the limit of ${MAX_TRIANGLES / 1e6} million triangles`);
}

/** A typed array that grows. */
export class NumberList<Values extends Numbers> {
  values: Values;
  length = 0;
  readonly #Type: new (length: number) => Values;

  constructor(Type: new (length: number) => Values) {
    this.#Type = Type;
    this.values = new Type(1024);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.#Type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }
}

/** Numbers the distinct triples of 32-bit integers, in the order in which they first come. */
export class TripleTable {
  readonly triples = new NumberList(Int32Array);
  #slots = new Int32Array(1024);

  get size(): number {
    return this.triples.length / 3;
  }

  numberOf(a: number, b: number, c: number): number {
    const slot = this.#slotOf(a, b, c);
    if (this.#slots[slot] > 0) return this.#slots[slot] - 1;
    this.triples.push(a);
    this.triples.push(b);
    this.triples.push(c);
    this.#slots[slot] = this.size;
    if (2 * this.size > this.#slots.length) this.#grow();
    return this.size - 1;
  }

  #slotOf(a: number, b: number, c: number): number {
    const [slots, { values }] = [this.#slots, this.triples];
    let hash = Math.imul(a ^ (a >>> 15), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ b, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13) ^ c, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 16); ; slot++) {
      slot &= slots.length - 1;
      const at = 3 * (slots[slot] - 1);
      if (at < 0 || (values[at] === a && values[at + 1] === b && values[at + 2] === c)) return slot;
    }
  }

  #grow(): void {
    const { values } = this.triples;
    this.#slots = new Int32Array(4 * this.#slots.length);
    for (let at = 0; at < this.triples.length; at += 3)
      this.#slots[this.#slotOf(values[at], values[at + 1], values[at + 2])] = at / 3 + 1;
  }
}

/** Triangles, and the runs of them that have one material and one element. */
export class TriangleList {
  readonly indices = new NumberList(Uint32Array);
  readonly parts: { triangles: number; material: number; element: number }[] = [];

  add(a: number, b: number, c: number, material = 0, element = 0): void {
    const last = this.parts[this.parts.length - 1] as (typeof this.parts)[number] | undefined;
    if (last?.material === material && last.element === element) last.triangles++;
    else this.parts.push({ triangles: 1, material, element });
    this.indices.push(a);
    this.indices.push(b);
    this.indices.push(c);
    checkTriangleCount(this.indices.length / 3);
  }
}

export function setNormal(
  normals: Int8Array,
  vertex: number,
  x: number,
  y: number,
  z: number,
): void {
  const factor = 127 / Math.sqrt(x * x + y * y + z * z);
  normals[4 * vertex] = Math.round(x * factor);
  normals[4 * vertex + 1] = Math.round(y * factor);
  normals[4 * vertex + 2] = Math.round(z * factor);
}

/** `stride` is the count of numbers from one vertex to the next. `into` may be `from`. */
export const transformedPositions = (
  from: ArrayLike<number>,
  matrix: Matrix,
  stride = 3,
): Float64Array =>
  transformPositions(matrix, new Float64Array((3 * from.length) / stride), from, stride);

export function transformedNormals(from: ArrayLike<number>, matrix: Matrix, stride = 3): Int8Array {
  const m = mat3.normalFromMat4([], matrix) ?? mat3.create();
  const normals = new Int8Array(4 * Math.ceil(from.length / stride));
  for (let at = 0; at < from.length; at += stride) {
    const x = from[at];
    const y = from[at + 1];
    const z = from[at + 2];
    const east = m[0] * x + m[3] * y + m[6] * z;
    const north = m[1] * x + m[4] * y + m[7] * z;
    setNormal(normals, at / stride, east, north, m[2] * x + m[5] * y + m[8] * z);
  }
  return normals;
}

/** The matrix of a linear map, given what it does to a vector. */
export const matrixOfMap = (map: (vector: number[]) => readonly number[]): Matrix => [
  ...[0, 1, 2].flatMap((column) => [...map(perAxis((axis) => Number(axis === column))), 0]),
  ...[0, 0, 0, 1],
];

export function joinGeometries(pieces: readonly Geometry[]): Geometry {
  if (pieces.length === 1) return pieces[0];
  const total = (key: 'positions' | 'indices'): number =>
    pieces.reduce((sum, piece) => sum + piece[key].length, 0);
  const vertices = total('positions') / 3;
  const has = (key: keyof Geometry): true | undefined =>
    pieces.some((piece) => piece[key]) || undefined;
  const positions = new Float64Array(3 * vertices);
  const indices = new Uint32Array(total('indices'));
  const normals = has('normals') && new Int8Array(4 * vertices);
  const colours = has('colours') && new Uint8Array(4 * vertices).fill(255);
  const uvs = has('uvs') && new Float32Array(2 * vertices);
  let [first, at] = [0, 0];
  for (const piece of pieces) {
    const count = piece.positions.length / 3;
    positions.set(piece.positions, 3 * first);
    if (piece.normals) normals!.set(piece.normals, 4 * first);
    if (piece.colours) colours!.set(piece.colours, 4 * first);
    if (piece.uvs) uvs!.set(piece.uvs, 2 * first);
    // An index beyond its piece must not come to mean a vertex of the next one.
    for (const index of piece.indices) indices[at++] = index < count ? first + index : vertices;
    first += count;
  }
  const parts: MeshPart[] = pieces.flatMap((piece) => piece.parts);
  return { positions, indices, normals, colours, uvs, parts };
}

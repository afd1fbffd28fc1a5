/** A hierarchy of boxes over triangles, which finds the face that is nearest to a point. */
import { Triangle } from './triangle.ts';

/** A node's fields, after the least x, y and z and the greatest. A leaf has no second child. */
const [START, END, SECOND_CHILD, NODE_LENGTH] = [6, 7, 8, 9];
const LEAF_TRIANGLES = 4;
const MOST_DEPTH = 96;
/** Faces whose squared distances differ by less than this share meet at the nearest point. */
const TIE = 1e-7;

export class TriangleTree {
  /** The face that the last search found; -1 if none was within reach. */
  triangle = -1;
  readonly #positions: Float64Array;
  readonly #indices: Uint32Array;
  /** The triangles that have an area, leaf by leaf. */
  readonly #order: Uint32Array;
  /** Depth first, so that a node's first child follows it. */
  readonly #nodes: Float64Array;
  readonly #stack = new Int32Array(MOST_DEPTH + 2);
  readonly #face = new Triangle();

  constructor(positions: Float64Array, indices: Uint32Array) {
    this.#positions = positions;
    this.#indices = indices;
    const all = new Uint32Array(indices.length / 3).map((_, triangle) => triangle);
    this.#order = all.filter((triangle) => this.#faceOf(triangle).area > 0);
    const nodes: number[] = [];
    this.#build(nodes, 0, this.#order.length, 0);
    this.#nodes = new Float64Array(nodes);
  }

  #faceOf(triangle: number): Triangle {
    return this.#face.load(this.#positions, this.#indices, triangle);
  }

  /** Splits at the middle of the longest side of the box around the triangles' centroids. */
  #build(nodes: number[], start: number, end: number, depth: number): void {
    const [positions, indices, order, node] = [
      this.#positions,
      this.#indices,
      this.#order,
      nodes.length,
    ];
    const cornerOf = (at: number, corner: number, axis: number): number =>
      positions[3 * indices[3 * order[at] + corner] + axis];
    const centroidOf = (at: number, axis: number): number =>
      (cornerOf(at, 0, axis) + cornerOf(at, 1, axis) + cornerOf(at, 2, axis)) / 3;
    nodes.push(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity, start, end, 0);
    let [longest, widest, plane] = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let [least, most] = [Infinity, -Infinity];
      for (let at = start; at < end; at++) {
        for (let corner = 0; corner < 3; corner++) {
          nodes[node + axis] = Math.min(nodes[node + axis], cornerOf(at, corner, axis));
          nodes[node + 3 + axis] = Math.max(nodes[node + 3 + axis], cornerOf(at, corner, axis));
        }
        least = Math.min(least, centroidOf(at, axis));
        most = Math.max(most, centroidOf(at, axis));
      }
      if (most - least > widest)
        [longest, widest, plane] = [axis, most - least, (least + most) / 2];
    }
    if (end - start <= LEAF_TRIANGLES || widest === 0 || depth === MOST_DEPTH) return;
    let middle = start;
    for (let at = start; at < end; at++) {
      if (centroidOf(at, longest) >= plane) continue;
      const triangle = order[at];
      order[at] = order[middle];
      order[middle++] = triangle;
    }
    if (middle === start) return;
    this.#build(nodes, start, middle, depth + 1);
    nodes[node + SECOND_CHILD] = nodes.length;
    this.#build(nodes, middle, end, depth + 1);
  }

  #squareToBox(node: number, x: number, y: number, z: number): number {
    const nodes = this.#nodes;
    const alongX = Math.max(nodes[node] - x, 0, x - nodes[node + 3]);
    const alongY = Math.max(nodes[node + 1] - y, 0, y - nodes[node + 4]);
    const alongZ = Math.max(nodes[node + 2] - z, 0, z - nodes[node + 5]);
    return alongX * alongX + alongY * alongY + alongZ * alongZ;
  }

  /**
   * The distance to the nearest face, which is positive on the side from which its corners run
   * anticlockwise; NaN if it is beyond `reach`. Where faces meet at the nearest point, one alone
   * can give the wrong side, so they count by their angles there (Bærentzen and Aanæs, 2005).
   */
  signedDistance(x: number, y: number, z: number, reach = Infinity): number {
    const [nodes, stack, order] = [this.#nodes, this.#stack, this.#order];
    let least = reach * reach;
    let height = 0;
    let side = 0;
    this.triangle = -1;
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      if (this.#squareToBox(node, x, y, z) > least * (1 + TIE)) continue;
      const second = nodes[node + SECOND_CHILD];
      if (second > 0) {
        const first = node + NODE_LENGTH;
        const firstIsNearer =
          this.#squareToBox(first, x, y, z) < this.#squareToBox(second, x, y, z);
        stack[top++] = firstIsNearer ? second : first;
        stack[top++] = firstIsNearer ? first : second;
        continue;
      }
      for (let at = nodes[node + START]; at < nodes[node + END]; at++) {
        const face = this.#faceOf(order[at]);
        const square = face.squareTo(x, y, z);
        if (square > least * (1 + TIE)) continue;
        const own = face.heightOf(x, y, z);
        if (square < least * (1 - TIE)) side = height = 0;
        side += own * face.angleAround(x, y, z, square * (1 + TIE));
        // The point belongs to the face that it lies most squarely over.
        if (Math.abs(own) >= height) {
          this.triangle = order[at];
          height = Math.abs(own);
        }
        least = Math.min(least, square);
      }
    }
    if (this.triangle < 0) return NaN;
    return side < 0 ? -Math.sqrt(least) : Math.sqrt(least);
  }
}

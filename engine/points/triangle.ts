/** The squared distance from x, y, z to the segment from the origin to u, v, w. */
function squareToSegment(x: number, y: number, z: number, u: number, v: number, w: number): number {
  const share = Math.max(0, Math.min(1, (x * u + y * v + z * w) / (u * u + v * v + w * w)));
  return (x - share * u) ** 2 + (y - share * v) ** 2 + (z - share * w) ** 2;
}

/** One face of a mesh at a time, so that a search allocates nothing. */
export class Triangle {
  /** The first corner, the edges from it to the other two, and their cross product. */
  readonly #numbers = new Float64Array(12);

  load(positions: Float64Array, indices: Uint32Array, triangle: number): this {
    const n = this.#numbers;
    for (let axis = 0; axis < 3; axis++) {
      n[axis] = positions[3 * indices[3 * triangle] + axis];
      n[3 + axis] = positions[3 * indices[3 * triangle + 1] + axis] - n[axis];
      n[6 + axis] = positions[3 * indices[3 * triangle + 2] + axis] - n[axis];
    }
    n[9] = n[4] * n[8] - n[5] * n[7];
    n[10] = n[5] * n[6] - n[3] * n[8];
    n[11] = n[3] * n[7] - n[4] * n[6];
    return this;
  }

  get area(): number {
    const n = this.#numbers;
    return Math.sqrt(n[9] * n[9] + n[10] * n[10] + n[11] * n[11]) / 2;
  }

  /** A coordinate of the point that is the shares `u` and `v` along the two edges. */
  coordinateAt(u: number, v: number, axis: number): number {
    const n = this.#numbers;
    return n[axis] + u * n[3 + axis] + v * n[6 + axis];
  }

  /** How far a point lies in front of its plane. */
  heightOf(x: number, y: number, z: number): number {
    const n = this.#numbers;
    return ((x - n[0]) * n[9] + (y - n[1]) * n[10] + (z - n[2]) * n[11]) / (2 * this.area);
  }

  /** The angle that the face fills around its nearest point to x, y, z, if that is on its outline. */
  angleAround(x: number, y: number, z: number, square: number): number {
    const n = this.#numbers;
    const first = n[3] * n[3] + n[4] * n[4] + n[5] * n[5];
    const second = n[6] * n[6] + n[7] * n[7] + n[8] * n[8];
    const both = n[3] * n[6] + n[4] * n[7] + n[5] * n[8];
    for (let corner = 0; corner < 3; corner++) {
      const u = Number(corner === 1);
      const v = Number(corner === 2);
      const gap =
        (x - this.coordinateAt(u, v, 0)) ** 2 +
        (y - this.coordinateAt(u, v, 1)) ** 2 +
        (z - this.coordinateAt(u, v, 2)) ** 2;
      if (gap <= square)
        return Math.atan2(2 * this.area, [both, first - both, second - both][corner]);
    }
    return Math.PI;
  }

  /** The squared distance from a point to the face, with its edges and corners. */
  squareTo(pointX: number, pointY: number, pointZ: number): number {
    const n = this.#numbers;
    const x = pointX - n[0];
    const y = pointY - n[1];
    const z = pointZ - n[2];
    // The shares along the two edges of the point's foot on the plane, times `whole`.
    const acrossX = n[10] * z - n[11] * y;
    const acrossY = n[11] * x - n[9] * z;
    const acrossZ = n[9] * y - n[10] * x;
    const u = acrossX * n[6] + acrossY * n[7] + acrossZ * n[8];
    const v = -(acrossX * n[3] + acrossY * n[4] + acrossZ * n[5]);
    const whole = n[9] * n[9] + n[10] * n[10] + n[11] * n[11];
    if (u >= 0 && v >= 0 && u + v <= whole) return (x * n[9] + y * n[10] + z * n[11]) ** 2 / whole;
    return Math.min(
      squareToSegment(x, y, z, n[3], n[4], n[5]),
      squareToSegment(x, y, z, n[6], n[7], n[8]),
      squareToSegment(x - n[3], y - n[4], z - n[5], n[6] - n[3], n[7] - n[4], n[8] - n[5]),
    );
  }
}

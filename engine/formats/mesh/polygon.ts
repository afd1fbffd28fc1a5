/** Cuts a face into triangles. A convex one becomes a fan, and any other has its ears clipped. */

/** A face with more corners than this becomes a fan whatever its shape, as clipping is cubic. */
const MAX_CLIPPED_CORNERS = 512;

/** Calls `emit` with places in `corners`, which are the numbers of vertices in `positions`. */
export function triangulate(
  corners: readonly number[],
  positions: ArrayLike<number>,
  emit: (a: number, b: number, c: number) => void,
): void {
  const count = corners.length;
  if (count === 3) return emit(0, 1, 2);
  const at = (corner: number, axis: number): number =>
    positions[3 * corners[corner % count] + (axis % 3)] - positions[3 * corners[0] + (axis % 3)];
  const normal = [0, 0, 0];
  for (let corner = 1; corner < count - 1; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] +=
        at(corner, axis + 1) * at(corner + 1, axis + 2) -
        at(corner, axis + 2) * at(corner + 1, axis + 1);
    }
  }
  const sizes = normal.map(Math.abs);
  const along = Math.max(0, sizes.indexOf(Math.max(...sizes)));
  const [u, v] = [along + 1, along + 2];
  const turn = (a: number, b: number, c: number): number =>
    normal[along] *
    ((at(b, u) - at(a, u)) * (at(c, v) - at(a, v)) - (at(b, v) - at(a, v)) * (at(c, u) - at(a, u)));

  const left = corners.map((_, place) => place);
  const isConcave = count <= MAX_CLIPPED_CORNERS && left.some((a) => turn(a, a + 1, a + 2) < 0);
  while (isConcave && left.length > 3) {
    const around = (place: number): number[] =>
      [-1, 0, 1].map((step) => left.at((place + step) % left.length)!);
    const ear = left.findIndex((_, place) => {
      const [a, b, c] = around(place);
      const isInside = (p: number): boolean =>
        turn(a, b, p) > 0 && turn(b, c, p) > 0 && turn(c, a, p) >= 0;
      return turn(a, b, c) > 0 && !left.some(isInside);
    });
    if (ear < 0) break;
    const [a, b, c] = around(ear);
    emit(a, b, c);
    left.splice(ear, 1);
  }
  for (let place = 2; place < left.length; place++) emit(left[0], left[place - 1], left[place]);
}

import { emptyBox } from '../../base/box.ts';
import type { Mesh, MeshContents } from './spec/mesh.ts';

const [UNUSED, USED] = [1, 2];

/** Leaves out the triangles that lack a corner or have one that is no number, and bounds the rest. */
export function withSoundTriangles(contents: MeshContents): Mesh {
  const { positions, indices, elements } = contents;
  const states = new Uint8Array(positions.length / 3);
  for (let vertex = 0, at = 0; vertex < states.length; vertex++, at += 3) {
    const size =
      Math.abs(positions[at]) + Math.abs(positions[at + 1]) + Math.abs(positions[at + 2]);
    // Anything larger would overflow a float32 on the GPU.
    if (size < 1e18) states[vertex] = UNUSED;
  }
  let [from, to] = [0, 0];
  const parts = contents.parts.map((part) => {
    const start = to;
    for (const end = from + 3 * part.triangles; from < end; from += 3) {
      const a = indices[from];
      const b = indices[from + 1];
      const c = indices[from + 2];
      if (!(states[a] && states[b] && states[c])) continue;
      states[a] = states[b] = states[c] = USED;
      if (to < from) indices.copyWithin(to, from, from + 3);
      to += 3;
    }
    return { ...part, triangles: (to - start) / 3 };
  });

  const bounds = emptyBox();
  for (let axis = 0; axis < 3; axis++) {
    let [min, max] = [Infinity, -Infinity];
    for (let vertex = 0; vertex < states.length; vertex++) {
      if (states[vertex] !== USED) continue;
      const value = positions[3 * vertex + axis];
      if (value < min) min = value;
      if (value > max) max = value;
    }
    [bounds.min[axis], bounds.max[axis]] = [min, max];
  }
  const elementOfTriangle = elements.length > 1 ? new Uint32Array(to / 3) : undefined;
  let first = 0;
  for (const { element, triangles } of parts)
    elementOfTriangle?.fill(element, first, (first += triangles));
  const note = `${(from - to) / 3} of its triangles lack a valid corner, and were left out`;
  return {
    ...contents,
    indices: indices.subarray(0, to),
    parts: parts.filter(({ triangles }) => triangles > 0),
    elementOfTriangle,
    bounds,
    warnings: to < from ? [...contents.warnings, note] : contents.warnings,
  };
}

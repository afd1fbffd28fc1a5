/** A rough copy of a large mesh, made in two passes, which is shown until its chunks exist. */
import { NumberList, TripleTable } from '../../../formats/mesh/geometry.ts';
import { gathered } from './split.ts';
import type { MeshToSplit } from './split.ts';

const CELLS_ACROSS = 160;
const MAX_DRAFT_TRIANGLES = 300_000;

/** Rossignac and Borrel's clustering: the vertices of a cell merge into one of them. */
export function draftOf(mesh: MeshToSplit): MeshToSplit {
  const { positions, indices, bounds } = mesh;
  const [x, y, z] = bounds.min;
  const extent = Math.max(...bounds.max.map((most, axis) => most - bounds.min[axis]));
  const scale = (CELLS_ACROSS - 1) / extent;
  const cellOf = new Int32Array(positions.length / 3);
  for (let vertex = 0, at = 0; vertex < cellOf.length; vertex++, at += 3) {
    const row =
      ((scale * (positions[at + 2] - z)) | 0) * CELLS_ACROSS +
      ((scale * (positions[at + 1] - y)) | 0);
    cellOf[vertex] = row * CELLS_ACROSS + ((scale * (positions[at] - x)) | 0);
  }

  const seen = new TripleTable();
  const [kept, corners] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
  let at = 0;
  const parts = mesh.parts.map((part) => {
    const before = kept.length;
    for (const end = at + 3 * part.triangles; at < end; at += 3) {
      const a = cellOf[indices[at]];
      const b = cellOf[indices[at + 1]];
      const c = cellOf[indices[at + 2]];
      if (a === b || b === c || c === a || kept.length === MAX_DRAFT_TRIANGLES) continue;
      if (seen.numberOf(a, b, c) < kept.length) continue;
      kept.push(at / 3);
      for (let corner = 0; corner < 3; corner++) corners.push(indices[at + corner]);
    }
    return { ...part, triangles: kept.length - before };
  });

  // Each corner keeps its own colour and texture coordinates, which differ across seams.
  const vertices = corners.toArray();
  const chosen = new Map<number, number>();
  const merged = new Float64Array(3 * vertices.length);
  vertices.forEach((vertex, corner) => {
    if (!chosen.has(cellOf[vertex])) chosen.set(cellOf[vertex], 3 * vertex);
    const from = chosen.get(cellOf[vertex])!;
    for (let axis = 0; axis < 3; axis++) merged[3 * corner + axis] = positions[from + axis];
  });
  return {
    ...mesh,
    positions: merged,
    indices: vertices.map((_, corner) => corner),
    parts,
    normals: gathered(mesh.normals, vertices, 4),
    colours: gathered(mesh.colours, vertices, 4),
    uvs: gathered(mesh.uvs, vertices, 2),
    elementOfTriangle: gathered(mesh.elementOfTriangle, kept.toArray(), 1),
  };
}

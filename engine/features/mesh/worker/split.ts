/** Sorts a mesh's triangles into chunks. */
import { boxOfPositions, centreOf, perAxis } from '../../../base/box.ts';
import type { Box, Vec3 } from '../../../base/box.ts';
import { addScaled } from '../../../base/vectors.ts';
import type { Geometry, Mesh } from '../../../formats/mesh/spec/mesh.ts';
import { indicesFor } from '../model/chunk.ts';
import type { Chunk } from '../model/chunk.ts';

export interface MeshToSplit extends Geometry, Pick<Mesh, 'bounds' | 'elementOfTriangle'> {
  /** Elements that are shown and hidden together have the same number. */
  readonly groupOfElement: readonly number[];
}

const CHUNK_TRIANGLES = 1 << 16;
/** Origins lie on a grid of this step, so that most chunks share one and floats stay small. */
const ORIGIN_STEP = 2048;
/** A box is halved at least until it is this small, or a 64th of the whole, for the same reason. */
const PRECISE_EXTENT = 8 * ORIGIN_STEP;
const MAX_DEPTH = 60;

/** The numbers of the triangles of each material and group. */
function groupsOf({
  parts,
  groupOfElement,
}: MeshToSplit): { material: number; own: Uint32Array }[] {
  const groups = new Map<string, { material: number; runs: number[][]; total: number }>();
  let first = 0;
  for (const { triangles, material, element } of parts) {
    const key = `${material} ${groupOfElement[element]}`;
    if (!groups.has(key)) groups.set(key, { material, runs: [], total: 0 });
    const group = groups.get(key)!;
    group.runs.push([first, (first += triangles)]);
    group.total += triangles;
  }
  return [...groups.values()].map(({ material, runs, total }) => {
    const own = new Uint32Array(total);
    let at = 0;
    for (const [start, end] of runs) for (let next = start; next < end;) own[at++] = next++;
    return { material, own };
  });
}

/** Halves boxes, keeping the order of the triangles, on which the GPU's vertex cache relies. */
function* cells(mesh: MeshToSplit, all: Uint32Array): Generator<Uint32Array> {
  const { positions, indices, bounds } = mesh;
  const extentsOf = ({ min, max }: Box): Vec3 => perAxis((axis) => max[axis] - min[axis]);
  const largest = Math.max(PRECISE_EXTENT, Math.max(...extentsOf(bounds)) / 64);
  const scratch = new Uint32Array(all.length);
  const waiting: [Uint32Array, Box, number][] = [[all, bounds, 0]];
  for (let next; (next = waiting.pop());) {
    const [triangles, box, depth] = next;
    const extents = extentsOf(box);
    const axis = extents.indexOf(Math.max(...extents));
    const isSmall = triangles.length <= CHUNK_TRIANGLES && extents[axis] <= largest;
    if (isSmall || triangles.length === 0 || depth === MAX_DEPTH) {
      for (let at = 0; at < triangles.length; at += CHUNK_TRIANGLES)
        yield triangles.subarray(at, at + CHUNK_TRIANGLES);
      continue;
    }
    const middle = box.min[axis] + extents[axis] / 2;
    let [below, above] = [0, 0];
    for (let at = 0; at < triangles.length; at++) {
      const triangle = triangles[at];
      if (positions[3 * indices[3 * triangle] + axis] < middle) triangles[below++] = triangle;
      else scratch[above++] = triangle;
    }
    triangles.set(scratch.subarray(0, above), below);
    const cut = (corner: Vec3): Vec3 => corner.with(axis, middle) as Vec3;
    waiting.push(
      [triangles.subarray(0, below), { ...box, max: cut(box.max) }, depth + 1],
      [triangles.subarray(below), { ...box, min: cut(box.min) }, depth + 1],
    );
  }
}

/** The `size` numbers of each of some items. */
export function gathered<Values extends Float32Array | Uint32Array | Uint8Array | Int8Array>(
  values: Values | undefined,
  items: Uint32Array,
  size: number,
): Values | undefined {
  if (!values) return undefined;
  const result = new (values.constructor as new (length: number) => Values)(size * items.length);
  for (let at = 0; at < items.length; at++)
    for (let part = 0; part < size; part++)
      result[size * at + part] = values[size * items[at] + part];
  return result;
}

export function* chunksOf(mesh: MeshToSplit): Generator<Chunk> {
  const centre = centreOf(mesh.bounds);
  /** For each vertex of the mesh, its number in the present chunk plus one. */
  const numbers = new Uint32Array(mesh.positions.length / 3);
  const corners = new Uint32Array(3 * CHUNK_TRIANGLES);
  const sources = new Uint32Array(3 * CHUNK_TRIANGLES);

  function chunkOf(triangles: Uint32Array, material: number): Chunk {
    let count = 0;
    for (let at = 0; at < triangles.length; at++) {
      for (let corner = 0; corner < 3; corner++) {
        const vertex = mesh.indices[3 * triangles[at] + corner];
        if (numbers[vertex] === 0) sources[(numbers[vertex] = ++count) - 1] = vertex;
        corners[3 * at + corner] = numbers[vertex] - 1;
      }
    }
    const vertices = sources.subarray(0, count);
    const origin = perAxis((axis) => {
      const away = mesh.positions[3 * vertices[0] + axis] - centre[axis];
      return centre[axis] + ORIGIN_STEP * Math.round(away / ORIGIN_STEP);
    });
    const positions = new Float32Array(3 * count);
    for (let at = 0; at < count; at++) {
      numbers[vertices[at]] = 0;
      for (let axis = 0; axis < 3; axis++)
        positions[3 * at + axis] = mesh.positions[3 * vertices[at] + axis] - origin[axis];
    }
    const { min, max } = boxOfPositions(positions);
    const elementOfTriangle = gathered(mesh.elementOfTriangle, triangles, 1);
    return {
      origin,
      box: { min: addScaled(origin, min, 1), max: addScaled(origin, max, 1) },
      material,
      element: elementOfTriangle?.[0] ?? 0,
      positions,
      normals: gathered(mesh.normals, vertices, 4),
      colours: gathered(mesh.colours, vertices, 4),
      uvs: gathered(mesh.uvs, vertices, 2),
      indices: indicesFor(count, corners.subarray(0, 3 * triangles.length)),
      elementOfTriangle,
      levels: [],
    };
  }

  for (const { material, own } of groupsOf(mesh))
    for (const triangles of cells(mesh, own)) yield chunkOf(triangles, material);
}

/** STL, as text or binary. Corners at one place become one vertex. */
import { viewOf } from '../../io/byte-source.ts';
import { checkTriangleCount, NumberList, TriangleList, TripleTable } from './geometry.ts';
import { forEachLine } from './mesh-input.ts';
import type { MeshInput } from './mesh-input.ts';
import { PLAIN } from './spec/mesh.ts';
import type { MeshContents } from './spec/mesh.ts';

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;
const PAUSE_TRIANGLES = 1 << 19;
const UNTEXTURED = { materials: [PLAIN], images: [] };

async function readBinary({ bytes, pause }: MeshInput): Promise<MeshContents> {
  if (bytes.length < HEADER_BYTES) throw new Error('it is too short to be an STL file');
  const view = viewOf(bytes);
  const claimed = view.getUint32(80, true);
  const held = Math.floor((bytes.length - HEADER_BYTES) / TRIANGLE_BYTES);
  // Some writers leave the count at zero.
  const triangles = Math.min(claimed || held, held);
  if (claimed > 1000 * (held + 1)) throw new Error('this is not an STL file');
  checkTriangleCount(triangles);
  const table = new TripleTable();
  const indices = new Uint32Array(3 * triangles);
  for (let triangle = 0; triangle < triangles; triangle++) {
    for (let corner = 0; corner < 3; corner++) {
      const at = HEADER_BYTES + TRIANGLE_BYTES * triangle + 12 * (corner + 1);
      indices[3 * triangle + corner] = table.numberOf(
        view.getInt32(at, true),
        view.getInt32(at + 4, true),
        view.getInt32(at + 8, true),
      );
    }
    if (triangle % PAUSE_TRIANGLES === 0) await pause(triangle / triangles);
  }
  const differs = claimed > 0 && claimed !== held;
  return {
    ...UNTEXTURED,
    positions: new Float64Array(new Float32Array(table.triples.toArray().buffer)),
    indices,
    parts: [{ triangles, material: 0, element: 0 }],
    elements: [{ name: '' }],
    warnings: differs ? [`its header counts ${claimed} triangles, but it holds ${held}`] : [],
  };
}

async function readText(input: MeshInput): Promise<MeshContents> {
  const positions = new NumberList(Float64Array);
  const triangles = new TriangleList();
  const elements: { name: string }[] = [];
  const [table, coordinates] = [new TripleTable(), new Map<number, number>()];
  const numberOf = (value: number): number =>
    coordinates.get(value) ?? coordinates.set(value, coordinates.size).size - 1;
  let corners: number[] = [];
  let [ended, broken] = [false, 0];
  await forEachLine(input, (words, line) => {
    const keyword = words[0].toLowerCase();
    ended = keyword === 'endsolid';
    if (keyword === 'solid') elements.push({ name: line.slice(5).trim() });
    if (keyword === 'vertex') {
      const [x, y, z] = [Number(words[1]), Number(words[2]), Number(words[3])];
      corners.push(table.numberOf(numberOf(x), numberOf(y), numberOf(z)));
      if (3 * table.size > positions.length) for (const value of [x, y, z]) positions.push(value);
    }
    if (keyword !== 'endfacet') return;
    if (corners.length !== 3) broken++;
    else triangles.add(corners[0], corners[1], corners[2], 0, elements.length - 1);
    corners = [];
  });
  return {
    ...UNTEXTURED,
    positions: positions.toArray(),
    indices: triangles.indices.toArray(),
    parts: triangles.parts,
    elements,
    warnings: [
      ...(ended ? [] : ['it ends early, with no "endsolid"']),
      ...(broken > 0 ? [`${broken} facets without three corners were left out`] : []),
    ],
  };
}

export function readStl(input: MeshInput): Promise<MeshContents> {
  // The header of a binary file may begin with "solid" too.
  const head = new TextDecoder().decode(input.bytes.subarray(0, 1024));
  const isText = /^\s*solid/i.test(head) && !head.includes('\0');
  return isText ? readText(input) : readBinary(input);
}

/** The faces of a PLY file, with colours and texture coordinates by vertex or by corner. */
import { openBlob } from '../../io/blob-source.ts';
import { viewOf } from '../../io/byte-source.ts';
import { pathOfReference, plyImagesIn } from '../../io/model-references.ts';
import { readPlyHeader } from '../ply/header.ts';
import type { Element, PlyHeader } from '../ply/header.ts';
import type { ValueType } from '../schema.ts';
import { NumberList, setNormal, TriangleList, TripleTable } from './geometry.ts';
import { forEachLine, ImageList } from './mesh-input.ts';
import type { MeshInput } from './mesh-input.ts';
import { triangulate } from './polygon.ts';
import { PAINTED, PLAIN } from './spec/mesh.ts';
import type { MeshContents } from './spec/mesh.ts';

/** The scalars and the lists of one record, by the places of their properties. */
type TakeRecord = (values: number[], lists: number[][]) => void;

const PAUSE_RECORDS = 1 << 19;
const MAX_LIST_LENGTH = 1 << 16;

function readRecord(
  { properties }: Element,
  next: (type: ValueType) => number,
  values: number[],
  lists: number[][],
): void {
  for (let place = 0; place < properties.length; place++) {
    const { type, countType } = properties[place];
    values[place] = next(countType ?? type);
    if (!countType) continue;
    if (!(values[place] <= MAX_LIST_LENGTH)) throw new RangeError('A list has no valid length.');
    const list: number[] = (lists[place] = []);
    while (list.length < values[place]) list.push(next(type));
  }
}

function binaryValues(bytes: Uint8Array, little: boolean): (type: ValueType) => number {
  const view = viewOf(bytes);
  let end = 0;
  const take = (size: number): number => (end += size) - size;
  const readers: Record<ValueType, () => number> = {
    i8: () => view.getInt8(take(1)),
    u8: () => view.getUint8(take(1)),
    i16: () => view.getInt16(take(2), little),
    u16: () => view.getUint16(take(2), little),
    i32: () => view.getInt32(take(4), little),
    u32: () => view.getUint32(take(4), little),
    i64: () => Number(view.getBigInt64(take(8), little)),
    u64: () => Number(view.getBigUint64(take(8), little)),
    f32: () => view.getFloat32(take(4), little),
    f64: () => view.getFloat64(take(8), little),
  };
  return (type) => readers[type]();
}

/** Resolves with false if the records end early or make no sense. */
async function readRecords(
  input: MeshInput,
  header: PlyHeader,
  takerOf: (element: Element) => TakeRecord | undefined,
): Promise<boolean> {
  const elements = [...header.before, header.vertices, ...header.after];
  const takers = elements.map(takerOf);
  const total = elements.reduce((sum, { count }) => sum + count, 0);
  const [values, lists]: [number[], number[][]] = [[], []];
  let [element, inElement, done] = [0, 0, 0];
  function readNext(next: (type: ValueType) => number): boolean {
    while (inElement === elements[element].count) [element, inElement] = [element + 1, 0];
    try {
      readRecord(elements[element], next, values, lists);
    } catch {
      return false;
    }
    takers[element]?.(values, lists);
    inElement++;
    done++;
    return true;
  }
  if (header.ascii) {
    let sound = true;
    const take = (words: string[]): void => {
      let at = 0;
      if (sound && done < total) sound = readNext(() => Number(words[at++]));
    };
    await forEachLine(input, take, header.data.start);
  } else {
    const next = binaryValues(input.bytes.subarray(header.data.start), header.littleEndian);
    while (done < total && readNext(next))
      if (done % PAUSE_RECORDS === 0) await input.pause(done / total);
  }
  return done === total;
}

const placeOf = ({ properties }: Element, name: RegExp): number =>
  properties.findIndex((property) => name.test(property.name));

const BYTES_PER_VALUE: Partial<Record<ValueType, number>> = { f32: 255, f64: 255, u16: 1 / 257 };

/** Reads the colour of a record as RGB in one number; absent if the element has none. */
function colourReader(element: Element): ((values: number[]) => number) | undefined {
  const places = ['r(ed)?', 'g(reen)?', 'b(lue)?'].map((name) =>
    placeOf(element, new RegExp(`^(diffuse_)?${name}$`, 'i')),
  );
  if (places.includes(-1)) return undefined;
  const factor = BYTES_PER_VALUE[element.properties[places[0]].type] ?? 1;
  const byteOf = (value: number): number =>
    Math.min(255, value * (value > 1 && factor > 1 ? 1 : factor) + 0.5) & 255;
  return (values) =>
    byteOf(values[places[0]]) |
    (byteOf(values[places[1]]) << 8) |
    (byteOf(values[places[2]]) << 16);
}

export async function readPlyFaces(input: MeshInput): Promise<MeshContents> {
  const { files, bytes } = input;
  const source = openBlob({ kind: 'blob', name: files.name, blob: files.file });
  const header = await readPlyHeader(source, new AbortController().signal);
  const { vertices } = header;
  const stored = {
    positions: new NumberList(Float64Array),
    normals: new NumberList(Float32Array),
    uvs: new NumberList(Float32Array),
  };
  const tints = new NumberList(Int32Array);
  const triangles = new TriangleList();
  /** Where faces bring values of their own: a vertex, a pair of texture coordinates, a colour. */
  const [corners, cornerUvs] = [new TripleTable(), new TripleTable()];
  let facesHaveColour = false;

  function vertexTaker(): TakeRecord {
    const columns = [
      [stored.positions, /^x$/i, /^y$/i, /^z$/i],
      [stored.normals, /^(nx|normal_x)$/i, /^(ny|normal_y)$/i, /^(nz|normal_z)$/i],
      [stored.uvs, /^(texture_)?[su]$/i, /^(texture_)?[tv]$/i],
    ] as const;
    const present = columns
      .map(([list, ...names]) => ({ list, places: names.map((name) => placeOf(vertices, name)) }))
      .filter(({ places }) => !places.includes(-1));
    const colourOf = colourReader(vertices);
    return (values) => {
      for (const { list, places } of present) for (const place of places) list.push(values[place]);
      if (colourOf) tints.push(colourOf(values));
    };
  }

  function faceTaker(faces: Element): TakeRecord | undefined {
    const [indices, uvs, image] = [/^vertex_ind/i, /^texcoord$/i, /^texnumber$/i].map((name) =>
      placeOf(faces, name),
    );
    if (!faces.properties[indices]?.countType) return undefined;
    const colourOf = colourReader(faces);
    facesHaveColour = colourOf !== undefined && tints.length === 0;
    const pair = new Float32Array(2);
    const bits = new Int32Array(pair.buffer);
    return (values, lists) => {
      let own = lists[indices].map((index) => (index >= 0 && index < 2 ** 31 ? index : -1));
      const places = own;
      if (uvs >= 0 || facesHaveColour) {
        own = own.map((vertex, at) => {
          pair.set(lists[uvs]?.slice(2 * at, 2 * at + 2) ?? []);
          const uv = uvs >= 0 ? cornerUvs.numberOf(bits[0], bits[1], 0) : -1;
          return corners.numberOf(vertex, uv, facesHaveColour ? colourOf!(values) : 0);
        });
      }
      triangulate(places, stored.positions.values, (a, b, c) =>
        triangles.add(own[a], own[b], own[c], Math.max(0, values[image] || 0)),
      );
    };
  }

  const complete = await readRecords(input, header, (element) =>
    element === vertices ? vertexTaker() : element.name === 'face' ? faceTaker(element) : undefined,
  );
  const warnings = complete ? [] : ['it ends early or is damaged, so some faces are missing'];
  const [places, directions] = [stored.positions.toArray(), stored.normals.values];
  const texels = cornerUvs.size > 0 ? new Float32Array(cornerUvs.triples.values.buffer) : undefined;
  const count = corners.size || places.length / 3;
  const positions = new Float64Array(3 * count);
  const normals = stored.normals.length > 0 ? new Int8Array(4 * count) : undefined;
  const uvs = texels || stored.uvs.length > 0 ? new Float32Array(2 * count) : undefined;
  const colours = facesHaveColour || tints.length > 0 ? new Int32Array(count) : undefined;
  const triples = corners.triples.values;
  for (let vertex = 0; vertex < count; vertex++) {
    const from = corners.size > 0 ? triples[3 * vertex] : vertex;
    const at = 3 * from;
    for (let axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = places[at + axis];
    if (normals) setNormal(normals, vertex, directions[at], directions[at + 1], directions[at + 2]);
    if (colours)
      colours[vertex] =
        (facesHaveColour ? triples[3 * vertex + 2] : tints.values[from]) | (255 << 24);
    if (!uvs) continue;
    const pairAt = texels ? 3 * triples[3 * vertex + 1] : 2 * from;
    uvs[2 * vertex] = (texels ?? stored.uvs.values)[pairAt];
    uvs[2 * vertex + 1] = 1 - (texels ?? stored.uvs.values)[pairAt + 1];
  }

  const list = new ImageList(files, warnings);
  const names = uvs
    ? plyImagesIn(new TextDecoder().decode(bytes.subarray(0, header.data.start)))
    : [];
  const images = names.map((name) => list.numberOf(name, pathOfReference('', name)));
  const bare = colours ? PAINTED : PLAIN;
  const materials = [
    ...images.map((image) => (image === undefined ? bare : { ...PAINTED, image })),
    bare,
  ];
  for (const part of triangles.parts) part.material = Math.min(part.material, images.length);
  return {
    positions,
    normals,
    uvs,
    // Colours beside an image repeat it, and would darken it.
    colours: colours && list.images.length === 0 ? new Uint8Array(colours.buffer) : undefined,
    indices: triangles.indices.toArray(),
    parts: triangles.parts,
    materials,
    images: list.images,
    elements: [{ name: '' }],
    warnings,
  };
}

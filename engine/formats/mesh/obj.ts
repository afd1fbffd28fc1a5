/** Wavefront OBJ, with the diffuse colours and images of its MTL files. */
import { imageOfMap, librariesIn, pathOfReference } from '../../io/model-references.ts';
import { NumberList, setNormal, TriangleList, TripleTable } from './geometry.ts';
import { forEachLine, ImageList, missingNote } from './mesh-input.ts';
import type { MeshInput } from './mesh-input.ts';
import { triangulate } from './polygon.ts';
import { PAINTED, PLAIN } from './spec/mesh.ts';
import type { Geometry, Material, MeshContents } from './spec/mesh.ts';

interface Definition {
  colour?: number[];
  opacity?: number;
  path?: string;
  clamped?: boolean;
}

function definitionsIn(text: string, library: string): [string, Definition][] {
  const found: [string, Definition][] = [];
  for (const [, keyword, rest] of text.matchAll(/^[ \t]*(\w+)[ \t]+(.*\S)/gm)) {
    const own = found.at(-1)?.[1] ?? {};
    const numbers = rest.split(/\s+/).map(Number).filter(Number.isFinite);
    const key = keyword.toLowerCase();
    if (key === 'newmtl') found.push([rest, {}]);
    if (key === 'kd' && numbers.length >= 3) own.colour = numbers;
    if (key === 'd') own.opacity = numbers[0];
    // Some exporters write the opacity as `Tr`, so a fully transparent material is not believed.
    if (key === 'tr' && numbers[0] < 1) own.opacity ??= 1 - numbers[0];
    if (key === 'map_kd') {
      own.path = pathOfReference(library, imageOfMap(rest));
      own.clamped = /-clamp\s+on/.test(rest);
    }
  }
  return found;
}

function materialOf(definition: Definition, images: ImageList, fallback: Material): Material {
  const { colour = fallback.colour, path, clamped } = definition;
  const opacity = definition.opacity || 1;
  const image = path === undefined ? undefined : images.numberOf(path, path);
  // Exporters leave any colour beside an image, and do not mean it as a tint.
  if (image !== undefined) {
    const wrap = clamped ? 'clamp' : 'repeat';
    return { ...PAINTED, colour: [1, 1, 1, opacity], image, wrap: [wrap, wrap] };
  }
  return fallback === PAINTED ? PAINTED : { colour: [colour[0], colour[1], colour[2], opacity] };
}

/** The lists that faces refer to. */
class ObjVertices {
  readonly positions = new NumberList(Float64Array);
  readonly colours = new NumberList(Float32Array);
  readonly uvs = new NumberList(Float32Array);
  readonly normals = new NumberList(Float32Array);
  readonly #corners = new TripleTable();

  addPosition(words: readonly string[]): void {
    if (words.length >= 7) {
      while (this.colours.length < this.positions.length) this.colours.push(1);
      for (let at = 4; at < 7; at++) this.colours.push(Number(words[at]));
    }
    for (let at = 1; at < 4; at++) this.positions.push(Number(words[at]));
  }

  /** The number of the position in a corner such as `3/1/2`, and that of the corner's vertex. */
  cornerOf(word: string): [position: number, vertex: number] {
    const [v, vt, vn] = word.split('/');
    const indexOf = (text: string | undefined, count: number): number => {
      const number = Number(text || 0);
      return Number.isInteger(number) ? Math.max(-1, number < 0 ? count + number : number - 1) : -1;
    };
    const position = Math.min(2 ** 31 - 1, indexOf(v, this.positions.length / 3));
    const [uv, normal] = [indexOf(vt, this.uvs.length / 2), indexOf(vn, this.normals.length / 3)];
    return [position, this.#corners.numberOf(position, uv, normal)];
  }

  /** A corner that names no position gets none that is finite, so its faces are left out later. */
  toArrays(): Omit<Geometry, 'indices' | 'parts'> {
    const { size, triples } = this.#corners;
    const [places, tints, texels, directions] = [
      this.positions.toArray(),
      this.colours.toArray(),
      this.uvs.toArray(),
      this.normals.toArray(),
    ];
    const positions = new Float64Array(3 * size);
    const colours = tints.length > 0 ? new Uint8Array(4 * size).fill(255) : undefined;
    const uvs = texels.length > 0 ? new Float32Array(2 * size) : undefined;
    const normals = directions.length > 0 ? new Int8Array(4 * size) : undefined;
    const toByte = tints.some((value) => value > 1.5) ? 1 : 255;
    for (let vertex = 0; vertex < size; vertex++) {
      const v = 3 * triples.values[3 * vertex];
      const vt = 2 * triples.values[3 * vertex + 1];
      const vn = 3 * triples.values[3 * vertex + 2];
      for (let axis = 0; axis < 3; axis++) {
        positions[3 * vertex + axis] = places[v + axis];
        if (v < tints.length && colours)
          colours[4 * vertex + axis] = Math.min(255, toByte * tints[v + axis] + 0.5);
      }
      if (uvs) uvs[2 * vertex] = texels[vt] || 0;
      if (uvs) uvs[2 * vertex + 1] = 1 - (texels[vt + 1] || 0);
      if (normals)
        setNormal(normals, vertex, directions[vn], directions[vn + 1], directions[vn + 2]);
    }
    return { positions, colours, uvs, normals };
  }
}

const numberIn = (names: Map<string, number>, name: string): number =>
  names.get(name) ?? names.set(name, names.size).size - 1;

export async function readObj(input: MeshInput): Promise<MeshContents> {
  const { files } = input;
  const vertices = new ObjVertices();
  const triangles = new TriangleList();
  const [materials, elements] = [new Map([['', 0]]), new Map([['', 0]])];
  const libraries = new Set<string>();
  let [material, element, short, others] = [0, 0, 0, 0];

  await forEachLine(input, (words, line) => {
    const [keyword] = words;
    if (keyword === 'v') vertices.addPosition(words);
    else if (keyword === 'vt') for (const at of [1, 2]) vertices.uvs.push(Number(words[at]));
    else if (keyword === 'vn') for (const at of [1, 2, 3]) vertices.normals.push(Number(words[at]));
    else if (keyword === 'f') {
      const end = line.includes('#') ? words.findIndex((word) => word.startsWith('#')) : undefined;
      const corners = words.slice(1, end).map((word) => vertices.cornerOf(word));
      if (corners.length < 3) return void short++;
      const places = corners.map(([position]) => position);
      triangulate(places, vertices.positions.values, (a, b, c) =>
        triangles.add(corners[a][1], corners[b][1], corners[c][1], material, element),
      );
    } else if (keyword === 'usemtl') material = numberIn(materials, line.slice(6).trim());
    else if (keyword === 'o' || keyword === 'g') element = numberIn(elements, line.slice(1).trim());
    else if (keyword === 'mtllib')
      for (const name of librariesIn(line.slice(6))) libraries.add(name);
    else if (/^(l|curv|surf)$/.test(keyword)) others++;
  });

  const warnings: string[] = [];
  if (short > 0) warnings.push(`${short} faces with fewer than three corners were left out`);
  if (others > 0) warnings.push(`its ${others} lines and curved surfaces are not shown`);
  const definitions = new Map<string, Definition>();
  for (const path of [...libraries].map((name) => pathOfReference('', name))) {
    const text = await files.others.get(path)?.text();
    if (text === undefined) warnings.push(missingNote(files, 'material file', path));
    for (const [name, own] of definitionsIn(text ?? '', path)) definitions.set(name, own);
  }
  const images = new ImageList(files, warnings);
  const arrays = vertices.toArrays();
  const fallback = arrays.colours ? PAINTED : PLAIN;
  return {
    ...arrays,
    indices: triangles.indices.toArray(),
    parts: triangles.parts,
    materials: [...materials.keys()].map((name) =>
      materialOf(definitions.get(name) ?? {}, images, fallback),
    ),
    images: images.images,
    elements: [...elements.keys()].map((name) => ({ name })),
    warnings,
  };
}

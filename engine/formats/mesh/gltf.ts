/** The triangles of a glTF scene, in its rest pose, with the base colour of each material. */
import type { Accessor, Material as GltfMaterial, Node, Primitive } from '@gltf-transform/core';
import type { Texture, TextureInfo } from '@gltf-transform/core';
import type { InstancedMesh, PBRSpecularGlossiness, Transform } from '@gltf-transform/extensions';
import { mat4 } from 'gl-matrix';
import type { Vec3 } from '../../base/box.ts';
import { multiply, translation } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { checkTriangleCount, joinGeometries } from './geometry.ts';
import { transformedNormals, transformedPositions } from './geometry.ts';
import { readDocument } from './gltf-document.ts';
import { ImageList } from './mesh-input.ts';
import type { MeshInput } from './mesh-input.ts';
import { PAINTED, PLAIN } from './spec/mesh.ts';
import type { Geometry, Material, MeshContents, PickedElement, Wrap } from './spec/mesh.ts';

const MAX_NODE_DEPTH = 256;
const [TRIANGLES, STRIP, FAN] = [4, 5, 6];
const WRAPS: Record<number, Wrap> = { 33071: 'clamp', 33648: 'mirror' };
const LARGEST: Record<number, number> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };

const toSrgb = (linear: number): number =>
  linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;

function valuesOf(accessor: Accessor | null | undefined): ArrayLike<number> | undefined {
  const values = accessor?.getArray() as ArrayLike<number> | null | undefined;
  if (!values || !accessor!.getNormalized()) return values ?? undefined;
  const largest = LARGEST[accessor!.getComponentType()] ?? 1;
  return new Float32Array(values).map((value) => Math.max(-1, value / largest));
}

function indicesOf(primitive: Primitive, vertices: number): Uint32Array {
  const stored = primitive.getIndices()?.getArray() as ArrayLike<number> | undefined;
  const order = stored ? new Uint32Array(stored) : new Uint32Array(vertices).map((_, at) => at);
  const mode = primitive.getMode();
  if (mode === TRIANGLES) return order.subarray(0, order.length - (order.length % 3));
  return new Uint32Array(3 * Math.max(0, order.length - 2)).map((_, at) =>
    mode === FAN && at % 3 === 0 ? order[0] : order[Math.floor(at / 3) + (at % 3)],
  );
}

interface BaseColour {
  readonly factor: number[];
  readonly texture: Texture | null;
  readonly info: TextureInfo | null;
}

function baseColourOf(material: GltfMaterial): BaseColour {
  const old = material.getExtension<PBRSpecularGlossiness>('KHR_materials_pbrSpecularGlossiness');
  const factor = old?.getDiffuseFactor() ?? material.getBaseColorFactor();
  const texture = old?.getDiffuseTexture() ?? material.getBaseColorTexture();
  const info = old?.getDiffuseTextureInfo() ?? material.getBaseColorTextureInfo();
  const glow = material.getEmissiveTexture();
  // Some photogrammetry programs put the photographs there, to keep viewers from lighting them.
  if (!texture && glow)
    return { factor: [1, 1, 1, factor[3]], texture: glow, info: material.getEmissiveTextureInfo() };
  return { factor, texture, info };
}

function uvsOf(primitive: Primitive, vertices: number): Float32Array | undefined {
  const material = primitive.getMaterial();
  const info = material && baseColourOf(material).info;
  const transform = info?.getExtension<Transform>('KHR_texture_transform');
  const set = transform?.getTexCoord() ?? info?.getTexCoord();
  const values = valuesOf(primitive.getAttribute(`TEXCOORD_${set}`));
  if (values?.length !== 2 * vertices) return undefined;
  const uvs = new Float32Array(values);
  if (!transform) return uvs;
  const [[du, dv], [su, sv]] = [transform.getOffset(), transform.getScale()];
  const [cos, sin] = [Math.cos(transform.getRotation()), Math.sin(transform.getRotation())];
  for (let at = 0; at < uvs.length; at += 2) {
    const [u, v] = [su * uvs[at], sv * uvs[at + 1]];
    uvs[at] = du + cos * u + sin * v;
    uvs[at + 1] = dv - sin * u + cos * v;
  }
  return uvs;
}

function coloursOf(primitive: Primitive, vertices: number): Uint8Array | undefined {
  const accessor = primitive.getAttribute('COLOR_0');
  const values = valuesOf(accessor);
  if (!values || accessor!.getCount() !== vertices) return undefined;
  const size = accessor!.getElementSize();
  const bytes = Uint8Array.from({ length: 4096 }, (_, at) => 255 * toSrgb(at / 4095) + 0.5);
  const colours = new Uint8Array(4 * vertices).fill(255);
  for (let vertex = 0; vertex < vertices; vertex++) {
    for (let channel = 0; channel < 3; channel++) {
      const linear = Math.min(1, values[size * vertex + channel]);
      colours[4 * vertex + channel] = bytes[Math.round(4095 * linear)];
    }
  }
  return colours;
}

function instancesOf(node: Node, matrix: Matrix): Matrix[] {
  const instances = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  const count = instances?.listAttributes()[0]?.getCount();
  if (!instances || count === undefined) return [matrix];
  return Array.from({ length: count }, (_, at) => {
    const read = (name: string, usual: number[]): number[] =>
      instances.getAttribute(name)?.getElement(at, []) ?? usual;
    const turn = read('ROTATION', [0, 0, 0, 1]);
    const [move, scale] = [read('TRANSLATION', [0, 0, 0]), read('SCALE', [1, 1, 1])];
    return multiply(matrix, mat4.fromRotationTranslationScale([], turn, move, scale) as Matrix);
  });
}

export async function readGltf(input: MeshInput): Promise<MeshContents> {
  const warnings: string[] = [];
  const { document, json, images: sources } = await readDocument(input, warnings);
  const root = document.getRoot();
  const textures = root.listTextures();
  const images = new ImageList(input.files, warnings);
  const materials: Material[] = [PLAIN, PAINTED];
  const materialNumbers = new Map<GltfMaterial, number>();

  function numberOf(material: GltfMaterial | null, hasColours: boolean): number {
    if (!material) return Number(hasColours);
    if (materialNumbers.has(material)) return materialNumbers.get(material)!;
    const { factor, texture, info } = baseColourOf(material);
    const source = texture && sources[textures.indexOf(texture)];
    const image = source ? images.numberOf(source, source.name, source.embedded) : undefined;
    const mode = material.getAlphaMode();
    const [red, green, blue] = factor.map(toSrgb);
    const [wrapS = 0, wrapT = 0] = [info?.getWrapS(), info?.getWrapT()];
    const blendCutoff = mode === 'BLEND' && factor[3] === 1 ? 0.5 : undefined;
    materialNumbers.set(material, materials.length);
    materials.push({
      colour: [red, green, blue, mode === 'BLEND' ? factor[3] : 1],
      image,
      wrap: [WRAPS[wrapS] ?? 'repeat', WRAPS[wrapT] ?? 'repeat'],
      cutoff: mode === 'MASK' ? material.getAlphaCutoff() / factor[3] : blendCutoff,
      unshaded: hasColours || image !== undefined,
    });
    return materials.length - 1;
  }

  const pieces: Geometry[] = [];
  const elements: PickedElement[] = [];
  let [triangles, others] = [0, 0];
  function add(primitive: Primitive, matrix: Matrix): void {
    const stored = valuesOf(primitive.getAttribute('POSITION'));
    if (!stored || ![TRIANGLES, STRIP, FAN].includes(primitive.getMode())) return void others++;
    const vertices = stored.length / 3;
    const indices = indicesOf(primitive, vertices);
    // Vertices count too, as many instances of them cost memory without any triangle.
    checkTriangleCount((triangles += Math.max(indices.length, vertices) / 3));
    const normals = valuesOf(primitive.getAttribute('NORMAL'));
    const colours = coloursOf(primitive, vertices);
    const material = numberOf(primitive.getMaterial(), Boolean(colours));
    pieces.push({
      positions: transformedPositions(stored, matrix),
      normals: normals?.length === stored.length ? transformedNormals(normals, matrix) : undefined,
      uvs: uvsOf(primitive, vertices),
      colours,
      indices,
      parts: [{ triangles: indices.length / 3, material, element: elements.length - 1 }],
    });
  }

  // A node's own matrix is taken as written, because splitting it into a turn and a scale rounds.
  const written = new Map(root.listNodes().map((node, at) => [node, json.nodes![at].matrix]));
  function visit(node: Node, above: Matrix, depth: number): void {
    if (depth > MAX_NODE_DEPTH) throw new RangeError(`its nodes nest over ${MAX_NODE_DEPTH} deep`);
    const matrix = multiply(above, written.get(node) ?? node.getMatrix());
    const mesh = node.getMesh();
    if (mesh) elements.push({ name: String(node.getName() || mesh.getName()) });
    for (const placed of mesh ? instancesOf(node, matrix) : [])
      for (const primitive of mesh!.listPrimitives()) add(primitive, placed);
    for (const child of node.listChildren()) visit(child, matrix, depth + 1);
  }
  // CESIUM_RTC gives an offset whose z is up, while the file's y is.
  const centre = (json.extensions?.CESIUM_RTC as { center?: Vec3 } | undefined)?.center;
  const offset = translation(centre ? [centre[0], centre[2], -centre[1]] : [0, 0, 0]);
  const scene = root.getDefaultScene() ?? root.listScenes().at(0);
  const tops = scene?.listChildren() ?? root.listNodes().filter((node) => !node.getParentNode());
  for (const node of tops) visit(node, offset, 1);
  if (others > 0) warnings.push(`its ${others} sets of points or lines are not shown`);
  const geometry = joinGeometries(pieces);
  return { ...geometry, materials, images: images.images, elements, metresPerUnit: 1, warnings };
}

/** Triangles as every reader of meshes and building models gives them. */
import type { Box } from '../../../base/box.ts';
import type { Crs } from '../../../crs/crs.ts';

/** A mesh is held in memory, so these bound what one file may ask for. */
export const MAX_MESH_BYTES = 2 ** 31 - 1;
export const MAX_TRIANGLES = 50_000_000;

export type Wrap = 'repeat' | 'clamp' | 'mirror';

export interface Material {
  /** sRGB and opacity, from 0 to 1. It multiplies the image and the vertices' colours. */
  readonly colour: readonly [number, number, number, number];
  readonly image?: number;
  readonly wrap?: readonly [Wrap, Wrap];
  /** What is less opaque than this is left out, and the rest is opaque. */
  readonly cutoff?: number;
  /** Its colours come from photographs or vertices, and so hold their own light. */
  readonly unshaded?: boolean;
}

/** An element of a building model, or a named object of a mesh. */
export interface PickedElement {
  readonly name: string;
  /** Its IFC class, such as `IfcWall`. */
  readonly type?: string;
  readonly storey?: string;
  readonly globalId?: string;
  /** The values of each property set and quantity set, as text. */
  readonly properties?: readonly { set: string; name: string; value: string }[];
}

/** A run of triangles with one material and one element. */
export interface MeshPart {
  readonly triangles: number;
  readonly material: number;
  readonly element: number;
}

/** What a vertex may have beside its position. */
export interface VertexAttributes {
  /** Four bytes a vertex, of which the last is unused. Zero where the file has none. */
  readonly normals?: Int8Array;
  /** RGBA. */
  readonly colours?: Uint8Array;
  /** (0, 0) is the top left of the image. */
  readonly uvs?: Float32Array;
}

export interface Geometry extends VertexAttributes {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  /** In the order of the triangles, which they cover. */
  readonly parts: readonly MeshPart[];
}

export interface MeshContents extends Geometry {
  readonly materials: readonly Material[];
  readonly images: readonly { readonly name: string; readonly blob: Blob }[];
  readonly elements: readonly PickedElement[];
  /** The storeys of a building model, lowest first. */
  readonly storeys?: readonly string[];
  readonly crs?: Crs;
  readonly metresPerUnit?: number;
  readonly warnings: readonly string[];
}

/** Z is up, and every triangle has three finite corners. */
export interface Mesh extends MeshContents {
  readonly bounds: Box;
  /** Absent if there is only one element. */
  readonly elementOfTriangle?: Uint32Array;
}

export const PLAIN: Material = { colour: [0.78, 0.78, 0.78, 1] };
export const PAINTED: Material = { colour: [1, 1, 1, 1], unshaded: true };

export const buffersOf = (arrays: object): ArrayBufferLike[] => [
  ...new Set(Object.values(arrays).flatMap((own) => (ArrayBuffer.isView(own) ? own.buffer : []))),
];

import type { Box, Vec3 } from '../../../base/box.ts';
import { buffersOf } from '../../../formats/mesh/spec/mesh.ts';
import type { VertexAttributes } from '../../../formats/mesh/spec/mesh.ts';

export type Indices = Uint16Array | Uint32Array;

/** A coarser set of triangles over a chunk's vertices. */
export interface Level {
  readonly indices: Indices;
  /** The length of a pixel from which on it can stand in for the whole. */
  readonly pixelLength: number;
}

/** Neighbouring triangles of one material, which are culled, hidden and simplified together. */
export interface Chunk extends VertexAttributes {
  readonly origin: Vec3;
  readonly box: Box;
  readonly material: number;
  /** One of its elements. All of them have the same storey and type. */
  readonly element: number;
  /** Relative to `origin`. */
  readonly positions: Float32Array;
  readonly indices: Indices;
  readonly elementOfTriangle?: Uint32Array;
  /** Ever coarser. */
  levels: readonly Level[];
}

export const buffersOfChunks = (chunks: readonly Chunk[]): ArrayBufferLike[] =>
  chunks.flatMap(buffersOf);

export const indicesFor = (vertices: number, values: Uint32Array): Indices =>
  // WebGL reserves the largest index for ending a strip.
  vertices < 0xffff ? new Uint16Array(values) : values.slice();

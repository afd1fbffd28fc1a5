/** The one form in which the GPU draws points, whatever format they came from. */
import type { Box, Vec3 } from '../base/box.ts';
import type { Reprojection } from '../crs/reprojection.ts';

/** Byte offsets within a vertex. `kernels/vertices.ts` writes them. */
export const Vertex = {
  /** Three float32, from the block's origin. */
  POSITION: 0,
  SCALAR: 12,
  /** Red, green, blue and the class, a byte each. */
  COLOUR: 16,
  /** Four bytes: an octahedral normal (two), the spacing level, and flags. */
  SURFACE: 20,
  BYTES: 24,
} as const;

/** The shaders ignore `UNMEASURED`, which only keeps a point out of automatic ranges. */
export const VertexFlag = { HIGHLIGHTED: 1, HAS_NORMAL: 2, UNMEASURED: 4 } as const;

/** What goes into the vertices. Changing any of it means reading the blocks again. */
export interface VertexOptions {
  /** The attribute to colour by, less `scalarOffset` so that float32 keeps its detail. Without one, the node's level. */
  readonly scalar?: string;
  readonly scalarOffset: number;
  /** Treats withheld points, noise and no-data values like any other. */
  readonly includeUnmeasured?: boolean;
  /** Other trees of the dataset have colour, so one that has none must be drawn in grey. */
  readonly besideColour?: boolean;
  /** Red, green and blue from 0 to 255, by `scanIndex`. */
  readonly stationTints?: Readonly<Record<number, readonly number[]>>;
  readonly reprojection?: Reprojection;
}

export interface VertexBlock {
  readonly count: number;
  readonly origin: Vec3;
  readonly box: Box;
  readonly vertices: Uint8Array;
  /** What float32 lost of each position. Only for blocks too wide for their own detail. */
  readonly remainders?: Float32Array;
}

/** The bits of one word of each vertex, less their least value, packed by `kernels/bit-columns.ts`. */
export interface PackedField {
  /** Which of a vertex's six words. */
  readonly word: number;
  readonly shift: number;
  readonly bits: number;
  readonly least: number;
  readonly byteOffset: number;
  /** For a float that lies on a grid: it is the offset plus the packed number of steps. */
  readonly grid?: readonly [offset: number, step: number];
}

/** A `VertexBlock` in about two fifths of the memory, for the rasteriser in a worker. */
export interface PackedBlock extends Pick<VertexBlock, 'count' | 'origin' | 'box'> {
  readonly fields: readonly PackedField[];
  /** Where the block's remainders lie in `bytes`, if it has any. */
  readonly remaindersOffset?: number;
  readonly bytes: Uint8Array;
}

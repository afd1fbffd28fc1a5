/** A drawing's geometry: polylines, points and the places of texts, in flat arrays. */

export const PathKind = { LINE: 0, RING: 1, POINT: 2, TEXT: 3 } as const;
export type PathKind = (typeof PathKind)[keyof typeof PathKind];

/** With the vertices that draping adds, this fills the texture that holds them. */
export const MAX_VERTICES = 3_500_000;

export interface PathShapes {
  /** x, y, z triples. A ring ends with its first vertex again. */
  readonly positions: Float64Array;
  /** Each path's first vertex, and then the number of vertices. */
  readonly starts: Uint32Array;
}

export interface PathStyles {
  readonly kinds: Uint8Array;
  /** As 0xRRGGBB. */
  readonly colours: Uint32Array;
  /** Each path's label, or an empty text. */
  readonly labels: readonly string[];
}

/** A layer of a DXF file, or the features with one `layer` property. Its paths follow each other. */
export interface PathGroup {
  readonly name: string;
  /** Its file has it switched off. */
  readonly hidden: boolean;
  readonly firstPath: number;
  readonly endPath: number;
}

export interface Paths extends PathShapes, PathStyles {
  readonly groups: readonly PathGroup[];
}

/** What evens out the light of a tree's stations in the picture. Plain data. */

/** Red, green, blue and intensity. */
export const LIGHT_CHANNELS = 4;

/** A lattice has this many vertices along each axis. */
export const LATTICE_SIZE = 1024;

/** Undefined for a place outside the lattice, or so near its edge that its cell is incomplete. */
export function latticeCell(x: number, y: number, z: number): number | undefined {
  if (!(Math.min(x, y, z) >= 0 && Math.max(x, y, z) < LATTICE_SIZE - 1)) return undefined;
  return (x | 0) + LATTICE_SIZE * ((y | 0) + LATTICE_SIZE * (z | 0));
}

/** The vertex at one of a cell's eight corners, whose bits stand for x, y and z. */
export const latticeVertex = (cell: number, corner: number): number =>
  cell + (corner & 1) + LATTICE_SIZE * (((corner >> 1) & 1) + LATTICE_SIZE * (corner >> 2));

/** The share of a corner in trilinear interpolation. */
export const cornerWeight = (corner: number, x: number, y: number, z: number): number =>
  (corner & 1 ? x % 1 : 1 - (x % 1)) *
  (corner & 2 ? y % 1 : 1 - (y % 1)) *
  (corner & 4 ? z % 1 : 1 - (z % 1));

export interface StationGains {
  /** A factor for each channel. */
  readonly overall: readonly number[];
  /** The factors that take its place at the vertices near other stations' points. */
  readonly local: ReadonlyMap<number, readonly number[]>;
}

export interface LightCorrection {
  /** From reprojected coordinates to the lattice's, column by column. */
  readonly matrix: readonly number[];
  /** The intensity that stands for no light. */
  readonly darkness: number;
  /** By `scanIndex`, which is 0 in a tree that has none. */
  readonly stations: ReadonlyMap<number, StationGains>;
}

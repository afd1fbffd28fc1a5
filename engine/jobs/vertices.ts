/** Points in the one form that the GPU draws, whatever format they came from. */
import { COLOUR_NAMES, NORMAL_NAMES } from '../formats/attribute-names.ts';
import { AXES, boxOfPositions, centreOf, diagonalOf } from '../formats/box.ts';
import type { Box, Vec3 } from '../formats/box.ts';
import { numbersOf } from '../formats/columns.ts';
import type { NumberColumn, Points } from '../formats/columns.ts';
import { projectorOf } from '../formats/crs/reprojection.ts';
import type { Reprojection } from '../formats/crs/reprojection.ts';
import { LEVELS_PER_OCTAVE, lengthOfLevel, levelOfLength } from '../formats/levels.ts';
import type { Schema } from '../formats/schema.ts';
import type { ValueRange } from '../formats/tree-format.ts';

/** Byte offsets within a vertex. */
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

export const VertexFlag = { HIGHLIGHTED: 1, HAS_NORMAL: 2 } as const;

/** What goes into the vertices. Changing any of it means reading the blocks again. */
export interface Recipe {
  /** The attribute to colour by, less `scalarOffset` so that float32 keeps its detail. Without one, the node's level. */
  readonly scalar?: string;
  readonly scalarOffset: number;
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

/** float32 places a point to 1/256 of its spacing within this many spacings of the origin. */
const PRECISE_SPACINGS = 2 ** 16;

export const attributesOfRecipe = (recipe: Recipe): string[] => [
  'classification',
  ...COLOUR_NAMES,
  ...NORMAL_NAMES,
  ...(recipe.scalar ? [recipe.scalar] : []),
];

export const vertexBuffers = ({ vertices, remainders }: VertexBlock): ArrayBufferLike[] =>
  remainders ? [vertices.buffer, remainders.buffer] : [vertices.buffer];

/** The stored value of full brightness, judged by the ranges; 0 if there is no colour, or only black. */
export function colourDepth(schema: Schema, ranges: readonly ValueRange[]): number {
  const indices = COLOUR_NAMES.map((colour) =>
    schema.attributes.findIndex(({ name }) => name === colour),
  );
  if (indices.includes(-1)) return 0;
  const brightest = Math.max(...indices.map((index) => ranges[index]?.[1] ?? 0));
  if (brightest <= 0) return 0;
  if (brightest <= 1 && schema.attributes[indices[0]].type.startsWith('f')) return 1;
  return brightest <= 255 ? 255 : 65535;
}

function columnsOf(points: Points, names: readonly string[]): NumberColumn[] | undefined {
  const columns = names.map((name) => points.attributes.get(name));
  return columns.every((column) => column !== undefined) ? columns.map(numbersOf) : undefined;
}

function writeNormals([xs, ys, zs]: NumberColumn[], bytes: Uint8ClampedArray): void {
  for (let i = 0, at = Vertex.SURFACE; i < xs.length; i++, at += Vertex.BYTES) {
    const length = Math.abs(xs[i]) + Math.abs(ys[i]) + Math.abs(zs[i]);
    if (!(length > 0)) continue;
    const [u, v] = [xs[i] / length, ys[i] / length];
    const below = zs[i] < 0;
    bytes[at] = 127 + 127 * (below ? (1 - Math.abs(v)) * (u < 0 ? -1 : 1) : u);
    bytes[at + 1] = 127 + 127 * (below ? (1 - Math.abs(u)) * (v < 0 ? -1 : 1) : v);
    bytes[at + 3] |= VertexFlag.HAS_NORMAL;
  }
}

function writeBytes(
  values: NumberColumn,
  factor: number,
  bytes: Uint8ClampedArray,
  at: number,
): void {
  for (let i = 0; i < values.length; i++) bytes[at + i * Vertex.BYTES] = values[i] * factor;
}

function writePositions(positions: Float64Array, [x, y, z]: Vec3, floats: Float32Array): void {
  for (let from = 0, to = 0; from < positions.length; from += 3, to += Vertex.BYTES / 4) {
    floats[to] = positions[from] - x;
    floats[to + 1] = positions[from + 1] - y;
    floats[to + 2] = positions[from + 2] - z;
  }
}

function remaindersOf(positions: Float64Array, origin: Vec3): Float32Array {
  const remainders = new Float32Array(positions.length);
  for (const axis of AXES) {
    for (let at = axis; at < positions.length; at += 3) {
      const exact = positions[at] - origin[axis];
      remainders[at] = exact - Math.fround(exact);
    }
  }
  return remainders;
}

/** The finest spacing among the points, leaving out the level 0 of exact copies. */
function finestSpacing(levels: Uint8Array): number {
  let finest = 255;
  for (let i = 0; i < levels.length; i++)
    if (levels[i] > 0 && levels[i] < finest) finest = levels[i];
  return finest === 255 ? 0 : lengthOfLevel(finest);
}

export interface VertexSource {
  readonly schema: Schema;
  readonly colourDepth: number;
  /** For points that do not know their own spacing. */
  readonly spacing?: number;
  /** Of their node in its tree. */
  readonly level?: number;
}

function writeScalars(
  points: Points,
  source: VertexSource,
  recipe: Recipe,
  floats: Float32Array,
): void {
  const { scalar, scalarOffset } = recipe;
  const values = scalar === undefined ? undefined : columnsOf(points, [scalar])?.[0];
  const otherwise = scalar === undefined ? (source.level ?? NaN) : NaN;
  const attribute = source.schema.attributes.find(({ name }) => name === scalar);
  const [scale, offset] = [attribute?.scale ?? 1, (attribute?.offset ?? 0) - scalarOffset];
  for (let i = 0, at = Vertex.SCALAR / 4; i < points.count; i++, at += Vertex.BYTES / 4) {
    floats[at] = values ? values[i] * scale + offset : otherwise;
  }
}

/** Overwrites `points.positions` when the recipe reprojects. */
export async function verticesOf(
  points: Points,
  source: VertexSource,
  recipe: Recipe,
): Promise<VertexBlock> {
  const { count, positions } = points;
  const projector = recipe.reprojection && (await projectorOf(recipe.reprojection));
  projector?.forward(positions);
  const box = boxOfPositions(positions);
  const origin: Vec3 = count > 0 ? centreOf(box) : [0, 0, 0];

  const vertices = new Uint8Array(count * Vertex.BYTES);
  const floats = new Float32Array(vertices.buffer);
  const bytes = new Uint8ClampedArray(vertices.buffer);
  writePositions(positions, origin, floats);

  const colours = source.colourDepth ? columnsOf(points, COLOUR_NAMES) : undefined;
  colours?.forEach((column, channel) =>
    writeBytes(column, 255 / source.colourDepth, bytes, Vertex.COLOUR + channel),
  );
  const classes = columnsOf(points, ['classification']);
  if (classes) writeBytes(classes[0], 1, bytes, Vertex.COLOUR + 3);
  if (points.highlighted) writeBytes(points.highlighted, 1, bytes, Vertex.SURFACE + 3);
  const normals = columnsOf(points, NORMAL_NAMES);
  if (normals) writeNormals(normals, bytes);

  writeScalars(points, source, recipe, floats);

  const levels =
    points.spacingLevels ?? new Uint8Array(count).fill(levelOfLength(source.spacing ?? 0));
  const shift = Math.round(LEVELS_PER_OCTAVE * Math.log2(projector?.spacingScale ?? 1));
  for (let i = 0, at = Vertex.SURFACE + 2; i < count; i++, at += Vertex.BYTES) {
    bytes[at] = levels[i] + shift;
  }

  if (!(count > 0 && diagonalOf(box) > PRECISE_SPACINGS * finestSpacing(levels))) {
    return { count, origin, box, vertices };
  }
  return { count, origin, box, vertices, remainders: remaindersOf(positions, origin) };
}

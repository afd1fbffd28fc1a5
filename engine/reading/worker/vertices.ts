/** Turns points into the vertices that `../vertex-layout.ts` describes. */
import { AXES, centreOf, diagonalOf } from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { projectorOf } from '../../crs/reprojection.ts';
import type { Scratch } from '../../base/scratch.ts';
import { COLOUR_NAMES, NORMAL_NAMES } from '../../formats/attribute-names.ts';
import { newColumn, numbersOf } from '../../formats/columns.ts';
import type { NumberColumn, Points } from '../../formats/columns.ts';
import { lengthOfLevel, levelOfLength, LEVELS_PER_OCTAVE } from '../../formats/spacing-levels.ts';
import type { Schema } from '../../formats/schema.ts';
import type { ValueRange } from '../../formats/tree-format.ts';
import { attributesForValues, Cause, missingValuesOf } from '../../formats/unmeasured.ts';
import { reprojectNormals } from '../../points/normals.ts';
import { withSmallKernel } from '../../points/worker/kernel.ts';
import type { Kernel, Pointer } from '../../points/worker/kernel.ts';
import { Vertex, VertexFlag } from '../vertex-layout.ts';
import type { VertexBlock, VertexOptions } from '../vertex-layout.ts';
import { greysOf } from './uncoloured-points.ts';

/** float32 places a point to 1/256 of its spacing within this many spacings of the origin. */
const PRECISE_SPACINGS = 2 ** 16;

/** Given the tree's `ranges`, it leaves out flags that are never set. */
export function attributesForVertices(
  vertexOptions: VertexOptions,
  schema: Schema,
  ranges?: readonly ValueRange[],
): string[] {
  const values = [...COLOUR_NAMES, ...(vertexOptions.scalar ? [vertexOptions.scalar] : [])];
  const flags = attributesForValues(values, schema, ranges);
  return ['classification', ...NORMAL_NAMES, ...values, ...flags];
}

export const vertexBuffers = ({ vertices, remainders }: VertexBlock): ArrayBufferLike[] =>
  remainders ? [vertices.buffer, remainders.buffer] : [vertices.buffer];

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

/** The values times `factor`, each as the nearest byte; zeros if there are none. */
function byteColumn(kernel: Kernel, count: number, values?: NumberColumn, factor = 1): Pointer {
  if (values instanceof Uint8Array && factor === 1) return kernel.copyIn(values);
  if (values instanceof Uint16Array && factor <= 1) {
    const pointer = kernel.copyIn(values);
    kernel.loops.shortsToBytes(pointer, count, factor);
    return pointer;
  }
  const pointer = kernel.allocate(count);
  const bytes = kernel.view(Uint8ClampedArray, pointer, count);
  if (!values) bytes.fill(0);
  else for (let i = 0; i < count; i++) bytes[i] = values[i] * factor;
  return pointer;
}

/** Red, green, blue and the class, as one word a point. */
function colourColumn(kernel: Kernel, points: Points, { colourDepth }: VertexSource): Pointer {
  const { count } = points;
  const colours = colourDepth ? columnsOf(points, COLOUR_NAMES) : undefined;
  const channels = COLOUR_NAMES.map((_, at) =>
    byteColumn(kernel, count, colours?.[at], 255 / colourDepth),
  );
  const classes = byteColumn(kernel, count, columnsOf(points, ['classification'])?.[0]);
  const words = kernel.allocate(4 * count);
  kernel.loops.joinBytes(...channels, classes, count, words);
  return words;
}

function writeFlags(flags: Uint8Array, bytes: Uint8ClampedArray): void {
  for (let i = 0; i < flags.length; i++) bytes[Vertex.SURFACE + 3 + i * Vertex.BYTES] = flags[i];
}

function writeGreys(greys: Uint8Array, bytes: Uint8ClampedArray): void {
  for (let i = 0, at = Vertex.COLOUR; i < greys.length; i++, at += Vertex.BYTES) {
    if (greys[i]) bytes.fill(greys[i], at, at + 3);
  }
}

function writeUnmeasured(causes: Uint8Array, bytes: Uint8ClampedArray): void {
  for (let i = 0, at = Vertex.SURFACE + 3; i < causes.length; i++, at += Vertex.BYTES) {
    if (causes[i]) bytes[at] |= VertexFlag.UNMEASURED;
  }
}

/** The box's centre, unless a no-data height such as -3.4e38 would cost all precision in z. */
function originOf(box: Box, positions: Float64Array, causes: Uint8Array | undefined): Vec3 {
  const [x, y, z] = centreOf(box);
  const placed = causes?.includes(Cause.NO_DATA)
    ? causes.findIndex((cause) => cause !== Cause.NO_DATA)
    : -1;
  return [x, y, placed < 0 ? z : positions[3 * placed + 2]];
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

export interface VertexSource {
  readonly schema: Schema;
  readonly colourDepth: number;
  /** The attribute ranges of the whole scan. */
  readonly ranges?: readonly ValueRange[];
  /** Why each point is not a measurement, if any is not. */
  readonly causes?: Uint8Array;
  /** For points that do not know their own spacing. */
  readonly spacing?: number;
  /** The level of the points' node in its tree. */
  readonly level?: number;
}

function scalarColumn(
  kernel: Kernel,
  points: Points,
  source: VertexSource,
  { scalar, scalarOffset, includeUnmeasured }: VertexOptions,
): Pointer {
  const { count } = points;
  const pointer = kernel.allocate(4 * count);
  const floats = kernel.view(Float32Array, pointer, count);
  const values = scalar === undefined ? undefined : columnsOf(points, [scalar])?.[0];
  const attribute = source.schema.attributes.find(({ name }) => name === scalar);
  const [scale, offset] = [attribute?.scale ?? 1, (attribute?.offset ?? 0) - scalarOffset];
  if (!values) floats.fill(scalar === undefined ? (source.level ?? NaN) : NaN);
  else for (let i = 0; i < count; i++) floats[i] = values[i] * scale + offset;
  const missing = values && !includeUnmeasured && missingValuesOf(points, source.schema, scalar!);
  for (let i = 0; missing && i < count; i++) if (missing[i]) floats[i] = NaN;
  return pointer;
}

/** Overwrites the positions and normals of `points` if the options reproject them. */
export async function verticesOf(
  points: Points,
  source: VertexSource,
  vertexOptions: VertexOptions,
  scratch?: Scratch,
): Promise<VertexBlock> {
  const { count, positions } = points;
  const projector = vertexOptions.reprojection && (await projectorOf(vertexOptions.reprojection));
  reprojectNormals(points, projector, 'forward');
  projector?.forward(positions);
  const levelShift = Math.round(LEVELS_PER_OCTAVE * Math.log2(projector?.spacingScale ?? 1));

  return withSmallKernel((kernel) => {
    const triples = kernel.copyIn(positions.subarray(0, 3 * count));
    kernel.loops.boxOfTriples(triples, count);
    const [left, front, bottom, right, back, top] = kernel.results;
    const box: Box = { min: [left, front, bottom], max: [right, back, top] };
    const origin: Vec3 = count > 0 ? originOf(box, positions, source.causes) : [0, 0, 0];

    const columns = [
      scalarColumn(kernel, points, source, vertexOptions),
      colourColumn(kernel, points, source),
      kernel.copyIn(
        points.spacingLevels ?? new Uint8Array(count).fill(levelOfLength(source.spacing ?? 0)),
      ),
    ];
    const finest = kernel.loops.toVertices(triples, count, ...origin, ...columns, levelShift);
    const vertices = newColumn('u8', count * Vertex.BYTES, scratch) as Uint8Array;
    vertices.set(kernel.bytes(triples, vertices.length));

    const bytes = new Uint8ClampedArray(vertices.buffer);
    if (points.highlighted) writeFlags(points.highlighted, bytes);
    const normals = columnsOf(points, NORMAL_NAMES);
    if (normals) writeNormals(normals, bytes);
    if (source.causes && !vertexOptions.includeUnmeasured) writeUnmeasured(source.causes, bytes);
    const { schema, ranges = [], colourDepth: depth } = source;
    const greys =
      (depth > 0 || vertexOptions.besideColour) && greysOf(points, schema, ranges, depth === 0);
    if (greys) writeGreys(greys, bytes);

    const spacing = finest >= 255 ? 0 : lengthOfLevel(finest);
    const block = { count, origin, box, vertices };
    const wide = count > 0 && diagonalOf(box) > PRECISE_SPACINGS * spacing;
    return wide ? { ...block, remainders: remaindersOf(positions, origin) } : block;
  });
}

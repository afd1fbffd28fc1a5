/** The first pass, in a worker: finds out what an operation needs to know of one tile's points. */
import { mat4 } from 'gl-matrix';
import type { TaskContext } from '../../../../scheduler/messages.ts';
import type { Vec3 } from '../../../base/box.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import type { Scratch } from '../../../base/scratch.ts';
import { heldBuffers } from '../../../building/fragments.ts';
import type { Fragment, SpillFile } from '../../../building/fragments.ts';
import { projectorOf } from '../../../crs/reprojection.ts';
import { countCauses } from '../../../formats/unmeasured.ts';
import type { LeftOut } from '../../../formats/unmeasured.ts';
import { platform } from '../../../io/platform.ts';
import { withKernel } from '../../../points/worker/kernel.ts';
import { sortPoints } from '../../../points/worker/nearest.ts';
import type { PlacedModel } from '../../../reading/placed-model.ts';
import { placed } from '../../../reading/worker/region-points.ts';
import type { Placement } from '../../../reading/worker/region-points.ts';
import { Field, fieldOf, treeOfNode } from '../model/cloud.ts';
import type { Cloud } from '../model/cloud.ts';
import type { Deviations } from '../model/deviations.ts';
import { momentsOf, NO_MOMENTS } from '../model/moments.ts';
import type { Moments } from '../model/moments.ts';
import { widthOf } from '../model/operation.ts';
import type { Operation, VolumeChange } from '../model/operation.ts';
import { measuredPositionsOf, placedNodes } from './cloud-reader.ts';
import { measureToFaces } from './face-distances.ts';
import { measureChange } from './m3c2.ts';
import { findNeighbours } from './neighbours.ts';
import { thinTile } from './thinning.ts';
import type { Borders } from './thinning.ts';
import type { Tile } from './tiles.ts';
import { visitorOf } from './visitors.ts';

export interface TileInput {
  cloud: Cloud;
  /** Where neighbours are looked for, if not in `cloud`. */
  reference?: Cloud;
  model?: PlacedModel;
  operation: Operation;
  tile: Tile;
  /** Where most points are: for a scan from one station, about where the scanner stood. */
  centre: Vec3;
  borders: Borders;
  batchPoints: number;
  /** The sample takes about one in this many points. */
  sampleEvery: number;
  /** Absent when the findings may stay in memory. */
  spill?: SpillFile;
}

/** What was found for the points of one node that lie in one tile. */
export interface Finding {
  /** 32-bit floats, point by point; then, if the node was cut, each point's 32-bit index in it. */
  readonly fragment: Fragment;
  /** Without those that thinning drops. */
  readonly points: number;
  /** Some of them, in the scan's own coordinates. */
  readonly sample: Float64Array;
}

export interface Examined {
  /** One for each node of the tile. */
  readonly findings: Finding[];
  readonly border: Fragment;
  /** Of each point's first value. */
  readonly moments: Moments;
  /** How many points a comparison found no partner for. Their findings are NaN. */
  readonly unmatched: number;
  /** How many points M3C2 found to have changed by more than their level of detection. */
  readonly significant: number;
  readonly volume?: VolumeChange;
  readonly deviations?: Deviations;
  /** The points for which nothing was looked for. Their findings are NaN. */
  readonly leftOut?: LeftOut;
}

/** The points of a tile, node by node. Node `i` has those from `starts[i]` to `starts[i + 1]`. */
interface TilePoints {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  readonly starts: number[];
  /** Why each is not a measurement, if the cloud marks such points and the tile has some. */
  readonly causes?: Uint8Array;
}

const cutOf = ({ cuts }: Tile, piece: number): Float64Array =>
  cuts.subarray(6 * piece, 6 * piece + 6);

function appendPiece(own: Float64Array, cut: Float64Array, into: TilePoints, end: number): number {
  const { positions, indices } = into;
  const [minX, minY, minZ, maxX, maxY, maxZ] = cut;
  for (let index = 0, at = 0; at < own.length; index++, at += 3) {
    const x = (positions[3 * end] = own[at]);
    const y = (positions[3 * end + 1] = own[at + 1]);
    const z = (positions[3 * end + 2] = own[at + 2]);
    indices[end] = index;
    end += +(x >= minX) & +(x < maxX) & +(y >= minY) & +(y < maxY) & +(z >= minZ) & +(z < maxZ);
  }
  return end;
}

async function readTile(
  { cloud, tile }: TileInput,
  scratch: Scratch,
  signal: AbortSignal,
): Promise<TilePoints> {
  const most = tile.nodes.reduce((sum, node) => sum + fieldOf(cloud, node, Field.COUNT), 0);
  const [positions, indices] = [
    scratch.take(Float64Array, 3 * most),
    scratch.take(Uint32Array, most),
  ];
  const points = { positions, indices, starts: [0] };
  let end = 0;
  let causes: Uint8Array | undefined;
  for await (const own of placedNodes(cloud, tile.nodes, signal)) {
    const start = end;
    end = appendPiece(own.positions, cutOf(tile, points.starts.length - 1), points, end);
    points.starts.push(end);
    if (!own.causes) continue;
    causes ??= new Uint8Array(most);
    for (let point = start; point < end; point++) causes[point] = own.causes[indices[point]];
  }
  return { ...points, positions: positions.subarray(0, 3 * end), causes: causes?.subarray(0, end) };
}

/** The inverse of `placed`. */
async function unplaced(
  positions: Float64Array,
  { transform, reprojection }: Placement,
): Promise<Float64Array> {
  const inverse = transform && (mat4.invert([], [...transform]) as number[]);
  const own = inverse ? await placed(positions, { transform: inverse }) : positions.slice();
  if (reprojection) (await projectorOf(reprojection)).inverse(own);
  return own;
}

/** Turns vectors that start at placed positions into the scan's own frame, in place. */
async function unplaceVectors(
  vectors: Float32Array,
  positions: Float64Array,
  placement: Placement,
): Promise<void> {
  if (!placement.transform && !placement.reprojection) return;
  const ends = positions.map((value, at) => value + vectors[at]);
  const [from, to] = [await unplaced(positions, placement), await unplaced(ends, placement)];
  for (let at = 0; at < vectors.length; at++) vectors[at] = to[at] - from[at];
}

/** Like `unplaceVectors`, but a reprojection only rotates a normal, whatever its units. */
async function unplaceNormals(
  normals: Float32Array,
  positions: Float64Array,
  placement: Placement,
): Promise<void> {
  await unplaceVectors(normals, positions, { transform: placement.transform });
  const { rotationAt } = placement.reprojection ? await projectorOf(placement.reprojection) : {};
  if (!rotationAt) return;
  const own = await unplaced(positions, placement);
  for (let at = 0; at < normals.length; at += 3) {
    const [m, [x, y, z]] = [rotationAt(own, at), normals.subarray(at, at + 3)];
    for (const axis of [0, 1, 2])
      normals[at + axis] = m[3 * axis] * x + m[3 * axis + 1] * y + m[3 * axis + 2] * z;
  }
}

function sampleOf(positions: Float64Array, every: number, kept?: Float32Array): Float64Array {
  const sample: number[] = [];
  // The first is always taken, so that no tree with points goes without a sample.
  for (let point = 0, seen = 0; 3 * point < positions.length; point++) {
    if (kept && !kept[point]) continue;
    if (seen-- > 0) continue;
    seen = every - 1;
    sample.push(positions[3 * point], positions[3 * point + 1], positions[3 * point + 2]);
  }
  return new Float64Array(sample);
}

/** Each list of arrays becomes one fragment. */
async function store(
  lists: readonly ArrayBufferView[][],
  spill: SpillFile | undefined,
  scratch: Scratch,
): Promise<Fragment[]> {
  const byteLength = lists.flat().reduce((sum, array) => sum + array.byteLength, 0);
  const all = scratch.take(Uint8Array, byteLength);
  let end = 0;
  const spans = lists.map((arrays) => {
    const byteOffset = end;
    for (const array of arrays) {
      all.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), end);
      end += array.byteLength;
    }
    return { byteOffset, byteLength: end - byteOffset };
  });
  if (!spill) return spans.map((own) => all.slice(own.byteOffset, own.byteOffset + own.byteLength));
  const blob = (await platform().spill.write(spill.folder, spill.name, all)) ?? undefined;
  return spans.map((span) => ({ ...spill, blob, ...span }));
}

export function examineTile(input: TileInput, context: TaskContext): Promise<Examined> {
  const { cloud, reference = cloud, operation, tile, batchPoints } = input;
  const { signal } = context;
  return withScratchAsync(async (scratch) => {
    const { positions, indices, starts, causes } = await readTile(input, scratch, signal);
    const width = widthOf(operation);
    const values = scratch.take(Float32Array, width * starts.at(-1)!);
    const asked = measuredPositionsOf({ positions, causes });
    const answers = causes ? scratch.take(Float32Array, (width * asked.length) / 3) : values;
    const sums: { volume?: VolumeChange; deviations?: Deviations } = {};
    const border = await withKernel(async (kernel) => {
      if (operation.kind === 'thin') {
        return thinTile(positions, tile, operation.spacing, input.borders, values, kernel);
      }
      const queries = sortPoints(kernel, asked, scratch);
      const { centre } = input;
      if (operation.kind === 'm3c2') {
        const request = { cloud, reference, operation, centre };
        sums.volume = await measureChange(
          queries,
          { ...request, batchPoints, kernel, signal },
          answers,
        );
      } else if (operation.kind === 'faces') {
        sums.deviations = measureToFaces(queries, input.model!, operation, answers);
      } else {
        const { visitor, ...wanted } = visitorOf(operation, queries, answers, centre);
        const request = { ...wanted, cloud: reference, batchPoints, kernel, signal };
        await findNeighbours(queries, request, visitor);
      }
      return new Float64Array(0);
    });

    for (let at = 0, answer = 0; causes && at < values.length; at++) {
      values[at] = causes[Math.floor(at / width)] ? NaN : answers[answer++];
    }
    const moments = momentsOf(answers, width);
    const flags = operation.kind === 'm3c2' ? momentsOf(answers.subarray(2), width) : NO_MOMENTS;

    const pieces = [];
    for (const [piece, node] of tile.nodes.entries()) {
      const [start, end] = [starts[piece], starts[piece + 1]];
      const { placement } = treeOfNode(cloud, node);
      const own = positions.subarray(3 * start, 3 * end);
      const found = values.subarray(width * start, width * end);
      if (operation.kind === 'smooth') await unplaceVectors(found, own, placement);
      if (operation.kind === 'normals') await unplaceNormals(found, own, placement);
      const kept = operation.kind === 'thin' ? found : undefined;
      const isCut = cutOf(tile, piece).some(Number.isFinite);
      pieces.push({
        arrays: isCut ? [found, indices.subarray(start, end)] : [found],
        points: kept ? Math.round(momentsOf(kept).mean * kept.length) : end - start,
        sample: await unplaced(sampleOf(own, input.sampleEvery, kept), placement),
      });
    }
    signal.throwIfAborted();
    const lists = [...pieces.map(({ arrays }) => arrays), [border]];
    const fragments = await store(lists, input.spill, scratch);
    context.transfer(...heldBuffers(fragments));
    return {
      findings: pieces.map(({ points, sample }, piece) => ({
        fragment: fragments[piece],
        points,
        sample,
      })),
      border: fragments.at(-1)!,
      moments,
      unmatched: asked.length / 3 - moments.count,
      significant: Math.round(flags.mean * flags.count),
      ...sums,
      leftOut: countCauses(causes),
    };
  });
}

/** Worker tasks that read from a tree of any format. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import type { Vec3 } from '../../base/box.ts';
import { withScratchAsync } from '../../base/scratch.ts';
import { colourDepth } from '../../formats/colour-depth.ts';
import { buffersOf, pickPoints } from '../../formats/columns.ts';
import type { Points } from '../../formats/columns.ts';
import type { Address, NodePage, NodeRecord } from '../../formats/node-page.ts';
import { pointsOfRecords } from '../../formats/records.ts';
import type { RecordShape } from '../../formats/records.ts';
import type { TreeRef } from '../../formats/tree-format.ts';
import type { EditedTree } from '../../points/edits/edit-log.ts';
import type { StoreRef } from '../../store/stored-trees.ts';
import { withBlocksRead } from '../../store/worker/still-trees.ts';
import type { LightCorrection } from '../light-correction.ts';
import type { NodeInput } from '../node-input.ts';
import type { PackedBlock, VertexBlock, VertexOptions } from '../vertex-layout.ts';
import { readEditedNode } from './edited-node.ts';
import { readMarked } from './marked-points.ts';
import type { MarkedPoints } from './marked-points.ts';
import { spacingLevelsOf } from './node-spacing.ts';
import type { NodeSurroundings } from './node-spacing.ts';
import { packVertices } from './pack-vertices.ts';
import { formatOfTree } from './readers.ts';
import { placed } from './region-points.ts';
import type { Placement } from './region-points.ts';
import { needsStations, STATION } from './uncoloured-points.ts';
import { attributesForVertices, vertexBuffers, verticesOf } from './vertices.ts';

export interface VertexInput extends NodeInput {
  vertexOptions: VertexOptions;
  surroundings: NodeSurroundings;
  light?: LightCorrection;
}

/** The vertices lie in scratch memory, which lasts only while `use` runs. */
const withVertices = <T>(
  input: VertexInput,
  signal: AbortSignal,
  use: (block: VertexBlock) => T,
): Promise<T> =>
  withScratchAsync(async (scratch) => {
    const { tree, node, vertexOptions, surroundings, light } = input;
    const { schema, ranges } = tree.info;
    const depth = colourDepth(schema, ranges);
    const names = attributesForVertices(vertexOptions, schema, ranges);
    const read = (wanted: readonly string[]): Promise<MarkedPoints> =>
      readMarked(tree, node, input, wanted, signal, scratch);
    const byStation = light ?? vertexOptions.stationTints;
    const first = await read(byStation ? [...names, STATION] : names);
    const again = depth > 0 && needsStations(first.points, schema, ranges);
    const { points, causes } = again ? await read([...names, STATION]) : first;
    const spacingLevels = spacingLevelsOf(points, schema, surroundings);
    const source = { schema, ranges, causes, level: node.level, colourDepth: depth };
    const block = await verticesOf({ ...points, spacingLevels }, source, vertexOptions, scratch);
    if (byStation)
      (await import('./station-colours.ts')).colourStations(block, points, vertexOptions, light);
    return use(block);
  });

export interface NearestInput {
  placement: Placement;
  position: Vec3;
}

export interface Nearest {
  point: Points;
  distance: number;
}

async function nearestOf(all: Points, input: NearestInput): Promise<Nearest> {
  const positions = await placed(all.positions, input.placement);
  const [x, y, z] = input.position;
  let [nearest, least] = [0, Infinity];
  for (let at = 0; at < 3 * all.count; at += 3) {
    const squared =
      (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2;
    if (squared < least) [nearest, least] = [at / 3, squared];
  }
  return { point: pickPoints(all, all.count > 0 ? [nearest] : []), distance: Math.sqrt(least) };
}

/** Given `vertices` that were read earlier, it only packs those. */
async function readPacked(
  input: VertexInput & { vertices?: VertexBlock },
  context: TaskContext,
): Promise<PackedBlock> {
  const pack = (own: VertexBlock): PackedBlock => packVertices(own, input.tree.info.schema);
  const block = input.vertices
    ? pack(input.vertices)
    : await withVertices(input, context.signal, pack);
  context.transfer(block.bytes.buffer);
  return block;
}

export const nodeTasks = {
  async readPage(
    { tree, address }: { tree: TreeRef; address: Address },
    { signal }: TaskContext,
  ): Promise<NodePage> {
    return (await formatOfTree(tree)).readPage(tree, address, signal);
  },

  /** The points of a node that edits and filters leave. */
  async readPoints(
    input: NodeInput & { names?: readonly string[] },
    context: TaskContext,
  ): Promise<Points> {
    const points = await readEditedNode(input.tree, input.node, input, input.names, context.signal);
    context.transfer(...buffersOf(points));
    return points;
  },

  /** The point of a node that `placement` takes nearest to `position`, with every attribute. */
  async readNearestPoint(
    input: NodeInput & NearestInput,
    { signal }: TaskContext,
  ): Promise<Nearest> {
    const all = await readEditedNode(input.tree, input.node, input, undefined, signal);
    return nearestOf(all, input);
  },

  /** The same for the rows of a draft. */
  findNearestRow: (
    input: NearestInput & { shape: RecordShape; rows: Uint8Array },
  ): Promise<Nearest> => nearestOf(pointsOfRecords(input.rows, input.shape), input),

  async readVertices(input: VertexInput, context: TaskContext): Promise<VertexBlock> {
    const block = await withVertices(input, context.signal, (own) => ({
      ...own,
      vertices: own.vertices.slice(),
    }));
    context.transfer(...vertexBuffers(block));
    return block;
  },

  readPacked,

  /** Blocks of one segment of a stored tree, in one read. */
  readPackedGroup: (
    input: VertexInput & { nodes: readonly NodeRecord[] },
    context: TaskContext,
  ): Promise<PackedBlock[]> => {
    const { tree, nodes } = input;
    const { detail } = ((tree as EditedTree).edited?.stored ?? tree) as TreeRef<StoreRef>;
    return withBlocksRead(detail, nodes, context.signal, async () => {
      const blocks: PackedBlock[] = [];
      for (const node of nodes) blocks.push(await readPacked({ ...input, node }, context));
      return blocks;
    });
  },
};

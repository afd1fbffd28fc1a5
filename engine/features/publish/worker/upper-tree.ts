/** Builds the nodes above a group of tiles, from the first points of each tile's root. */
import { AXES, centreOf, unionAll } from '../../../base/box.ts';
import { shapeOf } from '../../../building/tree-input.ts';
import { NO_ADDRESS } from '../../../formats/node-page.ts';
import type { NodeDescription, NodeRecord } from '../../../formats/node-page.ts';
import type { RecordShape } from '../../../formats/records.ts';
import type { TreeInfo } from '../../../formats/tree-format.ts';
import { TOP } from '../../../points/hierarchy.ts';
import { hierarchyInWorker } from '../../../reading/worker/readers.ts';
import { addressInTile, stampOfTile } from '../../../store/tile-set-catalogue.ts';
import type { CatalogueTile } from '../../../store/tile-set-catalogue.ts';
import { readSample } from './overview-file.ts';
import type { OverviewFile, Sample } from './overview-file.ts';
import type { Tile, TileGroup } from '../model/tile-groups.ts';

/** Larger than a tile's blocks, as each costs the opening view a request. */
const BLOCK_POINTS = 98_304;

interface Member {
  readonly tile: Tile;
  readonly root: NodeRecord;
  readonly hasChildren: boolean;
  readonly sample: Sample;
  /** How much of the sample the nodes above have taken. */
  taken: number;
}

export interface TileSetParts {
  readonly file: OverviewFile;
  /** Grows as tiles get their places. */
  readonly tiles: CatalogueTile[];
  /** The share of all points that the overview is to hold. */
  readonly share: number;
  readonly signal: AbortSignal;
  onTile(): void;
}

async function memberOf(
  tile: Tile,
  shape: RecordShape,
  { share, signal }: TileSetParts,
): Promise<Member> {
  const hierarchy = await hierarchyInWorker(tile.ref, signal);
  const [node] = await hierarchy.children(TOP);
  const root = hierarchy.record(node);
  const length = Math.min(root.count, Math.ceil(tile.ref.info.points * share));
  const sample = await readSample(tile, root, length, shape, signal);
  const hasChildren = hierarchy.loadedChildren(node)?.length !== 0;
  return { tile, root, sample, taken: 0, hasChildren };
}

const leftIn = ({ sample, taken }: Member): number => sample.spacingLevels.length - taken;

/** The gaps in a tile when only the points taken so far are drawn. Scans are surfaces. */
function spacingOf({ tile, root, taken }: Member): number {
  const drawn = Math.max(1, taken);
  if (root.spacing > 0) return root.spacing * Math.sqrt(Math.max(1, root.count) / drawn);
  const { focus, schema } = tile.ref.info;
  const [long, wide] = AXES.map(
    (axis) => (focus.max[axis] - focus.min[axis]) * (schema.axisWeights?.[axis] ?? 1),
  ).sort((a, b) => b - a);
  return Math.max(Math.sqrt((long * wide) / drawn), long / drawn, Number.EPSILON);
}

function halves(members: readonly Member[]): Member[][] {
  const { min, max } = unionAll(members.map(({ root }) => root.box));
  const axis = AXES.reduce((a, b) => (max[b] - min[b] > max[a] - min[a] ? b : a));
  const sorted = members.toSorted(
    (a, b) => centreOf(a.root.box)[axis] - centreOf(b.root.box)[axis],
  );
  return [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)];
}

function take(member: Member, share: number, stride: number): Sample {
  const from = member.taken;
  const to = (member.taken += Math.ceil(leftIn(member) * share));
  const { rows, spacingLevels } = member.sample;
  return {
    rows: rows.subarray(from * stride, to * stride),
    spacingLevels: spacingLevels.subarray(from, to),
  };
}

function tileNode(member: Member, level: number, tiles: CatalogueTile[]): NodeDescription {
  const { tile, root, taken: skip, hasChildren } = member;
  const { info } = tile.ref;
  const index = tiles.length;
  tiles.push({ path: tile.path, tree: tile.treeIndex, level, skip, stamp: stampOfTile(info) });
  return {
    ...root,
    level,
    count: root.count - skip,
    block: addressInTile(index, root.block),
    page: hasChildren ? addressInTile(index, info.rootPage) : undefined,
  };
}

function upperNode(
  members: readonly Member[],
  level: number,
  shape: RecordShape,
  parts: TileSetParts,
): NodeDescription {
  const left = members.reduce((sum, member) => sum + leftIn(member), 0);
  const isLast = left <= BLOCK_POINTS || members.length === 1;
  const share = isLast ? 1 : BLOCK_POINTS / left;
  const samples = members.map((member) => take(member, share, shape.layout.stride));
  const node = {
    box: unionAll(members.map(({ root }) => root.box)),
    count: samples.reduce((sum, { spacingLevels }) => sum + spacingLevels.length, 0),
    spacing: members.reduce((widest, member) => Math.max(widest, spacingOf(member)), 0),
    level,
    block: left > 0 ? parts.file.addBlock(samples, shape) : NO_ADDRESS,
  };
  if (!isLast) {
    const children = halves(members).map((half) => upperNode(half, level + 1, shape, parts));
    return { ...node, children };
  }
  const footprints = members.map((member) => tileNode(member, level + 1, parts.tiles));
  return { ...node, page: parts.file.addPage(footprints) };
}

export async function addUpperTree(
  { tiles, info }: TileGroup,
  parts: TileSetParts,
): Promise<TreeInfo> {
  const shape = shapeOf(info.schema, info.bounds);
  const members: Member[] = [];
  for (const tile of tiles) {
    members.push(await memberOf(tile, shape, parts));
    parts.onTile();
  }
  return { ...info, rootPage: parts.file.addPage([upperNode(members, 0, shape, parts)]) };
}

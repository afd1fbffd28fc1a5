/** A worker's access to the points of a cloud. */
import { ByteCache } from '../../../../scheduler/byte-cache.ts';
import type { Box } from '../../../base/box.ts';
import { failInFile } from '../../../base/scan-error.ts';
import { filterPoints } from '../../../formats/columns.ts';
import type { Points } from '../../../formats/columns.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import { readMarked } from '../../../reading/worker/marked-points.ts';
import { placed } from '../../../reading/worker/region-points.ts';
import { Field, fieldOf, recordOf, treeOfNode } from '../model/cloud.ts';
import type { Cloud } from '../model/cloud.ts';

/** For each cloud. It holds the ancestors of a tile, and the leaves that it shares with the next. */
const CACHE_BYTES = 32 << 20;
const READS_AHEAD = 3;

export interface PlacedNode {
  readonly positions: Float64Array;
  /** Why each point is not a measurement, if the cloud marks such points and the node has some. */
  readonly causes?: Uint8Array;
}

export const measuredPositionsOf = ({ positions, causes }: PlacedNode): Float64Array =>
  causes ? positions.filter((_, at) => !causes[Math.floor(at / 3)]) : positions;

/** An entry goes when the worker forgets the cloud, which is a shared input. */
const caches = new WeakMap<Cloud, ByteCache<number, Promise<PlacedNode>>>();

/** A node's points after edits and filters, in its scan's own coordinates. */
export function readCloudNode(
  cloud: Cloud,
  node: number,
  names: readonly string[] | undefined,
  signal: AbortSignal,
): Promise<Points> {
  const { name, ref, editsAndFilters } = treeOfNode(cloud, node);
  return readEditedNode(ref, recordOf(cloud, node), editsAndFilters, names, signal).catch(
    failInFile(name),
  );
}

async function readPlaced(cloud: Cloud, node: number, signal: AbortSignal): Promise<PlacedNode> {
  const { name, ref, editsAndFilters, placement } = treeOfNode(cloud, node);
  if (!cloud.unmeasured) {
    const { positions } = await readCloudNode(cloud, node, [], signal);
    return { positions: await placed(positions, placement) };
  }
  const { points, causes } = await readMarked(
    ref,
    recordOf(cloud, node),
    editsAndFilters,
    [],
    signal,
  ).catch(failInFile(name));
  if (cloud.unmeasured === 'mark')
    return { positions: await placed(points.positions, placement), causes };
  const { positions } = causes ? filterPoints(points, (i) => causes[i] === 0) : points;
  return { positions: await placed(positions, placement) };
}

/** The placed positions of a node's points. They are shared: do not change them. */
export function placedNode(cloud: Cloud, node: number, signal: AbortSignal): Promise<PlacedNode> {
  signal.throwIfAborted();
  if (!caches.has(cloud)) caches.set(cloud, new ByteCache(CACHE_BYTES));
  const cache = caches.get(cloud)!;
  const known = cache.get(node);
  if (known) return known;
  const reading = readPlaced(cloud, node, signal);
  // A read that was started ahead may fail with nobody waiting for it.
  reading.catch(() => cache.delete(node));
  cache.set(node, reading, 24 * fieldOf(cloud, node, Field.COUNT));
  return reading;
}

/** The placed positions of each node in turn, read a few ahead. */
export async function* placedNodes(
  cloud: Cloud,
  nodes: readonly number[],
  signal: AbortSignal,
): AsyncGenerator<PlacedNode> {
  const reads = nodes.slice(0, READS_AHEAD).map((node) => placedNode(cloud, node, signal));
  for (let ahead = READS_AHEAD; reads.length > 0; ahead++) {
    if (ahead < nodes.length) reads.push(placedNode(cloud, nodes[ahead], signal));
    yield await reads.shift()!;
  }
}

/** Appends the triples inside `box` at `into[end]`, which needs room for all. Returns the new end. */
export function appendInside(
  positions: Float64Array,
  { min, max }: Box,
  into: Float64Array,
  end: number,
): number {
  const [minX, minY, minZ] = min;
  const [maxX, maxY, maxZ] = max;
  for (let at = 0; at < positions.length; at += 3) {
    const x = (into[end] = positions[at]);
    const y = (into[end + 1] = positions[at + 1]);
    const z = (into[end + 2] = positions[at + 2]);
    // A block's order is all but random, so a branch here would be mispredicted half the time.
    end +=
      3 * (+(x >= minX) & +(x <= maxX) & +(y >= minY) & +(y <= maxY) & +(z >= minZ) & +(z <= maxZ));
  }
  return end;
}

/** Every node of some trees in one flat table, from which any worker can find any point. */
import { emptyBox, union } from '../../../base/box.ts';
import type { Box } from '../../../base/box.ts';
import { failInFile } from '../../../base/scan-error.ts';
import type { Address, NodeRecord } from '../../../formats/node-page.ts';
import { boxAt, flatBoxes, squaredGap } from '../../../points/flat-boxes.ts';
import { queryNodes, TOP } from '../../../points/hierarchy.ts';
import type { QueryTree } from '../../../reading/region-query.ts';

export type CloudTree = Pick<QueryTree, 'name' | 'ref' | 'editsAndFilters' | 'placement'>;

/** Plain, immutable data. */
export interface Cloud {
  readonly trees: readonly CloudTree[];
  /** Depth first and tree by tree, so that nodes near in the table are near in space. */
  readonly nodes: Float64Array;
  /** Around the placed points. */
  readonly bounds: Box;
  /** Before edits and filters. */
  readonly points: number;
  /** What a search does with points that are not measurements. Without it, they are like any other. */
  readonly unmeasured?: 'mark' | 'drop';
}

/** The fields of a node. `BOX` is where its points are after edits and placement. */
export const Field = {
  BOX: 0,
  TREE: 6,
  COUNT: 7,
  SPACING: 8,
  LEVEL: 9,
  STORED_BOX: 10,
  BLOCK: 16,
  LENGTH: 20,
} as const;

const BUSY_MILLISECONDS = 20;

export const nodeCountOf = (cloud: Cloud): number => cloud.nodes.length / Field.LENGTH;

export const fieldOf = (cloud: Cloud, node: number, field: number): number =>
  cloud.nodes[node * Field.LENGTH + field];

export const placedBoxOf = (cloud: Cloud, node: number): Box =>
  boxAt(cloud.nodes, node * Field.LENGTH + Field.BOX);

export const treeOfNode = (cloud: Cloud, node: number): CloudTree =>
  cloud.trees[fieldOf(cloud, node, Field.TREE)];

export const largestCount = (cloud: Cloud, nodes: readonly number[]): number =>
  nodes.reduce((most, node) => Math.max(most, fieldOf(cloud, node, Field.COUNT)), 0);

export function nodesTouching(cloud: Cloud, box: Box): number[] {
  const sides = flatBoxes([box]);
  const nodes: number[] = [];
  for (let node = 0; node < nodeCountOf(cloud); node++) {
    if (squaredGap(cloud.nodes, node * Field.LENGTH + Field.BOX, sides, 0) === 0) nodes.push(node);
  }
  return nodes;
}

export function recordOf({ nodes }: Cloud, node: number): NodeRecord {
  const at = node * Field.LENGTH;
  return {
    box: boxAt(nodes, at + Field.STORED_BOX),
    count: nodes[at + Field.COUNT],
    spacing: nodes[at + Field.SPACING],
    level: nodes[at + Field.LEVEL],
    block: [...nodes.subarray(at + Field.BLOCK, at + Field.LENGTH)] as Address,
  };
}

/** Reads the whole hierarchy of each tree. */
export async function cloudOf(trees: readonly QueryTree[], signal?: AbortSignal): Promise<Cloud> {
  const values: number[] = [];
  let [bounds, points, rested] = [emptyBox(), 0, performance.now()];
  for (const [index, { name, hierarchy, boxOf }] of trees.entries()) {
    await queryNodes(hierarchy, () => !signal?.aborted).catch(failInFile(name));
    for (const waiting = [TOP]; waiting.length > 0;) {
      // This runs on the page's thread, and reprojecting every box of a large scan takes a while.
      if (performance.now() - rested > BUSY_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        rested = performance.now();
      }
      signal?.throwIfAborted();
      const node = waiting.pop()!;
      const { box: stored, count, spacing, level, block } = hierarchy.record(node);
      const box = node === TOP ? stored : boxOf(stored);
      if (!box) continue;
      waiting.push(...hierarchy.loadedChildren(node)!.reverse());
      if (count === 0) continue;
      values.push(...box.min, ...box.max, index, count, spacing, level);
      values.push(...stored.min, ...stored.max, ...block);
      bounds = union(bounds, box);
      points += count;
    }
  }
  return {
    trees: trees.map(({ name, ref, editsAndFilters, placement }) => ({
      name,
      ref,
      editsAndFilters,
      placement,
    })),
    nodes: new Float64Array(values),
    bounds,
    points,
  };
}

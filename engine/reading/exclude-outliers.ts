/** Takes noise, withheld points and no-data heights out of the box that the camera frames. */
import { mapInParallel } from '../../scheduler/in-parallel.ts';
import type { TaskPool } from '../../scheduler/task-pool.ts';
import { intersection, isEmpty, unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import {
  mayHoldNoDataHeight,
  noDataHeightOf,
  noDataHeightWarning,
} from '../formats/no-data-heights.ts';
import type { NodeRecord } from '../formats/node-page.ts';
import type { TreeInfo, TreeRef } from '../formats/tree-format.ts';
import { possibleCauses } from '../formats/unmeasured.ts';
import { NO_EDITS } from '../points/edits/edit-log.ts';
import { TOP } from '../points/hierarchy.ts';
import type { Hierarchy } from '../points/hierarchy.ts';
import { STILL_FORMAT } from '../store/stored-trees.ts';
import { hierarchyOf } from './hierarchy-of.ts';
import type { NodeReview } from './worker/unmeasured-tasks.ts';

/** A tree whose no-data heights have been looked for. */
export interface ReviewedTree extends TreeRef {
  /** Its bounds without the no-data heights. Absent if it has none. */
  readonly placedBounds?: Box;
}

/** No-data heights are counted at opening if that means reading no more points than this. */
const COUNTED_POINTS = 2_000_000;
/** Noise cannot spoil a view of a scan that is flatter than this. */
const FLAT_SHARE = 0.5;

/** Other tools round the bounds that they state, but keep a no-data height at one end of them. */
const endsInNoData = ({ bounds: { min, max }, schema }: TreeInfo): boolean =>
  [min[2], max[2]].some((end) =>
    [-1, 0, 1].some(
      (steps) => noDataHeightOf(end + (schema.step && steps * schema.scale[2])) !== undefined,
    ),
  );

/** Decides from the manifest alone, so that an ordinary scan opens with no further read. */
function needsReview({ format, info }: TreeRef): boolean {
  if (endsInNoData(info)) return true;
  // The focus of another tool's tree is taken from the measurements in its root when it is opened.
  if (format !== STILL_FORMAT) return false;
  const { withheld, noise } = possibleCauses(info.schema, info.ranges);
  const [width, depth, height] = info.focus.max.map(
    (most, axis) => (most - info.focus.min[axis]) * (info.schema.axisWeights?.[axis] ?? 1),
  );
  return withheld || (noise && height > FLAT_SHARE * Math.max(width, depth));
}

/** The nodes that may hold a no-data height, and the boxes of the subtrees that cannot. */
async function nodesNearNoData(
  hierarchy: Hierarchy,
): Promise<{ nodes: NodeRecord[]; clear: Box[] } | undefined> {
  const [nodes, clear]: [NodeRecord[], Box[]] = [[], []];
  let points = 0;
  for (const waiting = await hierarchy.children(TOP); waiting.length > 0;) {
    const index = waiting.pop()!;
    const node = hierarchy.record(index);
    if (!mayHoldNoDataHeight(node.box)) {
      clear.push(node.box);
      continue;
    }
    if ((points += node.count) > COUNTED_POINTS) return undefined;
    if (node.count > 0) nodes.push(node);
    waiting.push(...(await hierarchy.children(index)));
  }
  return { nodes, clear };
}

async function reviewTree(
  pool: TaskPool,
  tree: TreeRef,
  signal: AbortSignal,
): Promise<{ tree: ReviewedTree; heights: number[]; count: number }> {
  const unchanged = { tree, heights: [], count: 0 };
  const review = (node: NodeRecord): Promise<NodeReview> =>
    pool.run(
      'unmeasured.reviewNode',
      { tree, node, edits: NO_EDITS, filters: [] },
      { rank: 'overview', light: true, signal, shared: ['tree'] },
    );
  const hierarchy = hierarchyOf(pool, tree, signal);
  const root = hierarchy.record((await hierarchy.children(TOP))[0]);
  if (root.count === 0) return unchanged;
  // The root is an even sample of its tree, so it has a point of every group of outliers.
  const top = await review(root);
  if (!top.leftOut) return unchanged;
  const seen = intersection(tree.info.focus, top.measured);
  const focus = [seen, top.measured, tree.info.focus].find((box) => !isEmpty(box))!;
  const focused = { ...tree, info: { ...tree.info, focus } };
  if (top.leftOut.noData === 0) return { ...unchanged, tree: focused };

  const near = await nodesNearNoData(hierarchy);
  const reviews = near ? await mapInParallel(near.nodes, 2 * pool.workers, review) : [top];
  const placed = unionAll([...reviews.map((own) => own.placed), ...(near?.clear ?? [])]);
  const { min, max } = tree.info.bounds;
  const placedBounds: Box = {
    min: [min[0], min[1], placed.min[2]],
    max: [max[0], max[1], placed.max[2]],
  };
  return {
    tree: isEmpty(placed) ? focused : { ...focused, placedBounds },
    heights: reviews.flatMap((own) => own.noDataHeights),
    count: near ? reviews.reduce((sum, own) => sum + (own.leftOut?.noData ?? 0), 0) : NaN,
  };
}

/**
 * Takes the points that are not measurements out of each tree's focus, whenever the tree was built.
 * A tree that cannot be read is left as it is, as drawing it will report that.
 */
export async function reviewTrees(
  pool: TaskPool,
  trees: readonly TreeRef[],
  signal: AbortSignal,
): Promise<{ trees: ReviewedTree[]; warning?: string }> {
  const reviews = await Promise.all(
    trees.map((tree) => {
      const unchanged = { tree, heights: [], count: 0 };
      return needsReview(tree) ? reviewTree(pool, tree, signal).catch(() => unchanged) : unchanged;
    }),
  );
  const heights = reviews.flatMap((own) => own.heights);
  const count = reviews.reduce((sum, own) => sum + own.count, 0);
  return {
    trees: reviews.map(({ tree }) => tree),
    warning: heights.length > 0 ? noDataHeightWarning(heights, count || undefined) : undefined,
  };
}

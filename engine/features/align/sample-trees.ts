/** Reads a bounded number of a scan's points, from the top of its trees down. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { distanceToBox } from '../../base/box.ts';
import { joinNumbers } from '../../base/join-arrays.ts';
import { errorInFile } from '../../base/scan-error.ts';
import { addScaled } from '../../base/vectors.ts';
import { TOP } from '../../points/hierarchy.ts';
import { EVERYWHERE, relate } from '../../points/region.ts';
import type { Region } from '../../points/region.ts';
import { SHARED_NODE_FIELDS } from '../../reading/node-input.ts';
import { inOrder } from '../../reading/region-query.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { Ball } from './model/alignment.ts';

export interface ScanTrees {
  /** For messages. */
  readonly name: string;
  readonly trees: readonly QueryTree[];
  /** Takes withheld points, noise and no-data heights as measurements. */
  readonly includeUnmeasured?: boolean;
  /** Only the points in it count. */
  readonly region?: Region;
}

export const WHOLE_SCAN: Ball = { centre: [0, 0, 0], radius: Infinity };

/** A ball takes no more nodes once it holds this many times its share, even within a level. */
const MOST_SHARES = 4;

/** Reads level by level, in each ball until it holds its share of `points`. */
export async function sampleTrees(
  pool: TaskPool,
  { name, trees, includeUnmeasured, region = EVERYWHERE }: ScanTrees,
  balls: readonly Ball[],
  points: number,
  signal?: AbortSignal,
): Promise<Float64Array> {
  const share = points / balls.length;
  const held = new Map(balls.map((ball) => [ball, 0]));
  const parts: Float64Array[] = [];
  const options = { rank: 'build', light: true, signal, shared: SHARED_NODE_FIELDS } as const;

  async function childrenOf({ tree, node }: (typeof level)[number]): Promise<typeof level> {
    return (await tree.hierarchy.children(node)).flatMap((child) => {
      const box = tree.boxOf(tree.hierarchy.box(child));
      if (!box || relate(region, box) === 'outside') return [];
      const { regionOffset = [0, 0, 0] } = tree.placement;
      const touching = balls.filter(
        ({ centre, radius }) => distanceToBox(box, addScaled(centre, regionOffset, 1)) <= radius,
      );
      const open = touching.filter((ball) => held.get(ball)! < share);
      return open.length > 0 ? [{ tree, node: child, open }] : [];
    });
  }

  let level = trees.map((tree) => ({ tree, node: TOP, open: balls }));
  try {
    while (level.length > 0) {
      signal?.throwIfAborted();
      level = (await Promise.all(level.map(childrenOf))).flat();
      const nodes = level.filter(({ tree, node }) => tree.hierarchy.count(node) > 0);
      const total = nodes.reduce((sum, { tree, node }) => sum + tree.hierarchy.count(node), 0);
      // One level can be too large by itself, as the roots of hundreds of tiles are.
      const every =
        balls[0] === WHOLE_SCAN && region === EVERYWHERE ? Math.ceil(total / points) : 1;
      const read = (index: number): Promise<Float64Array[]> => {
        const { tree, node, open } = nodes[index];
        const where = {
          tree: tree.ref,
          node: tree.hierarchy.record(node),
          placement: tree.placement,
        };
        const wanted = { region, balls: open, every, includeUnmeasured };
        return pool.run(
          'align.sampleNode',
          { ...tree.editsAndFilters, ...where, ...wanted },
          options,
        );
      };
      await inOrder(pool, nodes.length, read, (samples, index) => {
        nodes[index].open.forEach((ball, at) => {
          if (held.get(ball)! > MOST_SHARES * share) return;
          held.set(ball, held.get(ball)! + samples[at].length / 3);
          parts.push(samples[at]);
        });
      });
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw errorInFile(name, error);
  }
  return joinNumbers(parts);
}

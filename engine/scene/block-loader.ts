import { ByteCache } from '../../scheduler/byte-cache.ts';
import type { TaskOptions } from '../../scheduler/task-pool.ts';
import { blame, isAbort } from '../io/scan-error.ts';
import { SHARED_NODE_FIELDS } from '../jobs/node-tasks.ts';
import type { Kin, Relative } from '../jobs/node-spacing.ts';
import type { nodeTasks } from '../jobs/node-tasks.ts';
import type { VertexBlock } from '../jobs/vertices.ts';
import { STILL_FORMAT } from '../store/still-trees.ts';
import { TOP } from '../tree/hierarchy.ts';
import type { SceneDataset, SceneTree } from './scene-dataset.ts';
import type { Scene } from './scene.ts';

export interface SceneNode {
  readonly dataset: SceneDataset;
  readonly tree: SceneTree;
  readonly node: number;
}

/** Names a node's vertices as the dataset would have them now. It begins with the dataset's id. */
export const blockKey = ({ dataset, tree, node }: SceneNode): string =>
  `${dataset.id}/${tree.id}/${node}/${dataset.nodeKey(tree, node)}`;

export const isKeyOf = (dataset: SceneDataset, key: string): boolean =>
  key.startsWith(`${dataset.id}/`);

export const bytesOfBlock = (block: VertexBlock): number =>
  block.vertices.byteLength + (block.remainders?.byteLength ?? 0);

/** Tells the user, once, that part of a dataset cannot be read. The rest is still shown. */
export function reportUnreadable(dataset: SceneDataset, error: unknown): void {
  if (!isAbort(error) && !dataset.error) dataset.update({ error: blame(dataset.name, error) });
}

/** Has workers turn nodes into vertices, and keeps the most recent within a budget. */
export class BlockLoader {
  readonly scene: Scene;
  readonly #cache: ByteCache<string, VertexBlock>;
  /** Points that workers have read for drawing, ever. */
  pointsRead = 0;

  constructor(scene: Scene, budgetBytes: number) {
    this.scene = scene;
    this.#cache = new ByteCache(budgetBytes);
    scene.removed.on((dataset) => this.#cache.deleteWhere((_, key) => isKeyOf(dataset, key)));
  }

  get bytes(): number {
    return this.#cache.bytes;
  }

  /** Undefined if the node cannot be read, which is reported on its dataset, or on an abort. */
  async load(
    target: SceneNode,
    options: Pick<TaskOptions, 'rank' | 'order' | 'signal'>,
  ): Promise<VertexBlock | undefined> {
    const key = blockKey(target);
    const known = this.#cache.get(key);
    if (known) return known;

    const { dataset, tree } = target;
    const { drawing: treatment, recipe } = dataset.derived;
    const node = tree.hierarchy.record(target.node);
    const task = { ...options, light: true, shared: SHARED_NODE_FIELDS };
    try {
      const input = { ...treatment, tree: tree.ref, node, recipe, kin: await kinOf(target) };
      const block = await this.scene.pool.client<typeof nodeTasks>()('readVertices', input, task);
      this.pointsRead += node.count;
      if (!dataset.signal.aborted) this.#cache.set(key, block, bytesOfBlock(block));
      return block;
    } catch (error) {
      reportUnreadable(dataset, error);
      return undefined;
    }
  }
}

/** Our own trees store each point's spacing, so a worker needs nothing of their other nodes. */
async function kinOf({ tree, node }: SceneNode): Promise<Kin> {
  const { hierarchy, ref } = tree;
  if (ref.format === STILL_FORMAT) return { parentSpacing: Infinity, children: [] };
  // A node with no points only stands for a page, whose root is the real one.
  const childrenOf = async (parent: number): Promise<number[]> => {
    const real = async (child: number): Promise<number[]> =>
      hierarchy.count(child) > 0 ? [child] : hierarchy.children(child);
    return (await Promise.all((await hierarchy.children(parent)).map(real))).flat();
  };
  const relative = (own: number): Relative => ({
    box: hierarchy.box(own),
    count: hierarchy.count(own),
    deep: hierarchy.spacing(own) > 0,
  });
  const child = async (own: number): Promise<Kin['children'][number]> => ({
    ...relative(own),
    children: hierarchy.count(own) > 0 ? (await hierarchy.children(own)).map(relative) : [],
  });

  const [root] = await hierarchy.children(TOP);
  const { level } = hierarchy.record(node);
  // A page that cannot be read is reported when it is drawn, and must not cost this node too.
  const children = await childrenOf(node)
    .then((nodes) => Promise.all(nodes.map(child)))
    .catch(() => []);
  return {
    parentSpacing: level > 0 ? hierarchy.spacing(root) / 2 ** (level - 1) : Infinity,
    children,
  };
}

import { ByteCache } from '../../scheduler/byte-cache.ts';
import type { TaskOptions } from '../../scheduler/task-pool.ts';
import { blame, isAbort } from '../io/scan-error.ts';
import { SHARED_NODE_FIELDS } from '../jobs/node-tasks.ts';
import type { nodeTasks } from '../jobs/node-tasks.ts';
import type { VertexBlock } from '../jobs/vertices.ts';
import type { SceneDataset, SceneTree } from './scene-dataset.ts';
import type { Scene } from './scene.ts';

export interface SceneNode {
  readonly dataset: SceneDataset;
  readonly tree: SceneTree;
  readonly node: number;
}

/** Names a node's vertices as the dataset would have them now. It begins with the dataset's id. */
export const blockKey = ({ dataset, tree, node }: SceneNode): string =>
  `${dataset.id}/${tree.id}/${node}/${dataset.derived.vertexKey}`;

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
  readonly #scene: Scene;
  readonly #cache: ByteCache<string, VertexBlock>;
  /** Points that workers have read for drawing, ever. */
  pointsRead = 0;

  constructor(scene: Scene, budgetBytes: number) {
    this.#scene = scene;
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
    const { treatment, recipe } = dataset.derived;
    const node = tree.hierarchy.record(target.node);
    const spacing = finestSpacing(target);
    const input = { ...treatment, tree: tree.ref, node, recipe, spacing };
    const task = { ...options, light: true, shared: SHARED_NODE_FIELDS };
    try {
      const block = await this.#scene.pool.client<typeof nodeTasks>()('readVertices', input, task);
      this.pointsRead += node.count;
      if (!dataset.signal.aborted) this.#cache.set(key, block, bytesOfBlock(block));
      return block;
    } catch (error) {
      reportUnreadable(dataset, error);
      return undefined;
    }
  }
}

/** For formats that store no spacing with their points: a guess from the whole tree. */
function finestSpacing({ tree }: SceneNode): number {
  const { focus, points, schema } = tree.ref.info;
  const lengths = focus.max.map((max, axis) => (max - focus.min[axis]) * (schema.axisWeights?.[axis] ?? 1));
  const [, middle, longest] = lengths.sort((a, b) => a - b);
  return Math.sqrt((longest * middle) / points);
}

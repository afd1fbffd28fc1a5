import { ByteCache } from '../../scheduler/byte-cache.ts';
import type { TaskOptions } from '../../scheduler/task-pool.ts';
import { Emitter } from '../base/emitter.ts';
import { TOP } from '../points/hierarchy.ts';
import { SHARED_NODE_FIELDS } from '../reading/node-input.ts';
import type { PackedBlock, VertexBlock } from '../reading/vertex-layout.ts';
import type { NodeSurroundings, Descendant } from '../reading/worker/node-spacing.ts';
import type { VertexInput } from '../reading/worker/node-tasks.ts';
import { STILL_FORMAT } from '../store/stored-trees.ts';
import { BlockGroups } from './block-groups.ts';
import { MissingParts } from './missing-parts.ts';
import type { SceneTree } from './dataset-facts.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { Scene } from './scene.ts';

export interface SceneNode {
  readonly dataset: SceneDataset;
  readonly tree: SceneTree;
  readonly node: number;
}

/** Names a node's vertices as the dataset would have them now. It begins with the dataset's id. */
export const blockKey = ({ dataset, tree, node }: SceneNode): string =>
  `${dataset.id}/${tree.id}/${node}/${dataset.nodeKey(tree, node)}`;

export const isKeyOf = ({ id }: { id: number }, key: string): boolean => key.startsWith(`${id}/`);

export const bytesOfBlock = (block: VertexBlock): number =>
  block.vertices.byteLength + (block.remainders?.byteLength ?? 0);

type LoadOptions = Pick<TaskOptions, 'rank' | 'order' | 'signal'>;

const PACKED = '/packed';

/** Has workers turn nodes into vertices, and keeps the most recent within a budget. */
export class BlockLoader {
  readonly scene: Scene;
  /** Fires when the server of a dataset that lacks some parts answers again. */
  readonly recovered = new Emitter<[SceneDataset]>();
  readonly #groups: BlockGroups;
  readonly #missingParts = new WeakMap<SceneDataset, MissingParts>();
  readonly #loading = new Map<string, Promise<VertexBlock | undefined>>();
  /** `MemoryBudget` sets its size. */
  readonly cache = new ByteCache<string, VertexBlock | PackedBlock>(0);
  /** Points that workers have read for drawing, ever. */
  pointsRead = 0;

  constructor(scene: Scene) {
    this.scene = scene;
    this.#groups = new BlockGroups(scene.pool);
    scene.removed.on((dataset) => this.cache.deleteWhere((_, key) => isKeyOf(dataset, key)));
  }

  /** Undefined if the node cannot be read, which is reported on its dataset, or on an abort. */
  async load(target: SceneNode, options: LoadOptions): Promise<VertexBlock | undefined> {
    const key = blockKey(target);
    // The overview and a sweep often want the same node. If the first gives up, the second reads it.
    for (let other; (other = this.#loading.get(key));) {
      const block = await other;
      if (block || options.signal?.aborted) return block;
    }
    const known = this.cachedVertices(key);
    if (known) return known;
    const loading = this.#read(target, key, options, async (input, task) => {
      const block = await this.scene.pool.run('node.readVertices', input, task);
      this.pointsRead += input.node.count;
      if (!target.dataset.signal.aborted) this.cache.set(key, block, bytesOfBlock(block));
      return block;
    }).finally(() => this.#loading.delete(key));
    this.#loading.set(key, loading);
    return loading;
  }

  /** Like `load`. Given the node's `vertices`, it reads nothing. `keep` is asked once it is there. */
  loadPacked(
    target: SceneNode,
    options: LoadOptions,
    vertices: VertexBlock | undefined,
    keep: () => boolean,
  ): Promise<PackedBlock | undefined> {
    const key = blockKey(target);
    return this.#read(target, key, options, async (input, task) => {
      const block = await (vertices
        ? this.scene.pool.run('node.readPacked', { ...input, vertices }, task)
        : this.#groups.readPacked(input, task));
      if (!vertices) this.pointsRead += input.node.count;
      if (target.dataset.signal.aborted || !keep()) return block;
      this.cache.set(key + PACKED, block, block.bytes.length);
      return block;
    });
  }

  cachedVertices(key: string): VertexBlock | undefined {
    const block = this.cache.get(key);
    return block && 'vertices' in block ? block : undefined;
  }

  cachedPacked(key: string): PackedBlock | undefined {
    const block = this.cache.get(key + PACKED);
    return block && 'bytes' in block ? block : undefined;
  }

  /** Undefined if the page that lists them cannot be read, which is reported on its dataset. */
  async children({ dataset, tree, node }: SceneNode): Promise<number[] | undefined> {
    const read = (): Promise<number[]> => tree.hierarchy.children(node);
    return (
      tree.hierarchy.loadedChildren(node) ??
      this.missingPartsOf(dataset).read(`children of ${tree.id}/${node}`, read)
    );
  }

  missingPartsOf(dataset: SceneDataset): MissingParts {
    if (!this.#missingParts.has(dataset)) {
      this.#missingParts.set(
        dataset,
        new MissingParts(dataset, () => this.recovered.emit(dataset)),
      );
    }
    return this.#missingParts.get(dataset)!;
  }

  #read<Block>(
    target: SceneNode,
    key: string,
    options: LoadOptions,
    run: (input: VertexInput, task: TaskOptions<VertexInput>) => Promise<Block>,
  ): Promise<Block | undefined> {
    const { dataset, tree } = target;
    const { drawing, vertexOptions } = dataset.derived;
    const input = {
      ...drawing,
      tree: tree.ref,
      node: tree.hierarchy.record(target.node),
      vertexOptions,
      light: dataset.facts.light?.get(tree.id),
    };
    const read = async (own: Pick<TaskOptions, 'signal' | 'retry'>): Promise<Block> =>
      run(
        { ...input, surroundings: await surroundingsOf(target) },
        { ...options, ...own, light: true, shared: [...SHARED_NODE_FIELDS, 'light'] },
      );
    return this.missingPartsOf(dataset).read(key, read, options.signal);
  }
}

/** Our own trees store each point's spacing, so a worker needs nothing of their other nodes. */
async function surroundingsOf({ tree, node }: SceneNode): Promise<NodeSurroundings> {
  const { hierarchy, ref } = tree;
  if (ref.format === STILL_FORMAT) return { parentSpacing: Infinity, children: [] };
  // A node with no points is a link to a page, so that page's root is used instead.
  const childrenOf = async (parent: number): Promise<number[]> => {
    const real = async (child: number): Promise<number[]> =>
      hierarchy.count(child) > 0 ? [child] : hierarchy.children(child);
    return (await Promise.all((await hierarchy.children(parent)).map(real))).flat();
  };
  const descendant = (own: number): Descendant => ({
    box: hierarchy.box(own),
    count: hierarchy.count(own),
    deep: hierarchy.spacing(own) > 0,
  });
  const child = async (own: number): Promise<NodeSurroundings['children'][number]> => ({
    ...descendant(own),
    children: hierarchy.count(own) > 0 ? (await hierarchy.children(own)).map(descendant) : [],
  });

  const [root] = await hierarchy.children(TOP);
  const { level } = hierarchy.record(node);
  // A page that cannot be read is reported when it is drawn, and must not fail this node too.
  const children = await childrenOf(node)
    .then((nodes) => Promise.all(nodes.map(child)))
    .catch(() => []);
  return {
    parentSpacing: level > 0 ? hierarchy.spacing(root) / 2 ** (level - 1) : Infinity,
    children,
  };
}

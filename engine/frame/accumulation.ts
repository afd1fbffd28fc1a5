/** One sweep over the points in sight: plans nodes, loads a few ahead, and hands them out in order. */
import { nextTask } from '../base/next-task.ts';
import type { PackedBlock, VertexBlock } from '../reading/vertex-layout.ts';
import { blockKey } from '../scene/block-loader.ts';
import type { BlockLoader } from '../scene/block-loader.ts';
import { draftKey } from '../scene/overview.ts';
import type { SceneTree } from '../scene/dataset-facts.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import { DETAIL_PASSES, DetailPlan } from './detail-plan.ts';
import type { DetailPass, PlannedNode } from './detail-plan.ts';
import { isHidden } from './occlusion.ts';
import type { DepthTiles } from './occlusion.ts';
import type { ViewState } from './view-state.ts';

/** A block to draw. Without `block`, a cache has it under `key`. */
export interface Draw<Block = VertexBlock | PackedBlock> {
  readonly key: string;
  readonly dataset: SceneDataset;
  readonly block?: Block | VertexBlock;
  /** Absent for the blocks of a draft. */
  readonly node?: PlannedNode;
}

export interface BlockSupply<Block> {
  readonly loader: BlockLoader;
  readonly lastPass: DetailPass;
  /** The nodes to hand out, in place of a plan. */
  readonly planned?: readonly PlannedNode[];
  isCached(dataset: SceneDataset, key: string): boolean;
  load(node: PlannedNode, key: string, signal: AbortSignal): Promise<Block | undefined>;
  /** There may be something new to draw. */
  wake(): void;
}

interface Waiting<Block> {
  draw: Draw<Block>;
  /** Its block was not in a cache, so it takes memory and counts against `LOADS_AHEAD`. */
  loaded?: boolean;
  state: 'loading' | 'ready' | 'lost';
}

/** Enough to keep the workers and a network busy, and few enough to waste little on a move. */
const LOADS_AHEAD = 32;
/** Loads begin this many at a time, so that blocks which lie together are read together. */
const LOADS_AT_ONCE = 8;
/** Planning cached blocks never waits, so it pauses for the page after this long. */
const PLANNING_MILLISECONDS = 8;

export class Accumulation<Block = unknown> {
  /** An estimate of the points skipped so far. */
  culledPoints = 0;
  /** Some node in sight could not be read, so the picture lacks points even when it is `done`. */
  hasGaps = false;
  /** The latest copy of the accumulated depth. */
  depthTiles?: DepthTiles;
  readonly #supply: BlockSupply<Block>;
  readonly #controller = new AbortController();
  readonly #seen = new WeakSet<object>();
  /** Strictly in order, so that points at equal depth always give the same picture. */
  readonly #queue: (Waiting<Block> | DetailPass)[] = [];
  #viewState: ViewState;
  #passesDone = 0;
  #loads = 0;
  #planning = false;
  #resume?: () => void;

  constructor(viewState: ViewState, supply: BlockSupply<Block>) {
    this.#viewState = viewState;
    this.#supply = supply;
    this.extend(viewState);
  }

  get done(): boolean {
    return !this.#planning && this.#queue.length === 0;
  }

  hasReached(pass: DetailPass): boolean {
    return this.done || this.#passesDone > DETAIL_PASSES.indexOf(pass);
  }

  /** Takes in the trees and draft blocks that have been appended since, without starting again. */
  extend(viewState: ViewState): void {
    this.#viewState = viewState;
    for (const dataset of viewState.inView) {
      for (const block of dataset.facts.draft?.blocks ?? []) {
        if (this.#seen.has(block)) continue;
        this.#seen.add(block);
        this.#queue.push({
          draw: { key: draftKey(dataset, block), dataset, block },
          state: 'ready',
        });
      }
    }
    if (!this.#planning) void this.#plan();
  }

  /** Told that `merged` is to stand for `parts`. False while it has taken in only some of them. */
  accepts(merged: SceneTree, parts: readonly SceneTree[]): boolean {
    const seen = parts.filter((part) => this.#seen.has(part)).length;
    if (seen === parts.length) this.#seen.add(merged);
    return seen === 0 || seen === parts.length;
  }

  /** The next block, if it is ready. */
  next(): Draw<Block> | undefined {
    for (let head = this.#queue[0]; head; head = this.#queue[0]) {
      if (typeof head === 'string') {
        this.#passesDone = Math.max(this.#passesDone, DETAIL_PASSES.indexOf(head) + 1);
      } else if (head.draw.node && this.#isHidden(head.draw.node.box)) {
        this.culledPoints += head.draw.node.tree.hierarchy.count(head.draw.node.node);
      } else if (head.state === 'loading') {
        return undefined;
      } else if (head.state === 'ready') {
        // Its cache may have evicted it since it was planned.
        if (!this.#isAtHand(head.draw)) return void this.#load(head);
        this.#advance();
        return head.draw;
      } else {
        this.hasGaps = true;
      }
      this.#advance();
    }
    return undefined;
  }

  /** Drops the loads that have not finished. */
  cancel(): void {
    this.#controller.abort();
    this.#resume?.();
  }

  #advance(): void {
    const head = this.#queue.shift();
    if (typeof head === 'object' && head.loaded) this.#loads--;
    this.#resume?.();
  }

  #isAtHand({ block, dataset, key }: Draw<Block>): boolean {
    return Boolean(block) || this.#supply.isCached(dataset, key);
  }

  #isHidden(box: PlannedNode['box']): boolean {
    return this.depthTiles !== undefined && isHidden(this.depthTiles, this.#viewState, box);
  }

  #load(waiting: Waiting<Block>): void {
    const { node, key } = waiting.draw;
    const { signal } = this.#controller;
    waiting.state = 'loading';
    waiting.loaded = true;
    this.#loads++;
    void this.#supply.load(node!, key, signal).then((block) => {
      Object.assign(waiting, { draw: { ...waiting.draw, block }, state: block ? 'ready' : 'lost' });
      if (!signal.aborted) this.#supply.wake();
    });
  }

  async #plan(): Promise<void> {
    const trees = this.#viewState.inView.flatMap((dataset) =>
      dataset.facts.trees
        .filter((tree) => !this.#seen.has(tree))
        .map((tree) => ({ dataset, tree })),
    );
    if (trees.length === 0) return;
    for (const { tree } of trees) this.#seen.add(tree);
    const { signal } = this.#controller;
    const plan = new DetailPlan(this.#viewState, trees, {
      lastPass: this.#supply.lastPass,
      isHidden: (box) => this.#isHidden(box),
      childrenOf: async (parent) => {
        const children = await this.#supply.loader.children(parent);
        this.hasGaps ||= !children;
        return children ?? [];
      },
      onCulled: (points) => (this.culledPoints += points),
    });

    this.#planning = true;
    let pauseTime = performance.now() + PLANNING_MILLISECONDS;
    for await (const step of this.#queueResident() ?? plan.steps()) {
      if (signal.aborted) return;
      this.#queue.push(typeof step === 'string' ? step : this.#request(step));
      this.#supply.wake();
      const isFull = this.#loads >= LOADS_AHEAD;
      while (isFull && this.#loads > LOADS_AHEAD - LOADS_AT_ONCE && !signal.aborted) {
        await new Promise<void>((resolve) => (this.#resume = resolve));
        pauseTime = performance.now() + PLANNING_MILLISECONDS;
      }
      if (performance.now() < pauseTime) continue;
      await nextTask();
      pauseTime = performance.now() + PLANNING_MILLISECONDS;
    }
    this.#planning = false;
    if (signal.aborted) return;
    void this.#plan();
    this.#supply.wake();
  }

  /** Queues at once the `planned` nodes that a cache has, up to the first it lacks. Returns the rest. */
  #queueResident(): readonly PlannedNode[] | undefined {
    const { planned } = this.#supply;
    let queued = 0;
    while (planned && queued < planned.length && this.#loads === 0) {
      this.#queue.push(this.#request(planned[queued++]));
    }
    return planned?.slice(queued);
  }

  #request(node: PlannedNode): Waiting<Block> {
    const draw = { key: blockKey(node), dataset: node.dataset, node };
    const waiting: Waiting<Block> = { draw, state: 'ready' };
    if (!this.#isAtHand(draw)) this.#load(waiting);
    return waiting;
  }
}

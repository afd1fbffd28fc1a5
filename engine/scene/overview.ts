/** What the overview buffer holds: the top of every visible dataset, or its draft. */
import { partitionOverview } from '../../scheduler/overview-buffer.ts';
import type { Section } from '../../scheduler/overview-buffer.ts';
import { Emitter } from '../base/emitter.ts';
import { Vertex } from '../reading/vertex-layout.ts';
import type { VertexBlock } from '../reading/vertex-layout.ts';
import { blockKey, bytesOfBlock } from './block-loader.ts';
import type { BlockLoader } from './block-loader.ts';
import { overviewNodes } from './overview-nodes.ts';
import { interimSections, isOpening } from './overview-sections.ts';
import { Paints } from './paints.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { Scene } from './scene.ts';

interface Member {
  readonly key: string;
  readonly block: VertexBlock;
  /** The node's points before any were cut off to save memory. */
  readonly fullCount: number;
  /** The point spacing without this block. It is infinite for roots and drafts. */
  readonly gap: number;
  /** The point spacing with all of this block. */
  readonly spacing: number;
}

/** The first `count` points of a block, at `start` in the buffer. A change makes a new entry. */
export interface OverviewEntry extends Member {
  readonly start: number;
  readonly count: number;
}

interface Part {
  /** The dataset as it was when this part was last brought up to date. */
  derived?: object;
  /** The trees and vertices that `members` are, or are being, loaded from. */
  sourceKey: string;
  vertexKey: string;
  loadedFor: number;
  loading?: AbortController;
  members: Member[];
  section: Section;
  entries: OverviewEntry[];
}

/** Enough for reads of neighbouring blocks to be merged. */
const LOADS_AHEAD = 16;
/** A section is filled again once it has grown by this factor; hiding one tile of many is less. */
const RELOAD_GROWTH = 1.1;

/** How many of each block's points fit: roots are cut in proportion, and others get the rest. */
export function fitBlocks(
  blocks: readonly { count: number; gap: number }[],
  room: number,
): number[] {
  const tops = blocks.reduce((sum, { count, gap }) => sum + (gap === Infinity ? count : 0), 0);
  const share = Math.min(1, room / tops);
  let left = tops > room ? 0 : Math.floor(room - tops);
  return blocks.map(({ count, gap }) => {
    if (gap === Infinity) return Math.floor(count * share);
    const taken = Math.min(count, left);
    left -= taken;
    return taken;
  });
}

function prefixOf(block: VertexBlock, count: number): VertexBlock {
  if (count >= block.count) return block;
  const vertices = block.vertices.slice(0, count * Vertex.BYTES);
  return { ...block, count, vertices, remainders: block.remainders?.slice(0, count * 3) };
}

/** Reads the pages of the hierarchy that a part's overview needs. */
async function readPages(dataset: SceneDataset, part: Part): Promise<void> {
  const nodes = overviewNodes(dataset, () => part.section.capacity);
  while (!(await nodes.next()).done);
}

export const draftKey = (dataset: SceneDataset, block: VertexBlock): string =>
  `${dataset.id}/draft/${dataset.owner.serialOf(block)}`;

export class Overview {
  readonly capacity: number;
  /** Fires when a load has added entries or ended. */
  readonly changed = new Emitter();
  /** The automatic colourings, which are sampled from the overview. */
  readonly paints: Paints;
  readonly #scene: Scene;
  readonly #loader: BlockLoader;
  readonly #parts = new Map<SceneDataset, Part>();
  readonly #onScreen: (dataset: SceneDataset) => Promise<void>;
  readonly #rootsShown = new WeakSet<SceneDataset>();
  #revision = -1;
  #wasOpening = false;

  /** `onScreen` resolves once a dataset has first been drawn. */
  constructor(
    scene: Scene,
    loader: BlockLoader,
    capacity: number,
    onScreen: (dataset: SceneDataset) => Promise<void>,
  ) {
    this.#onScreen = onScreen;
    this.capacity = capacity;
    this.#scene = scene;
    this.#loader = loader;
    this.paints = new Paints(scene, this);
    scene.changed.on(() => this.#update());
    loader.recovered.on((dataset) => {
      const part = this.#parts.get(dataset);
      if (part && !dataset.facts.draft) void this.#load(dataset, part);
    });
  }

  get bytes(): number {
    const members = [...this.#parts.values()].flatMap((part) => part.members);
    const samples = this.#scene.datasets.flatMap(({ facts }) => facts.draft?.samples ?? []);
    const blocks = new Set([...members, ...samples].map(({ block }) => block));
    const rowBytes = samples.reduce((sum, { rows }) => sum + rows.length, 0);
    return [...blocks].reduce((sum, block) => sum + bytesOfBlock(block), rowBytes);
  }

  entriesOf(dataset: SceneDataset): readonly OverviewEntry[] {
    this.#update();
    return this.#parts.get(dataset)?.entries ?? [];
  }

  get entries(): OverviewEntry[] {
    this.#update();
    return [...this.#parts.values()].flatMap((part) => part.entries);
  }

  /** The entry that holds all the points of the block with that key, if one does. */
  wholeEntry(dataset: SceneDataset, key: string): OverviewEntry | undefined {
    return this.entriesOf(dataset).find(
      (entry) => entry.count === entry.fullCount && entry.key === key,
    );
  }

  /** Whether the dataset will have entries, but has none yet. */
  isPending(dataset: SceneDataset): boolean {
    return this.entriesOf(dataset).length === 0 && Boolean(this.#parts.get(dataset)?.loading);
  }

  get loading(): boolean {
    this.#update();
    return [...this.#parts.values()].some((part) => part.loading);
  }

  #update(): void {
    if (this.#revision === this.#scene.revision) return;
    this.#revision = this.#scene.revision;
    const shown = new Set(this.#scene.datasets.filter((own) => own.visible && own.hasPoints));
    for (const [dataset, part] of this.#parts) {
      if (shown.has(dataset)) continue;
      part.loading?.abort();
      this.#parts.delete(dataset);
    }
    const datasets = [...shown];
    const opening = this.#scene.datasets.filter(isOpening);
    const sections = this.#sectionsOf(datasets, opening);
    // Every section is refilled when opening ends, so the result does not depend on the order.
    const growth = this.#wasOpening ? 1 : RELOAD_GROWTH;
    this.#wasOpening = opening.length > 0;
    datasets.forEach((dataset, index) => this.#updatePart(dataset, sections[index], growth));
  }

  #sectionsOf(shown: readonly SceneDataset[], opening: readonly SceneDataset[]): Section[] {
    if (opening.length === 0)
      return partitionOverview(
        this.capacity,
        shown.map(({ points }) => points),
      );
    const claims = shown.map((own) => ({
      points: own.points,
      held: this.#parts.get(own)?.section,
    }));
    const awaited = opening.filter((dataset) => dataset.visible && !dataset.hasPoints);
    return interimSections(this.capacity, claims, awaited.length);
  }

  #updatePart(dataset: SceneDataset, section: Section, growth: number): void {
    const { derived } = dataset;
    const { vertexKey } = derived;
    const { draft, trees } = dataset.facts;
    const blank = { sourceKey: '', vertexKey, loadedFor: 0, members: [], section, entries: [] };
    const part: Part = this.#parts.get(dataset) ?? blank;
    this.#parts.set(dataset, part);
    const moved =
      part.section.start !== section.start || part.section.capacity !== section.capacity;
    if (!moved && part.derived === derived) return;
    Object.assign(part, { section, derived });

    const even = draft?.samples.filter(({ viewKey }) => !viewKey);
    const sourceKey = even
      ? `draft ${dataset.facts.generation} ${even.length}`
      : `${trees.map((tree) => tree.id)}`;
    const stale = part.vertexKey !== vertexKey;
    const changed = stale || part.sourceKey !== sourceKey;
    Object.assign(part, { sourceKey, vertexKey });
    if (stale) part.members = [];
    if (even && changed) {
      part.members = even.map(({ block }) => {
        const key = draftKey(dataset, block);
        return { key, block, fullCount: block.count, gap: Infinity, spacing: 0 };
      });
    } else if (!draft && (changed || section.capacity > part.loadedFor * growth)) {
      void this.#load(dataset, part);
    }
    if (changed || moved) this.#layOut(dataset, part);
  }

  #layOut(dataset: SceneDataset, part: Part): void {
    const sizes = part.members.map(({ fullCount, gap }) => ({ count: fullCount, gap }));
    const counts = fitBlocks(sizes, part.section.capacity);
    if (!dataset.facts.draft && !part.loading) {
      // Points that no longer fit are dropped, so memory is bounded by the buffer's size.
      part.members = part.members.map((member, index) => ({
        ...member,
        block: prefixOf(member.block, counts[index]),
      }));
      part.loadedFor = Math.min(part.loadedFor, part.section.capacity);
    }
    const before = new Map(part.entries.map((entry) => [entry.start, entry]));
    let next = part.section.start;
    part.entries = part.members.flatMap((member, index) => {
      const [start, count] = [next, Math.min(counts[index], member.block.count)];
      next += count;
      const old = before.get(start);
      if (count === 0) return [];
      return old?.block === member.block && old.count === count ? old : { ...member, start, count };
    });
  }

  /** Loads in order. The old blocks are shown until the new ones hold as many points. */
  async #load(dataset: SceneDataset, part: Part): Promise<void> {
    part.loading?.abort();
    const controller = (part.loading = new AbortController());
    const { signal } = controller;
    part.loadedFor = part.section.capacity;
    const whole = part.members.filter((member) => member.block.count === member.fullCount);
    const had = new Map(whole.map((member) => [member.key, member.block]));
    const members: Member[] = [];
    const pointsOf = (list: Member[]): number =>
      list.reduce((sum, own) => sum + own.block.count, 0);
    const pointsBefore = pointsOf(part.members);
    const pending: Promise<void>[] = [];

    try {
      const nodes = overviewNodes(dataset, () => part.section.capacity);
      for await (const { tree, node, gap } of nodes) {
        if (gap < Infinity && !this.#rootsShown.has(dataset)) {
          this.#rootsShown.add(dataset);
          // The roots reach the screen before the rest takes the processor.
          await pending.at(-1);
          if (pointsBefore === 0 && part.entries.length > 0) await this.#onScreen(dataset);
        }
        if (signal.aborted) return;
        const target = { dataset, tree, node };
        const key = blockKey(target);
        // Every dataset's root comes before any dataset's second block.
        const rank = gap === Infinity ? 'overview' : 'detail';
        const loading = had.get(key) ?? this.#loader.load(target, { rank, order: -1, signal });
        const turn = Promise.all([loading, pending.at(-1)]).then(([block]) => {
          if (!block || signal.aborted) return;
          members.push({
            key,
            block,
            fullCount: block.count,
            gap,
            spacing: tree.hierarchy.spacing(node),
          });
          if (pointsOf(members) >= pointsBefore) this.#publish(dataset, part, members);
        });
        await pending[pending.push(turn) - LOADS_AHEAD];
      }
    } catch (error) {
      this.#loader
        .missingPartsOf(dataset)
        .report('overview', error, () => readPages(dataset, part));
    }
    await pending.at(-1);
    if (signal.aborted) return;
    part.loading = undefined;
    this.#publish(dataset, part, members);
  }

  #publish(dataset: SceneDataset, part: Part, members: readonly Member[]): void {
    part.members = [...members];
    this.#layOut(dataset, part);
    this.changed.emit();
  }
}

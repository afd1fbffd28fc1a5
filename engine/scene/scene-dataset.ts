import { intersection, isEmpty } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import type { Matrix } from '../base/matrices.ts';
import { isOnEarth } from '../crs/crs-text.ts';
import type { Crs } from '../crs/crs.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import { TreeEffects } from '../points/edits/box-effects.ts';
import { NO_EDITS } from '../points/edits/edit-log.ts';
import { editKeyOf } from '../points/edits/edit-key.ts';
import { ownTreesAmong } from '../points/edits/edited-trees.ts';
import type { EditsAndFilters } from '../reading/node-input.ts';
import type { VertexOptions } from '../reading/vertex-layout.ts';
import { DEFAULT_STYLE, vertexOptionsOf } from './appearance.ts';
import type { Contents } from './appearance.ts';
import { DatasetBoxes } from './dataset-boxes.ts';
import type { DatasetFacts, SceneTree } from './dataset-facts.ts';
import type { PickedPoint } from './layer.ts';
import { pickStoredPoint } from './pick-stored-point.ts';
import { initialFacts, SceneLayer } from './scene-layer.ts';
import type { LayerGeometry, LayerHit, LayerOwner } from './scene-layer.ts';

interface Derived extends LayerGeometry {
  readonly boxes: DatasetBoxes;
  readonly contents: readonly Contents[];
  readonly vertexOptions: VertexOptions;
  /** For every use of the points but the picture. */
  readonly editsAndFilters: EditsAndFilters;
  /** For drawing and picking: the same, followed by the steps that highlight selections. */
  readonly drawing: EditsAndFilters;
  /** The part of `vertexKey` that is the same for every node. */
  readonly vertexOptionsKey: string;
  /** Changes whenever the vertices of some node would. */
  readonly vertexKey: string;
}

/** A layer of points: a list of immutable trees, and a log of edits. */
export class SceneDataset extends SceneLayer<DatasetFacts, Derived> {
  readonly type = 'points';
  readonly effects = new TreeEffects();
  /** Made anew only when the edits or the marking change, as workers are sent each log once. */
  #drawnEdits = NO_EDITS;
  readonly #nodeMarks = new Map<string, string>();

  constructor(owner: LayerOwner, slot: number, name: string) {
    const empty = { trees: [], generation: 0, edits: NO_EDITS, style: DEFAULT_STYLE };
    super(owner, slot, { ...initialFacts(name), ...empty });
  }

  override get points(): number {
    const { draft, tally, trees } = this.facts;
    return (draft ?? tally)?.points ?? trees.reduce((sum, tree) => sum + tree.ref.info.points, 0);
  }

  /** Leaves out no-data heights. `derived.bounds` includes them, because they are drawn. */
  override get bounds(): Box {
    return structuredClone(this.derived.boxes.measuredWithin(this.derived.bounds));
  }

  override get attributes(): string[] {
    const all = this.derived.contents.flatMap(({ schema }) => schema.attributes);
    return [...new Set(all.map(({ name }) => name))];
  }

  get crs(): Crs | undefined {
    return this.derived.contents[0]?.schema.crs;
  }

  /** The stored trees, without those that edits have merged in. */
  get ownTrees(): TreeRef[] {
    return ownTreesAmong(this.facts.trees.map(({ ref }) => ref));
  }

  get hasPoints(): boolean {
    return this.facts.trees.length > 0 || Boolean(this.facts.draft?.blocks.length);
  }

  get drawable(): boolean {
    return this.hasPoints;
  }

  override update(change: Partial<DatasetFacts>): void {
    const before = this.facts;
    // A tally holds only for the trees that were counted.
    super.update(change.trees ? { tally: undefined, ...change } : change);
    const { edits, marking } = this.facts;
    if (edits === before.edits && marking === before.marking) return;
    this.#drawnEdits = marking ? { steps: [...edits.steps, ...marking] } : edits;
    this.#nodeMarks.clear();
  }

  focusUnder(matrix: Matrix): Box {
    return new DatasetBoxes(this.facts, this.effects, matrix).focus();
  }

  pick(hit: LayerHit, signal: AbortSignal): Promise<PickedPoint | null> {
    return pickStoredPoint(this, hit, signal);
  }

  /** Where the points of a node and its subtree are shown; undefined if none is left. */
  nodeBox(tree: SceneTree, node: number): Box | undefined {
    return this.derived.boxes.edited(tree.hierarchy.box(node), tree.ref);
  }

  /** Like `vertexKey`, but it stays the same when a change does not touch the node. */
  nodeKey(tree: SceneTree, node: number): string {
    const { edits, marking = [] } = this.facts;
    const { vertexOptionsKey } = this.derived;
    if (this.#drawnEdits.steps.length === 0) return vertexOptionsKey;
    const name = `${tree.id}/${node}`;
    if (!this.#nodeMarks.has(name)) {
      const effects = this.effects.in(tree.ref);
      const marks = editKeyOf(tree.hierarchy.box(node), tree.ref, edits, marking, effects);
      const words = marks.map((own) => (typeof own === 'string' ? own : this.owner.serialOf(own)));
      this.#nodeMarks.set(name, words.join());
    }
    return vertexOptionsKey + this.#nodeMarks.get(name);
  }

  override close(): void {
    this.update({ trees: [], draft: undefined, progress: undefined });
    super.close();
  }

  protected derive(matrix: Matrix): Derived {
    const { draft, trees, style, edits, reprojection, light } = this.facts;
    const contents = draft ? [draft] : trees.map((tree) => tree.ref.info);
    const vertexOptions = { ...vertexOptionsOf(style, contents), reprojection };
    const vertexOptionsKey = JSON.stringify([
      vertexOptions,
      style.filters,
      light && this.owner.serialOf(light),
    ]);
    const vertexKey = `${vertexOptionsKey}${this.owner.serialOf(this.#drawnEdits)}`;
    const boxes = new DatasetBoxes(this.facts, this.effects, matrix);
    const bounds = boxes.bounds();
    const focus = draft ? boxes.focus() : intersection(boxes.focus(), bounds);
    const crs = contents[0]?.schema.crs;
    return {
      boxes,
      contents,
      vertexOptions,
      editsAndFilters: { edits, filters: style.filters },
      drawing: { edits: this.#drawnEdits, filters: style.filters },
      vertexOptionsKey,
      vertexKey,
      matrix,
      drawKey: `${this.id}:${vertexKey}:${matrix}`,
      bounds,
      focus: isEmpty(focus) && !draft ? bounds : focus,
      georeferenced: crs !== undefined && isOnEarth(crs),
    };
  }
}

import { boxAfterEdits, NO_EDITS } from '../edits/edit-log.ts';
import type { EditLog } from '../edits/edit-log.ts';
import { unionAll } from '../formats/box.ts';
import type { Box, Vec3 } from '../formats/box.ts';
import type { Projector, Reprojection } from '../formats/crs/reprojection.ts';
import type { Crs } from '../formats/schema.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import type { SourceRef } from '../io/byte-source.ts';
import type { Treatment } from '../jobs/treatment.ts';
import type { Recipe, VertexBlock } from '../jobs/vertices.ts';
import type { Hierarchy } from '../tree/hierarchy.ts';
import { DEFAULT_STYLE, recipeOf } from './appearance.ts';
import type { Contents, Style } from './appearance.ts';
import type { Dataset, DatasetState } from './dataset.ts';
import { identity, multiply, transformBox, translation } from './matrices.ts';
import type { Matrix } from './matrices.ts';
import type { Progress } from './progress.ts';

export interface SceneTree {
  /** Unique among all trees ever opened. */
  readonly id: number;
  readonly ref: TreeRef;
  readonly hierarchy: Hierarchy;
}

/** What stands in for a scan's tree while it is being built. */
export interface Draft extends Contents {
  readonly points: number;
  /** In the scan's own coordinates. */
  readonly focus: Box;
  /** Samples of what has been read, already reprojected. Only ever appended to. */
  readonly blocks: readonly VertexBlock[];
}

/** Everything about a dataset that can change. `update` replaces values; none is mutated. */
export interface DatasetFacts {
  readonly name: string;
  readonly state: DatasetState;
  readonly visible: boolean;
  readonly progress?: Progress;
  readonly error?: Error;
  readonly warnings: readonly string[];
  /** Where it was opened from, unless that was the cache. */
  readonly source?: SourceRef;
  /** Its entry in the cache, once that is complete. */
  readonly cacheId?: string;
  /** Trees may be appended without restarting the picture. */
  readonly trees: readonly SceneTree[];
  /** Goes up whenever trees are replaced by others with the same points. */
  readonly generation: number;
  readonly draft?: Draft;
  readonly edits: EditLog;
  readonly style: Style;
  /** From the scan's own coordinates to the scene's system. */
  readonly reprojection?: Reprojection;
  readonly projector?: Projector;
  /** A rigid motion, after reprojection. It changes the true coordinates. */
  readonly transform: Matrix;
  /** Where a layout shows it, relative to its true place. */
  readonly layoutOffset: Vec3;
}

const serials = new WeakMap<object, number>();
let nextSerial = 1;

/** Tells immutable objects apart without looking into them. */
export function serialOf(value: object): number {
  if (!serials.has(value)) serials.set(value, nextSerial++);
  return serials.get(value)!;
}

/** What follows from the facts, and is needed in every frame. */
interface Derived {
  readonly contents: readonly Contents[];
  readonly recipe: Recipe;
  readonly treatment: Treatment;
  /** Changes exactly when the vertices of a node would. */
  readonly vertexKey: string;
  /** From reprojected coordinates to where they are shown. */
  readonly matrix: Matrix;
  /** Changes exactly when a point would be drawn differently, or elsewhere. */
  readonly pointsKey: string;
  readonly bounds: Box;
  readonly focus: Box;
}

/** The engine's side of a `Dataset`: a list of immutable trees, a transform and a log of edits. */
export class SceneDataset implements Dataset {
  readonly id = serialOf(this);
  /** Its row in the renderer's table of styles; reused after it is removed. */
  readonly slot: number;
  readonly #controller = new AbortController();
  readonly #onChange: () => void;
  #facts: DatasetFacts;
  #derived?: Derived;

  constructor(name: string, slot: number, onChange: () => void) {
    this.slot = slot;
    this.#onChange = onChange;
    this.#facts = {
      name,
      state: 'reading',
      visible: true,
      warnings: [],
      trees: [],
      generation: 0,
      edits: NO_EDITS,
      style: DEFAULT_STYLE,
      transform: identity(),
      layoutOffset: [0, 0, 0],
    };
  }

  get facts(): DatasetFacts {
    return this.#facts;
  }

  get derived(): Derived {
    return (this.#derived ??= this.#derive());
  }

  /** Aborts when the dataset is removed. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get name(): string {
    return this.#facts.name;
  }

  get state(): DatasetState {
    return this.#facts.state;
  }

  get points(): number {
    const { draft, trees } = this.#facts;
    return draft?.points ?? trees.reduce((sum, tree) => sum + tree.ref.info.points, 0);
  }

  get bounds(): Box {
    return structuredClone(this.derived.bounds);
  }

  get visible(): boolean {
    return this.#facts.visible;
  }

  set visible(visible: boolean) {
    this.update({ visible: Boolean(visible) });
  }

  get progress(): Progress | undefined {
    return this.#facts.progress;
  }

  get error(): Error | undefined {
    return this.#facts.error;
  }

  get warnings(): readonly string[] {
    return this.#facts.warnings;
  }

  get cached(): boolean {
    return this.#facts.cacheId !== undefined;
  }

  get attributes(): string[] {
    const all = this.derived.contents.flatMap(({ schema }) => schema.attributes);
    return [...new Set(all.map(({ name }) => name))];
  }

  get crs(): Crs | undefined {
    return this.derived.contents[0]?.schema.crs;
  }

  /** Whether there is anything to draw yet. */
  get hasPoints(): boolean {
    return this.#facts.trees.length > 0 || Boolean(this.#facts.draft?.blocks.length);
  }

  update(change: Partial<DatasetFacts>): void {
    if (this.signal.aborted) return;
    this.#facts = { ...this.#facts, ...change };
    if (Object.keys(change).some((key) => key !== 'progress')) this.#derived = undefined;
    this.#onChange();
  }

  warn(warning: string): void {
    if (!this.warnings.includes(warning)) this.update({ warnings: [...this.warnings, warning] });
  }

  /** Where the points of a stored box are shown; undefined if edits have removed them all. */
  shownBox(stored: Box, matrix: Matrix = this.derived.matrix): Box | undefined {
    const edited = boxAfterEdits(stored, this.#facts.edits);
    return edited && transformBox(matrix, this.#facts.projector?.box(edited) ?? edited);
  }

  /** Stops its work and lets go of its points. */
  close(): void {
    this.update({ trees: [], draft: undefined, progress: undefined });
    this.#controller.abort();
  }

  #derive(): Derived {
    const { draft, trees, style, edits, reprojection, transform, layoutOffset } = this.#facts;
    const infos = trees.map((tree) => tree.ref.info);
    const contents = draft ? [draft] : infos;
    const recipe = { ...recipeOf(style, contents), reprojection };
    const vertexKey = JSON.stringify([recipe, style.filters, serialOf(edits)]);
    const matrix = multiply(translation(layoutOffset), transform);
    const shown = (boxes: Box[]): Box =>
      unionAll(boxes.flatMap((box) => this.shownBox(box, matrix) ?? []));
    const drafted = (draft?.blocks ?? []).map((block) => transformBox(matrix, block.box));
    return {
      contents,
      recipe,
      treatment: { edits, filters: style.filters },
      vertexKey,
      matrix,
      pointsKey: `${this.id}:${vertexKey}:${matrix}`,
      bounds: unionAll([shown(infos.map((info) => info.bounds)), ...drafted]),
      focus: shown(draft ? [draft.focus] : infos.map((info) => info.focus)),
    };
  }
}

import type { TaskPool } from '../../scheduler/task-pool.ts';
import type { Box, Vec3 } from '../base/box.ts';
import { identity, isIdentity, multiply, translation } from '../base/matrices.ts';
import type { Matrix } from '../base/matrices.ts';
import type { Progress } from '../base/progress.ts';
import type { RecordShape } from '../formats/records.ts';
import type { SceneTree } from './dataset-facts.ts';
import type { DatasetState } from './dataset.ts';
import type { Layer, LayerPass, PickedPoint } from './layer.ts';
import type { Origin } from './origins.ts';

/** Everything about a layer that can change. `update` replaces values; none is mutated. */
export interface LayerFacts {
  readonly name: string;
  readonly state: DatasetState;
  readonly visible: boolean;
  readonly progress?: Progress;
  readonly error?: Error;
  readonly warnings: readonly string[];
  /** Its entry in the cache, once that is complete. */
  readonly cacheId?: string;
  /** It is ready, and its local file is being copied into the cache. */
  readonly copying?: boolean;
  /** A rigid motion, after any reprojection. It changes the true coordinates. */
  readonly transform: Matrix;
  /** Where a layout shows it, relative to its true place. */
  readonly layoutOffset: Vec3;
}

/** What follows from a layer's facts and is needed in every frame. Boxes are where it is shown. */
export interface LayerGeometry {
  /** The transform, and then the layout's offset. */
  readonly matrix: Matrix;
  readonly bounds: Box;
  /** The bounds without stray points, which is what a camera frames. */
  readonly focus: Box;
  /** Its coordinates are a map's. A unit alone, or a site's own grid, does not count. */
  readonly georeferenced: boolean;
  /** Changes whenever the layer would be drawn differently, or elsewhere. */
  readonly drawKey: string;
}

/** What the G-buffer says of a picked pixel, in the coordinates at which the layer is shown. */
export interface LayerHit {
  readonly position: Vec3;
  /** Of the line of sight. */
  readonly direction: Vec3;
  readonly tolerance: number;
  /** For a scan: the nodes that may hold the point. */
  readonly nodes: readonly { readonly tree: SceneTree; readonly node: number }[];
  /** For a scan that is being built: the rows of its draft that may hold the point. */
  readonly samples?: readonly { readonly shape: RecordShape; readonly rows: Uint8Array }[];
}

/** What a saved scene keeps of every layer. */
export interface SavedPlacement {
  readonly name: string;
  readonly visible?: boolean;
  readonly transform?: Matrix;
}

/** What a layer needs of its scene. */
export interface LayerOwner {
  readonly pool: TaskPool;
  serialOf(value: object): number;
  touch(): void;
}

export const initialFacts = (name: string): LayerFacts => ({
  name,
  state: 'reading',
  visible: true,
  warnings: [],
  transform: identity(),
  layoutOffset: [0, 0, 0],
});

/** The engine's side of a `Layer`. Panes, layouts, framing, picking and saving know only this. */
export abstract class SceneLayer<
  Facts extends LayerFacts = LayerFacts,
  Derived extends LayerGeometry = LayerGeometry,
> implements Layer {
  abstract readonly type: string;
  /** Unique in its scene, and higher for a later layer. */
  readonly id: number;
  /** Its number in the G-buffer and in the table of styles. It is reused after a removal. */
  readonly slot: number;
  origin: Origin = {};
  /** For the scan of a PLY file's vertices: its faces, and again while they stand in for it. */
  faces?: SceneLayer;
  drawnAs?: SceneLayer;
  readonly #owner: LayerOwner;
  readonly #controller = new AbortController();
  #facts: Facts;
  #derived?: Derived;

  constructor(owner: LayerOwner, slot: number, facts: Facts) {
    this.id = owner.serialOf(this);
    this.slot = slot;
    this.#owner = owner;
    this.#facts = facts;
  }

  /** Whether there is anything to draw yet. */
  abstract get drawable(): boolean;

  /** Where most of the layer would lie under `matrix`. */
  abstract focusUnder(matrix: Matrix): Box;

  /**
   * Draws all of the layer into the G-buffer. `device` is another object after a lost context.
   * Scans lack this method, because they are accumulated together over many frames.
   */
  draw?(pass: LayerPass, device: object): void;

  abstract pick(hit: LayerHit, signal: AbortSignal): Promise<PickedPoint | null>;

  protected abstract derive(matrix: Matrix): Derived;

  get owner(): LayerOwner {
    return this.#owner;
  }

  get facts(): Facts {
    return this.#facts;
  }

  get derived(): Derived {
    const { layoutOffset, transform } = this.#facts;
    return (this.#derived ??= this.derive(multiply(translation(layoutOffset), transform)));
  }

  /** Aborts when the layer is removed. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get name(): string {
    return this.#facts.name;
  }

  get state(): DatasetState {
    return this.#facts.state;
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

  get points(): number {
    return 0;
  }

  get attributes(): string[] {
    return [];
  }

  update(change: Partial<Facts> | Partial<LayerFacts>): void {
    if (this.signal.aborted) return;
    this.#facts = { ...this.#facts, ...change };
    if (Object.keys(change).some((key) => key !== 'progress')) this.#derived = undefined;
    this.#owner.touch();
  }

  warn(warning: string): void {
    if (!this.warnings.includes(warning)) this.update({ warnings: [...this.warnings, warning] });
  }

  save(): SavedPlacement {
    const { name, visible, transform } = this.#facts;
    return { name, visible, transform: isIdentity(transform) ? undefined : transform };
  }

  restore({ name, visible = true, transform = identity() }: SavedPlacement): void {
    this.update({ name, visible, transform });
  }

  /** Stops its work and frees what it holds. */
  close(): void {
    this.#controller.abort();
  }
}

import type { TaskPool } from '../../scheduler/task-pool.ts';
import { Emitter } from '../base/emitter.ts';
import { isOnEarth } from '../crs/crs-text.ts';
import { placing } from '../crs/georeference.ts';
import type { Scale, ScanLocation, SceneFrame } from '../crs/georeference.ts';
import { projectorOf } from '../crs/reprojection.ts';
import type { ScanStatement } from '../formats/statement.ts';
import { suspicionsOf } from '../formats/suspicions.ts';
import type { Suspicion } from '../formats/suspicions.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import { loadSpace } from '../points/edits/motion.ts';
import { hierarchyOf } from '../reading/hierarchy-of.ts';
import { DEFAULT_APPEARANCE } from './appearance.ts';
import type { Appearance } from './appearance.ts';
import type { Clip } from './clips.ts';
import type { ImportRequest } from './container-import.ts';
import { CustomLayer } from './custom-layer.ts';
import type { SavedFile, SavedLayer } from './custom-layer.ts';
import type { SceneTree } from './dataset-facts.ts';
import type { Dataset } from './dataset.ts';
import { History } from './history.ts';
import type { LayerFactory } from './layer.ts';
import { SceneDataset } from './scene-dataset.ts';
import type { LayerOwner, SceneLayer } from './scene-layer.ts';

/** Everything about a scene that can change. `update` replaces values; none is mutated. */
export interface SceneFacts {
  readonly layers: readonly SceneLayer[];
  /** The coordinate system that datasets are shown in; the first to open sets it. */
  readonly frame?: SceneFrame;
  readonly appearance: Appearance;
  readonly clips: readonly Clip[];
  /** Clips that a tool shows for now. They only highlight, and are not saved. */
  readonly highlights: readonly Clip[];
}

/**
 * What a feature keeps in a saved scene. It refers to a layer by its index in `layers`, which is
 * `datasets` followed by the other layers.
 */
export interface SceneSection {
  /** It holds the user's work in the scene's coordinates, so it is cleared with the last layer. */
  readonly holdsWork?: boolean;
  /** JSON, or undefined for nothing. */
  save(datasets: readonly SceneDataset[], layers: readonly SceneLayer[]): unknown;
  /** `saved` is untrusted, and undefined when the scene has none. A removed layer is undefined. */
  load(
    saved: unknown,
    datasets: readonly (SceneDataset | undefined)[],
    layers: readonly (SceneLayer | undefined)[],
  ): void;
  /** For a section whose changes no tool records, so that a step of the history can. */
  snapshot?(): SectionSnapshot;
}

export interface SectionSnapshot {
  /** Differs between two snapshots if there is a change to undo. */
  readonly key: string;
  /** `latest` gives the layer that stands for one which has been opened again. */
  restore(latest: (layer: SceneLayer) => SceneLayer): void;
}

/** How a dataset was fitted into the scene's coordinate system. */
export interface DatasetPlace extends Scale {
  readonly onEarth: boolean;
  /** A saved scene asked for it to stay in its own unit. */
  readonly keepsUnit: boolean;
  readonly suspicions: readonly Suspicion[];
}

/** What the scene needs of the features that open files which are not scans. */
export interface FileOpening {
  add(saved: SavedLayer, file: SavedFile): CustomLayer;
  /** Replaces a dataset whose source is no scan with what it is or holds, or else throws `error`. */
  openInstead(dataset: SceneDataset, request: ImportRequest, error: unknown): Promise<void>;
}

/** From this many layers that are still opening, changes and pictures come at intervals. */
const MANY_OPENING = 32;
const ANNOUNCEMENT_MILLISECONDS = 250;

/** What there is to see, apart from any camera or canvas. */
export class Scene implements LayerOwner {
  readonly pool: TaskPool;
  /** `opening/opener.ts` sets this. */
  declare files: FileOpening;
  readonly history = new History();
  readonly sections = new Map<string, SceneSection>();
  readonly layerTypes = new Map<string, LayerFactory>();
  /** Fires in a microtask after any change to the scene or a layer, once for several changes. See `opensMany`. */
  readonly changed = new Emitter();
  /** Fires before the layer is closed. */
  readonly removing = new Emitter<[SceneLayer]>();
  readonly removed = new Emitter<[SceneLayer]>();
  /** The last layer was removed. Old positions mean nothing in the next scan's coordinate system. */
  readonly emptied = new Emitter();
  /** The names of the scans that the loaded scene does not convert to its unit. */
  readonly namesKeepingUnit = new Set<string>();
  /** What the loaded scene states about a file that it is waiting for. */
  awaitedStatement: (name: string) => ScanStatement = () => ({});
  readonly #places = new WeakMap<Dataset, DatasetPlace>();
  readonly #serials = new WeakMap<object, number>();
  #lastSerial = 0;
  #datasets: readonly SceneDataset[] = [];
  #facts: SceneFacts = { layers: [], appearance: DEFAULT_APPEARANCE, clips: [], highlights: [] };
  #revision = 0;
  #announcing = false;
  #placing: Promise<unknown> = Promise.resolve();

  constructor(pool: TaskPool) {
    this.pool = pool;
  }

  get facts(): SceneFacts {
    return this.#facts;
  }

  get layers(): readonly SceneLayer[] {
    return this.#facts.layers;
  }

  /** The layers that are scans. */
  get datasets(): readonly SceneDataset[] {
    return this.#datasets;
  }

  /** Checks that what a caller gives is one of these scans. */
  own(dataset: unknown): SceneDataset {
    const found = this.#datasets.find((candidate) => candidate === dataset);
    if (!found) throw new TypeError("Expected one of the viewer's datasets.");
    return found;
  }

  /** The layers that are not scans. */
  get customLayers(): CustomLayer[] {
    return this.layers.filter((layer) => layer instanceof CustomLayer);
  }

  /** Goes up synchronously with every change, so that caches can tell when they are stale. */
  get revision(): number {
    return this.#revision;
  }

  /** Listeners look at every layer, so while this is true `changed` fires only four times a second. */
  get opensMany(): boolean {
    return this.layers.filter(({ state }) => state === 'reading').length >= MANY_OPENING;
  }

  /** Whether there are measurements or other work, which would go with the last layer. */
  get holdsWork(): boolean {
    return [...this.sections.values()].some(
      (section) => section.holdsWork && section.save(this.datasets, this.layers) !== undefined,
    );
  }

  update(change: Partial<SceneFacts>): void {
    this.#facts = { ...this.#facts, ...change };
    if (change.layers) this.#datasets = change.layers.filter((own) => own instanceof SceneDataset);
    this.touch();
  }

  /** Announces a change, such as one to a feature's section. */
  touch(): void {
    this.#revision++;
    if (this.#announcing) return;
    this.#announcing = true;
    const announce = (): void => {
      this.#announcing = false;
      this.changed.emit();
    };
    if (this.opensMany) setTimeout(announce, ANNOUNCEMENT_MILLISECONDS);
    else queueMicrotask(announce);
  }

  /** Numbers an immutable object, so that keys can tell it from others without looking into it. */
  serialOf(value: object): number {
    if (!this.#serials.has(value)) this.#serials.set(value, ++this.#lastSerial);
    return this.#serials.get(value)!;
  }

  add(name: string): SceneDataset {
    return this.append((slot) => new SceneDataset(this, slot, name));
  }

  /** Adds a layer, and starts to load it. */
  addCustom(saved: SavedLayer): CustomLayer {
    if (saved.file) return this.files.add(saved, saved.file);
    const layer = this.append((slot) => new CustomLayer(this, slot, saved));
    void layer.load(this.layerTypes.get(layer.type));
    return layer;
  }

  remove(layer: SceneLayer): void {
    if (!this.layers.includes(layer)) return;
    this.removing.emit(layer);
    layer.close();
    const layers = this.layers.filter((other) => other !== layer);
    const rest = layers.filter((other) => other.state !== 'failed');
    // Scans that state no unit must not inherit the unit, or the map, of one that has gone.
    const unitless = (place?: DatasetPlace): boolean =>
      place !== undefined && !place.metresPerUnit && !place.onEarth;
    const orphaned =
      this.placeOf(layer)?.metresPerUnit && rest.every((other) => unitless(this.placeOf(other)));
    const frame = orphaned ? {} : this.#facts.frame;
    this.update({ layers, frame: rest.length > 0 ? frame : undefined });
    this.removed.emit(layer);
    if (rest.length === 0 && layer.state !== 'failed') this.emptied.emit();
    this.pool.forgetShared();
  }

  /** Undefined until the dataset's first points are placed. It outlasts the dataset's removal. */
  placeOf(dataset: Dataset): DatasetPlace | undefined {
    return this.#places.get(dataset);
  }

  treeOf(dataset: SceneDataset, ref: TreeRef): SceneTree {
    return { id: this.serialOf(ref), ref, hierarchy: hierarchyOf(this.pool, ref, dataset.signal) };
  }

  /** Puts a dataset into the scene's coordinate system. Calls are queued, as the first sets it. */
  place(dataset: SceneDataset | CustomLayer, scan: ScanLocation): Promise<void> {
    const placed = this.#placing.then(() => this.#place(dataset, scan));
    this.#placing = placed.catch(() => {});
    return placed;
  }

  append<Added extends SceneLayer>(create: (slot: number) => Added): Added {
    const used = new Set(this.layers.map((layer) => layer.slot));
    let slot = 0;
    while (used.has(slot)) slot++;
    const layer = create(slot);
    this.update({ layers: [...this.layers, layer] });
    return layer;
  }

  async #place(dataset: SceneDataset | CustomLayer, scan: ScanLocation): Promise<void> {
    const before = this.#facts.frame;
    const keepUnit = before !== undefined && this.namesKeepingUnit.has(dataset.name);
    const mapped = before?.crs !== undefined && isOnEarth(before.crs);
    const mayRedefine = !mapped && !this.layers.some((own) => this.placeOf(own)?.onEarth);
    const rules = { keepUnit, mayRedefine };
    const { frame, reprojection, warning, scale } = await placing(scan, before, rules);
    const suspicions = await suspicionsOf(scan, dataset.origin);
    const projector = reprojection && (await projectorOf(reprojection));
    await loadSpace(reprojection);
    dataset.signal.throwIfAborted();
    // A removal or a loaded scene may have changed the frame meanwhile.
    if (this.#facts.frame !== before) return this.#place(dataset, scan);
    const onEarth = scan.crs !== undefined && isOnEarth(scan.crs);
    this.#places.set(dataset, { ...scale, onEarth, keepsUnit: keepUnit, suspicions });
    this.update({ frame });
    dataset.update({ reprojection, projector });
    if (warning) dataset.warn(warning);
    for (const { warning: doubt } of suspicions) dataset.warn(doubt);
  }
}

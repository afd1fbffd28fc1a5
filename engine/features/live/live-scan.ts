/** A dataset that a program appends points to, as a running scanner would. */
import { isEmpty } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { Emitter, when } from '../../base/emitter.ts';
import { errorInFile, ScanError } from '../../base/scan-error.ts';
import { batchInput } from '../../building/build-input.ts';
import { coreOf } from '../../core.ts';
import type { Core } from '../../core.ts';
import { crsOfText } from '../../crs/crs-text.ts';
import type { Crs } from '../../crs/crs.ts';
import { buffersOf } from '../../formats/columns.ts';
import type { Column } from '../../formats/columns.ts';
import { packedLayout } from '../../formats/records.ts';
import { floatSchema } from '../../formats/schema.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { LiveTrees } from './live-trees.ts';
import { PointQueue } from './point-queue.ts';

export interface LiveOptions {
  name?: string;
  /** A projected system: WKT, a PROJ string, or a code such as `EPSG:2154`. */
  crs?: string;
  /** Where the points are expected. The opening view frames it, instead of the first few points. */
  extent?: Box;
}

export interface LiveScan {
  /** `building` while points wait to be shown, and `ready` whenever none do. */
  readonly dataset: Dataset;
  /**
   * Takes x, y, z triples and one value a point for each attribute; the first call fixes their
   * names and types. The arrays are copied at once. Resolves when there is room for more.
   */
  append(
    positions: Float32Array | Float64Array,
    attributes?: Readonly<Record<string, Column>>,
  ): Promise<void>;
  /** Builds one tree of all the points. Resolves once that is cached. */
  end(): Promise<Dataset>;
}

/** `append` waits while more than this many points are queued. It is also the largest batch. */
const MAX_WAITING_POINTS = 250_000;
/** Appends are gathered for this long, so that cost follows time and not the number of calls. */
const BATCH_MILLISECONDS = 80;
/** With more trees than this, batches are gathered for longer in proportion. */
const USUAL_TREES = 32;

class LiveScanWriter implements LiveScan {
  readonly dataset: SceneDataset;
  readonly #core: Core;
  readonly #crs?: Crs;
  readonly #trees: LiveTrees;
  readonly #queue = new PointQueue();
  readonly #changed = new Emitter();
  readonly #finished: Promise<void>;
  #ended = false;
  #failure?: Error;

  constructor(core: Core, name: string, crs?: Crs, extent?: Box) {
    this.#core = core;
    this.#crs = crs;
    this.dataset = core.scene.add(name);
    this.#trees = new LiveTrees(core, this.dataset, extent);
    this.#finished = this.#run();
  }

  async append(
    positions: Float32Array | Float64Array,
    attributes: Readonly<Record<string, Column>> = {},
  ): Promise<void> {
    const { dataset } = this;
    this.#throwIfStopped();
    if (this.#ended) throw new TypeError(`${dataset.name} has ended, and takes no more points.`);
    this.#queue.push(positions, attributes);
    if (this.#queue.points > 0) this.#setBusy();
    await this.#when(() => this.#queue.points <= MAX_WAITING_POINTS || Boolean(this.#failure));
    this.#throwIfStopped();
  }

  async end(): Promise<Dataset> {
    const running = !this.#ended && !this.#failure;
    this.#ended = true;
    if (running) this.#setBusy();
    await this.#finished;
    this.#throwIfStopped();
    return this.dataset;
  }

  #setBusy(): void {
    if (this.dataset.state === 'ready') this.dataset.update({ state: 'building' });
    this.#changed.emit();
  }

  #throwIfStopped(): void {
    this.dataset.signal.throwIfAborted();
    if (this.#failure) throw this.#failure;
  }

  #when(test: () => boolean): Promise<void> {
    return when(test, [this.#changed], this.dataset.signal);
  }

  /** After a failure no more points are taken, but those that show are still cached. */
  async #run(): Promise<void> {
    const { dataset } = this;
    const fail = (error: unknown): void => {
      this.#failure ??= errorInFile(dataset.name, error);
      this.#changed.emit();
    };
    await this.#showBatches().catch(fail);
    this.#trees.stopMerging();
    await this.#cache().catch(fail);
    if (!this.#failure) return;
    const state = dataset.hasPoints ? 'ready' : 'failed';
    dataset.update({ state, error: this.#failure, progress: undefined });
  }

  async #showBatches(): Promise<void> {
    const { dataset } = this;
    const queue = this.#queue;
    let due = 0;
    for (;;) {
      await this.#when(() => queue.points > 0 || this.#ended);
      if (queue.points === 0) return;
      const timer = setTimeout(() => {
        due = 0;
        this.#changed.emit();
      }, due - performance.now());
      await this.#when(() => due === 0 || this.#ended || queue.points >= MAX_WAITING_POINTS);
      clearTimeout(timer);
      const slowing = Math.max(1, dataset.facts.trees.length / USUAL_TREES);
      due = performance.now() + BATCH_MILLISECONDS * slowing;
      await this.#showBatch();
      const caughtUp = queue.points === 0 && !this.#ended;
      if (dataset.hasPoints) dataset.update({ state: caughtUp ? 'ready' : 'building' });
    }
  }

  async #showBatch(): Promise<void> {
    const { name, signal } = this.dataset;
    const attributes = this.#queue.attributes!;
    const schema = { ...floatSchema(attributes), crs: this.#crs };
    const shape = { schema, layout: packedLayout(attributes, 'f64') };
    const batches = this.#queue.take(MAX_WAITING_POINTS);
    this.#changed.emit();
    const task = {
      rank: 'build',
      order: -1,
      signal,
      transfer: batches.flatMap(buffersOf),
    } as const;
    const rows = await this.#core.scene.pool.run('live.rowsOfBatches', { shape, batches }, task);
    const batch = { fragment: rows, rowBytes: rows.length };
    if (rows.length > 0)
      await this.#trees.append(batchInput(this.#core.scene.pool, name, shape, [batch]));
  }

  async #cache(): Promise<void> {
    const { dataset } = this;
    if (!dataset.hasPoints) throw new ScanError(dataset.name, 'it ended with no points', 'empty');
    dataset.update({ state: 'building' });
    await this.#core.importer.rebuild(dataset, dataset.ownTrees);
  }
}

const isBox = (box: Box): boolean =>
  [box.min, box.max].every((corner) => corner?.length === 3 && corner.every(Number.isFinite)) &&
  !isEmpty(box);

/** Adds an empty dataset to the viewer. Removing it discards its points and rejects what waits. */
export function openLive(viewer: Viewer, options: LiveOptions = {}): LiveScan {
  const core = coreOf(viewer);
  const { name = 'Live scan', extent } = options;
  core.signal.throwIfAborted();
  const crs = options.crs === undefined ? undefined : crsOfText(String(options.crs));
  if (options.crs !== undefined && (!crs || crs.unit === 'degree')) {
    throw new TypeError('crs must be a projected system: WKT, a PROJ string or an EPSG code.');
  }
  if (extent && !isBox(extent)) throw new TypeError('extent must be a box: { min, max }.');
  return new LiveScanWriter(core, String(name), crs, structuredClone(extent));
}

/** Takes a dataset from its source, or from the cache, to `ready`. */
import { unionAll } from '../base/box.ts';
import { when } from '../base/emitter.ts';
import { errorInFile, ScanError } from '../base/scan-error.ts';
import { warningsAfterReading } from '../building/build-input.ts';
import { progressMeter } from '../building/progress-meter.ts';
import { treeInputs } from '../building/tree-input.ts';
import type { ScanLocation } from '../crs/georeference.ts';
import type { ReaderOptions } from '../formats/scan-format.ts';
import { statementOf } from '../formats/statement.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import type { Contents, SourceRef } from '../io/byte-source.ts';
import { addressOf } from '../io/url-names.ts';
import { watchForChange } from '../reading/file-change-watch.ts';
import { reviewTrees } from '../reading/exclude-outliers.ts';
import type { OpenInput } from '../reading/worker/open-tasks.ts';
import { checkedManifest, getManifest, storageTrouble } from '../store/cache.ts';
import type { CacheManifest } from '../store/cache.ts';
import { currentIdOf } from '../store/edit-records.ts';
import { treesOfEntry } from '../store/stored-trees.ts';
import type { Builder, BuildRequest } from './builder.ts';
import { holdShownEntries } from './cache-holds.ts';
import { adopt, containedScans, whileUnpacked } from './container-import.ts';
import type { ImportRequest } from './container-import.ts';
import { cached, identify } from './identify.ts';
import { LocalCopy } from './local-copy.ts';
import { noteOrigin } from './origins.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { Scene } from './scene.ts';
import { showDraft } from './show-draft.ts';
import { SmallScans } from './small-scans.ts';
import { restoreEdits } from './stored-edits.ts';
import type { ViewQuery } from './view-query.ts';

/** While no view is chosen, a build that ends sooner than this does not stop to show its parts. */
const SHORT_BUILD_SECONDS = 8;

/** A scan that is slower than this to show, such as one on a distant server, stops delaying the others. */
const FIRST_SCAN_MILLISECONDS = 2000;

export class Importer {
  readonly #scene: Scene;
  readonly #builder: Builder;
  /** Datasets that do not show yet. */
  readonly #unseen = new Set<SceneDataset>();
  /** Those of them that are slow to fetch or unpack, or show only once built. Builds wait for all the rest to show. */
  readonly #overdue = new WeakSet<SceneDataset>();
  readonly #views: ViewQuery;
  readonly #smallScans: SmallScans;

  constructor(scene: Scene, builder: Builder, views: ViewQuery) {
    this.#scene = scene;
    this.#views = views;
    this.#smallScans = new SmallScans(scene.pool);
    this.#builder = builder;
    if (builder.useCache) holdShownEntries(scene);
  }

  /**
   * Returns at once. The outcome is the dataset's state. A container may add more datasets later,
   * and `signal` removes all those that are not ready.
   */
  open(source: SourceRef, given: ReaderOptions = {}, signal?: AbortSignal): SceneDataset {
    const awaited = source.kind === 'url' ? {} : this.#scene.awaitedStatement(source.name);
    const options = { ...given, ...awaited, ...statementOf(given) };
    const dataset = this.start(source.name, (own) => {
      own.update({ source });
      noteOrigin(own, awaited);
      const request = { source, options, signal, depth: 0 };
      return this.#import(own, request).catch((error: unknown) =>
        this.#scene.files.openInstead(own, request, error),
      );
    });
    this.#removeOnAbort(dataset, signal);
    return dataset;
  }

  openCached(id: string, name: string): SceneDataset {
    return this.start(name, async (dataset) => {
      const manifest = await currentIdOf(id)
        .then(getManifest)
        .catch((error: Error) => {
          throw new ScanError(name, storageTrouble(error.name), 'unreadable');
        });
      await this.attachEntry(dataset, checkedManifest(manifest, name));
    });
  }

  /** Adds a dataset that `load` fills, and fails it if `load` does. */
  start(name: string, load: (dataset: SceneDataset) => Promise<void>): SceneDataset {
    const dataset = this.#scene.add(name);
    load(dataset).catch((error: unknown) => {
      const nothing = { trees: [], draft: undefined, progress: undefined };
      dataset.update({ ...nothing, state: 'failed', error: errorInFile(name, error) });
    });
    return dataset;
  }

  /** Makes `refs` the dataset's trees, in place of any it had, and the dataset ready. */
  async attach(dataset: SceneDataset, refs: readonly TreeRef[], cacheId?: string): Promise<void> {
    const stored = refs.filter((ref) => ref.info.points > 0);
    const { trees: own, warning } = await reviewTrees(this.#scene.pool, stored, dataset.signal);
    if (warning) dataset.warn(warning);
    const place = { cacheId, useCache: this.#builder.useCache };
    const { trees: filled, ...edited } = await restoreEdits(this.#scene.pool, dataset, own, place);
    if (filled.length === 0) throw new ScanError(dataset.name, 'the file has no points', 'empty');
    if (!dataset.hasPoints) {
      const focus = unionAll(filled.map((ref) => ref.info.focus));
      await this.#place(dataset, { ...filled[0].info.schema, focus });
    }
    dataset.update({
      ...edited,
      trees: filled.map((ref) => this.#scene.treeOf(dataset, ref)),
      generation: dataset.facts.generation + 1,
      draft: undefined,
      progress: undefined,
      state: 'ready',
    });
  }

  /** Builds trees into a new entry of the cache, and attaches that. */
  async rebuild(dataset: SceneDataset, refs: readonly TreeRef[]): Promise<void> {
    const { name, signal } = dataset;
    const meter = progressMeter();
    const { trees, cacheId, warnings } = await this.#builder.build({
      ...{ name, signal, inputs: await treeInputs(this.#scene.pool, refs, { name, signal }) },
      onProgress: (build) => dataset.update({ progress: meter(build) }),
    });
    for (const warning of warnings) dataset.warn(warning);
    await this.attach(dataset, trees, cacheId);
  }

  async attachEntry(dataset: SceneDataset, entry: CacheManifest): Promise<void> {
    for (const warning of entry.warnings) dataset.warn(warning);
    await this.attach(dataset, treesOfEntry(entry), entry.id);
  }

  async #import(dataset: SceneDataset, request: ImportRequest): Promise<void> {
    this.#unseen.add(dataset);
    if (request.source.kind !== 'blob') this.#markOverdueLater(dataset);
    try {
      await this.#read(dataset, request);
    } finally {
      this.#markSeen(dataset);
    }
  }

  async #read(dataset: SceneDataset, request: ImportRequest): Promise<void> {
    const { pool } = this.#scene;
    const { source, options, depth } = request;
    const { id: order, signal } = dataset;
    const task = { order, signal, useCache: this.#builder.useCache };
    const batched =
      task.useCache && depth === 0 && source.kind === 'blob'
        ? await this.#smallScans.entryOf({ source, options }, signal, () =>
            this.#overdue.add(dataset),
          )
        : undefined;
    const found = batched
      ? cached(batched)
      : await identify(pool, { source, options, depth }, task);
    if (found.warning) dataset.warn(found.warning);
    if ('entry' in found) return this.attachEntry(dataset, found.entry);
    if ('contents' in found) return this.#readContents(dataset, request, found.contents);
    if ('packed' in found) {
      this.#markOverdueLater(dataset);
      return whileUnpacked(pool, dataset, { ...request, source: found.packed }, (own, readers) =>
        this.#read(dataset, { ...request, source: own, readers }),
      );
    }
    if ('trees' in found) {
      if (source.kind !== 'packed') return this.#stream(dataset, { source, options }, found.trees);
      return this.#buildPacked(dataset, source, found.trees, found.fingerprint);
    }

    const afterReading = watchForChange(pool, found.plan.source, signal);
    const { input, fillIn } = await showDraft(
      this.#scene,
      this.#views,
      dataset,
      found.plan,
      (scan) => this.#place(dataset, scan),
    );
    if (dataset.hasPoints) await this.#views.onScreen(dataset);
    this.#markSeen(dataset);
    await when(() => this.#othersShow(), [this.#scene.changed], signal);
    await fillIn();
    await this.#build(dataset, {
      inputs: [input],
      fingerprint: found.fingerprint,
      url: addressOf(source),
      afterReading,
      warnings: (points) => warningsAfterReading(found.plan, points, input.notes),
    });
  }

  /** The first scan takes over the container's dataset, and each other gets one of its own. */
  #readContents(dataset: SceneDataset, request: ImportRequest, contents: Contents): Promise<void> {
    dataset.signal.throwIfAborted();
    for (const warning of contents.warnings) dataset.warn(warning);
    const [first, ...others] = containedScans(dataset, request.source, contents);
    const inner = { ...request, depth: request.depth + 1 };
    for (const scan of others) {
      const added = this.start(scan.name, (own) => {
        adopt(own, scan);
        const reading = this.#import(own, { ...inner, source: scan.source, isLater: true });
        request.readers?.push(reading);
        return reading;
      });
      this.#removeOnAbort(added, request.signal);
    }
    adopt(dataset, first);
    if (first.source.kind === 'url') this.#markOverdueLater(dataset);
    return this.#read(dataset, { ...inner, source: first.source });
  }

  /** A hierarchy in an archive shows at once, and is built like a raw scan, as its files are temporary. */
  async #buildPacked(
    dataset: SceneDataset,
    source: SourceRef,
    refs: readonly TreeRef[],
    fingerprint?: string,
  ): Promise<void> {
    const trees = refs.filter(({ info }) => info.points > 0);
    if (trees.length === 0) return this.attach(dataset, trees);
    const focus = unionAll(trees.map(({ info }) => info.focus));
    await this.#place(dataset, { ...trees[0].info.schema, focus });
    dataset.update({ trees: trees.map((ref) => this.#scene.treeOf(dataset, ref)) });
    this.#markSeen(dataset);
    const inputs = await treeInputs(this.#scene.pool, trees, { signal: dataset.signal });
    await this.#build(dataset, { inputs, fingerprint, url: addressOf(source) });
  }

  #removeOnAbort(dataset: SceneDataset, signal?: AbortSignal): void {
    const cancel = (): void => void (dataset.state !== 'ready' && this.#scene.remove(dataset));
    signal?.addEventListener('abort', cancel, { signal: dataset.signal });
  }

  #othersShow(): boolean {
    for (const dataset of this.#unseen) if (!this.#overdue.has(dataset)) return false;
    return true;
  }

  #markSeen(dataset: SceneDataset): void {
    if (this.#unseen.delete(dataset)) this.#scene.touch();
  }

  /** Trees are drawn from where they are. Local ones are also copied, for after a reload. */
  async #stream(dataset: SceneDataset, input: OpenInput, trees: TreeRef[]): Promise<void> {
    const { source } = input;
    if (source.kind !== 'blob' || !this.#builder.useCache) return this.attach(dataset, trees);
    const copy = new LocalCopy(this.#scene.pool, this.#builder, dataset, { ...input, source });
    const entry = await copy.find();
    if (entry) return this.attachEntry(dataset, entry);
    dataset.update({ copying: true });
    await this.attach(dataset, trees);
    void copy.make(trees, this.#views.onScreen(dataset));
  }

  #markOverdueLater(dataset: SceneDataset): void {
    setTimeout(() => {
      if (!this.#unseen.has(dataset)) return;
      this.#overdue.add(dataset);
      this.#scene.touch();
    }, FIRST_SCAN_MILLISECONDS);
  }

  /** The first scan opened sets the scene's coordinate system, even if a later one is read sooner. */
  async #place(dataset: SceneDataset, scan: ScanLocation): Promise<void> {
    const scene = this.#scene;
    const mayGo = (): boolean =>
      scene.facts.frame !== undefined || [...this.#unseen].every(({ id }) => id >= dataset.id);
    const timeout = AbortSignal.timeout(FIRST_SCAN_MILLISECONDS);
    await when(mayGo, [scene.changed], timeout).catch(() => {});
    await scene.place(dataset, scan);
  }

  async #build(
    dataset: SceneDataset,
    request: Omit<BuildRequest, 'name' | 'signal'>,
  ): Promise<void> {
    const unshown: TreeRef[] = [];
    let meter: ReturnType<typeof progressMeter>;
    const { trees, cacheId, warnings } = await this.#builder.build({
      ...request,
      name: dataset.name,
      signal: dataset.signal,
      viewDistance: (box) => this.#views.distanceTo(dataset, box),
      turn: () => {
        const { draft } = dataset.facts;
        return draft && this.#views.chosenView(dataset)
          ? this.#views.distanceTo(dataset, draft.focus)
          : 0;
      },
      onStart: () => (meter = progressMeter()),
      onProgress(build) {
        dataset.update({ progress: meter(build) });
        if (!build.reading && dataset.state === 'reading') dataset.update({ state: 'building' });
      },
      onSubtree: (ref) => {
        if (!dataset.facts.draft) return;
        unshown.push(ref);
        // The draft already has about a point for each pixel of the opening view.
        const isShort = (dataset.progress?.secondsLeft ?? 0) < SHORT_BUILD_SECONDS;
        if (isShort && !this.#views.chosenView(dataset)) return;
        const added = unshown.splice(0).map((own) => this.#scene.treeOf(dataset, own));
        dataset.update({ trees: [...dataset.facts.trees, ...added] });
      },
    });
    for (const warning of warnings) dataset.warn(warning);
    await this.attach(dataset, trees, cacheId);
  }
}

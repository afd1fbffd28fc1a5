/** Opens a source as a scan, or hands it to the feature that reads its type of file. */
import { ScanError } from '../base/scan-error.ts';
import type { Core } from '../core.ts';
import type { ReaderOptions } from '../formats/scan-format.ts';
import { statementOf } from '../formats/statement.ts';
import type { SourceRef } from '../io/byte-source.ts';
import { fileNameOf } from '../io/siblings.ts';
import { addressOf } from '../io/url-names.ts';
import type { ImportRequest } from '../scene/container-import.ts';
import type { SavedFile, SavedLayer } from '../scene/custom-layer.ts';
import { findEntry } from '../store/entries.ts';
import { FileLayer } from './file-layer.ts';
import type { FileType } from './file-type.ts';
import type { FileOpening } from '../scene/scene.ts';
import { noteOrigin } from '../scene/origins.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';

const extensionOf = (name: string): string => name.replace(/.*\./s, '').toLowerCase();

const hasFaces = ({ derived }: SceneDataset): boolean =>
  derived.contents[0]?.schema.faceCount !== undefined;

const openers = new WeakMap<Core, Opener>();

export const openerOf = (core: Core): Opener => openers.get(core)!;

export class Opener implements FileOpening {
  readonly types: readonly FileType[];
  /** A program has registered a format of scans, which may have any extension. */
  triesScansFirst = false;
  readonly #core: Core;
  /** The layer that took the place of a dataset whose file was no scan. */
  readonly #successors = new WeakMap<SceneLayer, FileLayer>();

  /** For each scan whose source has faces: the work of showing them, and their saved style. */
  readonly #faces = new WeakMap<SceneLayer, Promise<void>>();
  readonly #faceStyles = new WeakMap<SceneLayer, unknown>();

  constructor(core: Core, types: readonly FileType[]) {
    this.#core = core;
    const styles = this.#faceStyles;
    this.types = types;
    core.scene.files = this;
    openers.set(core, this);
    core.scene.changed.on(() => core.scene.datasets.forEach((scan) => this.#findFaces(scan)));
    core.scene.sections.set('faces', {
      save(scans) {
        const saved = scans.map(({ faces }) => (faces as FileLayer | undefined)?.save().data);
        const all = saved.map((style, at) => style ?? styles.get(scans[at]));
        return all.some(Boolean) ? all : undefined;
      },
      load(saved, scans) {
        for (const [at, scan] of scans.entries())
          if (scan && Array.isArray(saved)) styles.set(scan, saved[at]);
      },
    });
  }

  typeOfName(name: string): FileType | undefined {
    if (this.triesScansFirst) return undefined;
    return this.types.find(
      (own) => own.extensions.includes(extensionOf(name)) || own.names?.test(name),
    );
  }

  /** Returns at once. The outcome is the layer's state. `signal` removes it unless it is ready. */
  open(
    source: SourceRef,
    options: ReaderOptions,
    signal?: AbortSignal,
    claimedBy?: FileType,
  ): SceneLayer {
    const name = this.typeOfName(source.name) ? source.name : fileNameOf(source);
    const format = extensionOf(name);
    const type = claimedBy ?? (options.columns ? undefined : this.typeOfName(name));
    if (type) return this.openFile(source, type.type, { ...options, format }, signal);
    const dataset = this.#core.importer.open(source, options, signal);
    noteOrigin(dataset, options);
    return dataset;
  }

  /** A file that a loaded scene is missing takes its place there, with its settings. */
  openFile(source: SourceRef, type: string, file: SavedFile, signal?: AbortSignal): FileLayer {
    const { scene } = this.#core;
    const { name } = source;
    const isAwaited = (own: SceneLayer): own is FileLayer =>
      own instanceof FileLayer && own.name === name && own.state === 'failed' && !own.source;
    const awaited = scene.layers.find(isAwaited);
    const layer = awaited ?? this.add({ type, name }, file, source);
    if (awaited) {
      noteOrigin(awaited, statementOf(file));
      awaited.allowRetry();
      this.#load(awaited, source);
    }
    const cancel = (): void => void (layer.state !== 'ready' && scene.remove(layer));
    signal?.addEventListener('abort', cancel, { signal: layer.signal });
    return layer;
  }

  async openInstead(
    dataset: SceneDataset,
    { source, options, signal }: ImportRequest,
    error: unknown,
  ): Promise<void> {
    if (await this.#openCopyInstead(dataset, source, options, error)) return;
    const isRefusal = error instanceof ScanError && error.code !== 'unreadable';
    if (!isRefusal || dataset.hasPoints) throw error;
    const { scene } = this.#core;
    const { otherFilesIn } = await import('./other-formats.ts').catch(() => Promise.reject(error));
    const others = await otherFilesIn(scene.pool, this.types, source, error, dataset.signal);
    if (others.length === 0 || dataset.signal.aborted) throw error;
    const layers = others.map(({ source: own, type, format }) =>
      this.openFile(own, type.type, { ...options, format }, signal),
    );
    this.#successors.set(dataset, layers[0]);
    scene.remove(dataset);
  }

  /** With no server, only the cache knows that a ZIP archive's address is that of a layer. */
  async #openCopyInstead(
    dataset: SceneDataset,
    source: SourceRef,
    options: ReaderOptions,
    error: unknown,
  ): Promise<boolean> {
    const url = addressOf(source);
    const isUnreadable = error instanceof ScanError && error.code === 'unreadable';
    if (!url || !isUnreadable || dataset.hasPoints || !this.#core.builder.useCache) return false;
    const stored = (await findEntry('file-url', url))?.layer;
    if (!stored || dataset.signal.aborted) return false;
    const file = { ...statementOf(options), format: stored.format, url };
    this.#successors.set(dataset, this.add({ type: stored.type, name: dataset.name }, file));
    this.#core.scene.remove(dataset);
    return true;
  }

  /** Resolves, once that is on the canvas, with the layer or the one that has taken its place. */
  async shown(layer: SceneLayer): Promise<SceneLayer> {
    const core = this.#core;
    if (!(layer instanceof FileLayer)) {
      try {
        await core.shown(layer as SceneDataset);
      } catch (error) {
        if (!this.#successors.has(layer)) throw error;
        return this.shown(this.#successors.get(layer)!);
      }
      if (hasFaces(layer as SceneDataset)) await this.#facesShown(layer);
      return layer;
    }
    const painted = (): boolean =>
      core.stage.panes.every(
        (pane) =>
          !pane.content.layers.includes(layer) || pane.renderer?.viewState?.layers.includes(layer),
      );
    await core.whenDrawn(
      () => layer.state === 'failed' || (layer.drawable && painted()),
      layer.signal,
    );
    if (layer.state === 'failed') throw layer.error;
    return layer;
  }

  add(saved: SavedLayer, file: SavedFile, source?: SourceRef): FileLayer {
    const { scene } = this.#core;
    const layer = scene.append((slot) => new FileLayer(scene, slot, saved, file));
    this.#load(layer, source);
    return layer;
  }

  #findFaces(scan: SceneDataset): void {
    if (scan.state !== 'ready' || this.#faces.has(scan) || !hasFaces(scan)) return;
    const type = this.types.find((own) => own.type === 'mesh');
    const shown = import('./scan-faces.ts').then(
      ({ showFaces }) => type && showFaces(this.#core, scan, type, this.#faceStyles.get(scan)),
      () => scan.warn('it is shown as points, as the reader of its faces could not be loaded'),
    );
    scan.update({ copying: true });
    this.#faces.set(
      scan,
      shown.finally(() => scan.update({ copying: false })),
    );
  }

  async #facesShown(scan: SceneLayer): Promise<void> {
    await this.#core.when(() => this.#faces.has(scan) || scan.state === 'failed', scan.signal);
    await this.#faces.get(scan);
    if (scan.drawnAs) await this.shown(scan.drawnAs);
  }

  #load(layer: FileLayer, source: SourceRef | undefined): void {
    layer.source = source;
    if (source) noteOrigin(layer, { url: addressOf(source) });
    void layer.load(async (saved, { changed }) => {
      const type = this.types.find((own) => own.type === layer.type);
      if (!type) throw new ScanError(layer.name, 'this version cannot read it', 'unsupported');
      const { FileImport } = await import('./file-import.ts');
      return new FileImport(this.#core, layer).run(type, saved, changed);
    });
  }
}

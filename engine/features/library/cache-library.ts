import { get } from 'idb-keyval';
import { Emitter } from '../../base/emitter.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import type { UrlRef } from '../../io/byte-source.ts';
import { openerOf } from '../../opening/opener.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { checkedOptions, originOf } from '../../scene/origins.ts';
import { recheckEntry } from '../../scene/recheck-entry.ts';
import { SceneDataset } from '../../scene/scene-dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import { sourceOf } from '../../scene/source-of.ts';
import { onCacheChange } from '../../store/cache-changes.ts';
import {
  cacheStore,
  checkedManifest,
  getManifest,
  isNewer,
  isReadable,
  keysUnder,
  listManifests,
  writeDurably,
} from '../../store/cache.ts';
import type { CacheManifest } from '../../store/cache.ts';
import { deleteEntry } from '../../store/cleanup.ts';
import { getEditRecord } from '../../store/edit-records.ts';
import { changeEntry, manifestIn } from '../../store/entries.ts';
import { withRetries } from '../../store/retries.ts';
import { Downloader } from './downloader.ts';
import type {
  ArchiveOptions,
  Download,
  KeepOptions,
  Library,
  LibraryEntry,
  StorageUse,
} from './library.ts';

async function describe(manifest: CacheManifest): Promise<LibraryEntry> {
  const { id, name = 'Unnamed scan', createdAt = 0 } = manifest;
  const unread = { id, name, createdAt, points: 0, bytes: 0, edited: false };
  if (isNewer(manifest)) return { ...unread, state: 'newer' };
  if (!isReadable(manifest)) return { ...unread, state: 'damaged' };
  const edits = await withRetries(() => getEditRecord(['edits', id]));
  return {
    ...unread,
    ...(manifest.layer && { type: manifest.layer.type }),
    edited: edits !== undefined,
    points: edits?.tally?.points ?? manifest.trees.reduce((sum, tree) => sum + tree.points, 0),
    bytes: manifest.segments.reduce((sum, [, byteLength]) => sum + byteLength, 0),
    state: manifest.damaged ? 'damaged' : 'sound',
  };
}

const readEntry = async (id: string): Promise<CacheManifest> =>
  checkedManifest(await withRetries(() => getManifest(id)), id);

async function readScanEntry(id: string): Promise<CacheManifest> {
  const entry = await readEntry(id);
  if (entry.layer) throw new ScanError(entry.name, 'it is not a scan', 'unsupported');
  return entry;
}

function remoteOf(input: Dataset | URL | string, options: KeepOptions): UrlRef {
  const given = typeof input === 'string' || input instanceof URL;
  const source = given ? sourceOf(input, options) : (input as SceneDataset).facts?.source;
  if (source?.kind !== 'url') throw new TypeError('Expected a URL, or a dataset opened from one.');
  const { name = given ? source.name : input.name, headers = source.headers } = options;
  return { kind: 'url', url: source.url, name, headers };
}

export class CacheLibrary implements Library {
  readonly #core: Core;
  readonly #changed = new Emitter();
  readonly #downloader: Downloader;
  /** The marked entries that this viewer has checked, so that a damaged one is read only once. */
  readonly #rechecked = new Set<string>();

  constructor(core: Core) {
    this.#core = core;
    this.#downloader = new Downloader(core, () => this.#changed.emit());
    onCacheChange(() => this.#changed.emit(), core.signal);
  }

  async list(): Promise<LibraryEntry[]> {
    const manifests = (await listManifests()).filter((manifest) => manifest?.id);
    for (const { id, damaged, readFailedAt } of manifests.filter(isReadable)) {
      if (!(damaged || readFailedAt) || this.#rechecked.has(id)) continue;
      this.#rechecked.add(id);
      void recheckEntry(this.#core.scene.pool, id, this.#core.signal);
    }
    return (await Promise.all(manifests.map(describe))).sort((a, b) => b.createdAt - a.createdAt);
  }

  async open(id: string): Promise<Dataset> {
    const { name, layer } = await readEntry(id);
    const { signal, importer, scene } = this.#core;
    signal.throwIfAborted();
    const file = layer && { ...layer.statement, format: layer.format, cacheId: id };
    const dataset =
      this.#showing(id)[0] ??
      (layer ? scene.addCustom({ type: layer.type, name, file }) : importer.openCached(id, name));
    dataset.visible = true;
    return openerOf(this.#core).shown(dataset);
  }

  async rename(id: string, name: string): Promise<void> {
    const trimmed = typeof name === 'string' && name.trim();
    if (!trimmed) throw new TypeError('A name must be text, and not empty.');
    await changeEntry(id, () => ({ name: trimmed }));
    for (const dataset of this.#showing(id)) dataset.update({ name: trimmed });
  }

  delete(id: string): Promise<void> {
    return deleteEntry(id);
  }

  /** Drawn when it is first wanted, so that no build waits for it. */
  async thumbnail(id: string): Promise<Blob> {
    const key = ['thumbnail', id, (await getEditRecord(['edits', id]))?.stamp ?? ''];
    const stored = await get<Blob>(key, cacheStore());
    if (stored) return stored;
    const { thumbnailOf } = await import('./entry-contents.ts');
    const picture = await thumbnailOf(this.#core, await readScanEntry(id));
    await writeDurably(async (store) => {
      store.delete(keysUnder('thumbnail', id));
      if (await manifestIn(store, id)) store.put(picture, key);
    }).catch(() => {
      // With no room to keep it, it is drawn again next time.
    });
    return picture;
  }

  async archive(id: string, options: ArchiveOptions = {}): Promise<File> {
    const { archiveOfEntry } = await import('./entry-contents.ts');
    return archiveOfEntry(this.#core, await readScanEntry(id), options);
  }

  canKeep(dataset: Dataset): boolean {
    const { source, state, cacheId } = (dataset as SceneDataset).facts;
    return this.#core.builder.useCache && source?.kind === 'url' && state === 'ready' && !cacheId;
  }

  async keepOffline(
    input: Dataset | URL | string,
    options: KeepOptions = {},
  ): Promise<LibraryEntry> {
    if (!this.#core.builder.useCache) throw new TypeError('This viewer was made without a cache.');
    const source = remoteOf(input, options);
    const origin = input instanceof SceneDataset ? originOf(input) : {};
    const { signal, columns = origin.columns } = options;
    const reading = checkedOptions({ ...origin, ...options, columns });
    const entry = await this.#downloader.keep(source, reading, signal);
    for (const dataset of this.#core.scene.datasets) {
      const streamed = this.canKeep(dataset) && (dataset.facts.source as UrlRef).url === source.url;
      if (streamed) await this.#core.importer.attachEntry(dataset, entry);
    }
    return describe(entry);
  }

  downloads(): Promise<Download[]> {
    return this.#downloader.list();
  }

  async storage(): Promise<StorageUse> {
    try {
      const { usage: usedBytes, quota: quotaBytes } = await navigator.storage.estimate();
      return { usedBytes, quotaBytes, persistent: await navigator.storage.persisted() };
    } catch {
      // Pages on plain HTTP may store, but are told nothing about it.
      return { persistent: false };
    }
  }

  async persist(): Promise<boolean> {
    const granted = (await navigator.storage?.persist?.().catch(() => false)) ?? false;
    this.#changed.emit();
    return granted;
  }

  onChange(listener: () => void): () => void {
    return this.#changed.on(listener);
  }

  #showing(id: string): SceneLayer[] {
    return this.#core.scene.layers.filter((dataset) => dataset.facts.cacheId === id);
  }
}

/** Takes a layer's files from their source or the cache to its content, and keeps them offline. */
import type { TaskOptions } from '../../scheduler/task-pool.ts';
import { isAbort, ScanError } from '../base/scan-error.ts';
import type { Core } from '../core.ts';
import { keyOfStatement, statementOf, wasReadBy } from '../formats/statement.ts';
import type { SourceRef } from '../io/byte-source.ts';
import type { FileSet } from '../io/file-set.ts';
import { addressOf, scansAt } from '../io/url-names.ts';
import { getManifest, isReadable, refuseNewer, storageTrouble } from '../store/cache.ts';
import type { CacheManifest } from '../store/cache.ts';
import { holdEntry, newEntryId } from '../store/cleanup.ts';
import { currentIdOf } from '../store/edit-records.ts';
import { findEntry, noteUrl } from '../store/entries.ts';
import { filesOfEntry, storeFiles } from '../store/file-entries.ts';
import { DELETED, onDeletion } from '../scene/cache-holds.ts';
import type { FileLayer } from './file-layer.ts';
import type { FileContent, FileType } from './file-type.ts';
import { sourceOf } from '../scene/source-of.ts';

/** How long a server may take to say whether a copy of its files is still good. */
const SERVER_PATIENCE_MILLISECONDS = 6000;

interface Found {
  readonly files: FileSet;
  /** The entry that holds the same files. */
  readonly entry?: CacheManifest;
  readonly fingerprint?: string;
}

const pathsOf = ({ others, missing }: FileSet): string[] => [...others.keys(), ...missing.keys()];

export class FileImport {
  readonly #core: Core;
  readonly #layer: FileLayer;
  readonly #task: { rank: 'overview'; order: number; signal: AbortSignal };

  constructor(core: Core, layer: FileLayer) {
    this.#core = core;
    this.#layer = layer;
    this.#task = { rank: 'overview', order: layer.id, signal: layer.signal };
  }

  async run(type: FileType, saved: unknown, changed: () => void): Promise<FileContent> {
    const [core, layer] = [this.#core, this.#layer];
    const module = type.load();
    module.catch(() => {});
    const found = await this.#find();
    layer.files = found.files;
    const cacheId = found.entry?.id ?? (core.builder.useCache ? newEntryId() : undefined);
    if (cacheId) void holdEntry(cacheId, layer.signal);
    const content = await (
      await module
    ).createContent({
      core,
      layer,
      files: found.files,
      statement: statementOf(layer.origin),
      saved,
      cacheId,
      changed,
      progress: (fraction) => this.#progress(fraction),
      async place(location) {
        layer.crs = location.crs;
        await core.scene.place(layer, location);
        return layer.facts.reprojection;
      },
    });
    this.#finish(content, found, cacheId).catch((error: unknown) => layer.fail(error));
    return content;
  }

  async #finish(content: FileContent, found: Found, id: string | undefined): Promise<void> {
    const layer = this.#layer;
    await content.built;
    // Writing to the cache would delay the first picture.
    await this.#core.when(() => layer.state !== 'reading', layer.signal);
    const entry = found.entry ?? (id === undefined ? undefined : await this.#store(found, id));
    layer.finish(entry?.id);
    onDeletion(layer, () => {
      layer.update({ cacheId: undefined });
      layer.warn(DELETED);
    });
  }

  async #store({ files, fingerprint = '' }: Found, id: string): Promise<CacheManifest | undefined> {
    const { name, type, origin } = this.#layer;
    const identity = { id, name, fingerprint, urls: origin.url ? [origin.url] : [] };
    try {
      return await storeFiles(identity, files, { type, statement: statementOf(origin) });
    } catch (error) {
      this.#layer.warn(`${storageTrouble((error as Error).name)}, so it will not reopen offline`);
      return undefined;
    }
  }

  #progress(fraction: number): void {
    this.#layer.update({ progress: { fraction, pointsPerSecond: 0 } });
  }

  async #find(): Promise<Found> {
    const layer = this.#layer;
    const { url, cacheId } = layer.origin;
    if (!layer.source && cacheId) {
      const entry = await currentIdOf(cacheId).then(getManifest, () => undefined);
      refuseNewer(entry);
      const files = isReadable(entry) && (await filesOfEntry(entry, layer.name));
      if (files) return { files, entry };
    }
    if (!layer.source && !url)
      throw new ScanError(
        layer.name,
        'this browser has no copy of it; open its file',
        'unreadable',
      );
    const copy = url && this.#core.builder.useCache ? await this.#copyOf(url) : undefined;
    return copy ?? this.#read(await this.#source(this.#task));
  }

  /** A saved scene has only an address, which may be that of a ZIP archive or a gzip file. */
  async #source(task: TaskOptions): Promise<SourceRef> {
    const layer = this.#layer;
    if (layer.source) return layer.source;
    const source = sourceOf(layer.origin.url!, { name: layer.name });
    const inside = await this.#core.scene.pool.run('files.identify', { source }, task);
    const packed = inside.filter(
      (own) => own.source.kind === 'packed' && own.format === layer.format,
    );
    const candidates = packed.map((own) => own.source);
    return (layer.source = packed.length > 0 ? scansAt(source, candidates)[0] : source);
  }

  async #read(source: SourceRef): Promise<Found> {
    const { pool } = this.#core.scene;
    const { format, signal } = this.#layer;
    const task = { ...this.#task, onProgress: (done: number) => this.#progress(done / 2) };
    const files = await pool.run('files.read', { source, format }, task);
    if (!this.#core.builder.useCache) return { files };
    const fingerprint = await this.#fingerprint(source, files, signal);
    const entry = await findEntry('fingerprint', fingerprint);
    if (entry) noteUrl(entry, addressOf(source)).catch(() => {});
    return { files, entry, fingerprint };
  }

  /** The cached copy of what `url` names, unless its server now has other files. */
  async #copyOf(url: string): Promise<Found | undefined> {
    const layer = this.#layer;
    const entry = await findEntry('file-url', url);
    const fits = entry && wasReadBy(keyOfStatement(entry.layer!.statement), layer.origin);
    const files = fits && (await filesOfEntry(entry, layer.name));
    if (!files) return undefined;
    const patience = AbortSignal.timeout(SERVER_PATIENCE_MILLISECONDS);
    try {
      const signal = AbortSignal.any([layer.signal, patience]);
      const now = await this.#fingerprint(
        await this.#source({ ...this.#task, signal, retry: false }),
        files,
        signal,
      );
      return now && now === entry.fingerprint ? { files, entry } : undefined;
    } catch (error) {
      if (isAbort(error)) layer.signal.throwIfAborted();
      const date = new Date(entry.createdAt).toLocaleDateString();
      layer.warn(`its server could not be read, so this is the copy of ${date}`);
      return { files, entry };
    }
  }

  async #fingerprint(source: SourceRef, files: FileSet, signal: AbortSignal): Promise<string> {
    const task = { ...this.#task, signal, light: true, retry: false } as const;
    const input = { source, paths: pathsOf(files) };
    const found = await this.#core.scene.pool.run('files.fingerprint', input, task);
    return found && found + keyOfStatement(this.#layer.origin);
  }
}

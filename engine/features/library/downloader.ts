/**
 * Keeps a URL offline in two steps: its files are copied in parts, which survive any interruption,
 * and then built like dropped files. So whatever the format, the result is an ordinary entry.
 */
import { errorInFile, ScanError } from '../../base/scan-error.ts';
import { ScanInput, warningsAfterReading } from '../../building/build-input.ts';
import { progressMeter } from '../../building/progress-meter.ts';
import { treeInputs } from '../../building/tree-input.ts';
import type { Core } from '../../core.ts';
import { readerOptionsOf } from '../../formats/scan-format.ts';
import type { ReaderOptions } from '../../formats/scan-format.ts';
import type { UrlRef } from '../../io/byte-source.ts';
import type { Inspection, OpenInput } from '../../reading/worker/open-tasks.ts';
import type { BuildResult } from '../../scene/builder.ts';
import { onCacheChange } from '../../store/cache-changes.ts';
import { CACHE_VERSION, checkedManifest, getManifest, storageTrouble } from '../../store/cache.ts';
import type { CacheManifest } from '../../store/cache.ts';
import { deleteEntry, newEntryId, usingEntry } from '../../store/cleanup.ts';
import { listDownloads, putDownload } from '../../store/downloads.ts';
import type { DownloadRecord } from '../../store/downloads.ts';
import { findEntry, noteUrl } from '../../store/entries.ts';
import { withLock } from '../../store/locks.ts';
import type { Download } from './library.ts';
import { findSingleScan, withSingleScan } from './single-scan.ts';

/** The share of the progress bar that the network takes. */
const DOWNLOAD_SHARE = 0.8;

export class Downloader {
  readonly #core: Core;
  readonly #onProgress: () => void;
  readonly #fractions = new Map<string, number>();

  constructor(core: Core, onProgress: () => void) {
    this.#core = core;
    this.#onProgress = onProgress;
  }

  async list(): Promise<Download[]> {
    const records = await listDownloads();
    return records.map(({ id, name, url }) => ({
      id,
      name,
      url,
      fraction: this.#fractions.get(id),
    }));
  }

  /** A second request for the same URL, from any tab, waits for the first and uses its result. */
  async keep(
    source: UrlRef,
    options: ReaderOptions,
    interruption?: AbortSignal,
  ): Promise<CacheManifest> {
    const ended = new AbortController();
    const signal = AbortSignal.any([ended.signal, this.#core.signal, interruption ?? ended.signal]);
    const abortOnDeletion = (id: string): void =>
      onCacheChange(({ deleted }) => deleted === id && ended.abort(), signal);
    try {
      const [begun] = (await listDownloads()).filter(({ url }) => url === source.url);
      // Only once it has the lock can a tab tell a download that was cancelled from one that is done.
      const wasCancelled = async (): Promise<boolean> =>
        Boolean(begun) && !(await this.#recordOf(source)) && !(await findEntry('url', source.url));
      return await withLock(`url:${source.url}`, { signal }, async () => {
        if (await wasCancelled()) ended.abort();
        return this.#keep(
          source,
          readerOptionsOf({ ...begun, ...options, columns: options.columns ?? begun?.columns }),
          signal,
          abortOnDeletion,
        );
      });
    } catch (error) {
      if (!(error instanceof ScanError)) signal.throwIfAborted();
      if ((error as Error).name !== 'QuotaExceededError') throw errorInFile(source.name, error);
      const reason = `${storageTrouble('QuotaExceededError')}; delete other scans, then resume`;
      throw new ScanError(source.name, reason, 'unreadable');
    } finally {
      ended.abort();
    }
  }

  async #recordOf(source: UrlRef): Promise<DownloadRecord | undefined> {
    return (await listDownloads()).find(({ url }) => url === source.url);
  }

  async #keep(
    remote: UrlRef,
    options: ReaderOptions,
    signal: AbortSignal,
    onBegin: (id: string) => void,
  ): Promise<CacheManifest> {
    const task = { rank: 'detail', light: true, signal } as const;
    const { name, url } = remote;
    const { source, fingerprint } = await this.#core.scene.pool.run(
      'open.recognise',
      { source: remote, options },
      task,
    );
    let record = await this.#recordOf(remote);
    let entry = await findEntry('fingerprint', fingerprint);
    if (entry) {
      await noteUrl(entry, url);
    } else {
      // A file that is not a scan is refused before it is downloaded.
      await findSingleScan(this.#core.scene.pool, { source, options }, signal);
      record ??= { version: CACHE_VERSION, id: newEntryId(), name, createdAt: Date.now(), url };
      const begun = { ...record, ...options };
      onBegin(begun.id);
      entry = await usingEntry(begun.id, () => this.#fetch(begun, source, fingerprint, signal));
    }
    if (record) await deleteEntry(record.id);
    return entry;
  }

  async #fetch(
    record: DownloadRecord,
    source: OpenInput['source'],
    fingerprint: string,
    signal: AbortSignal,
  ): Promise<CacheManifest> {
    const { id, name, url } = record;
    const options = readerOptionsOf(record);
    const { pool } = this.#core.scene;
    const task = { rank: 'detail', light: true, signal } as const;
    const report = (fraction: number): void => {
      this.#fractions.set(id, fraction);
      this.#onProgress();
    };
    try {
      report(0);
      await putDownload(record);
      const onProgress = (fraction: number): void => report(fraction * DOWNLOAD_SHARE);
      const copy = await pool.run('library.mirror', { id, source }, { ...task, onProgress });
      const build = async ({ plan, trees }: Inspection): Promise<BuildResult> => {
        const meter = progressMeter();
        const scan = plan && new ScanInput(pool, plan);
        return this.#core.builder.build({
          ...{ name, url, fingerprint, signal },
          inputs: scan ? [scan] : await treeInputs(pool, trees!, { signal }),
          warnings: (points) => (plan ? warningsAfterReading(plan, points, scan?.notes) : []),
          onProgress: (counts) =>
            report(DOWNLOAD_SHARE + (1 - DOWNLOAD_SHARE) * meter(counts).fraction),
        });
      };
      const built = await withSingleScan(pool, { source: copy, options }, signal, build);
      if (built.cacheId) return checkedManifest(await getManifest(built.cacheId), name);
      if (built.trees.length === 0) throw new ScanError(name, 'the file has no points', 'empty');
      throw new ScanError(name, built.warnings.at(-1)!, 'unreadable');
    } catch (error) {
      // A damaged or unsupported file would fail again, so its download is not kept for resuming.
      if (error instanceof ScanError && error.code !== 'unreadable') await deleteEntry(id);
      throw error;
    } finally {
      this.#fractions.delete(id);
      this.#onProgress();
    }
  }
}

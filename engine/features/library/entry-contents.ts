/** What an entry holds once its edits are applied: as a picture, and as a `.still` file. */
import { ScanError } from '../../base/scan-error.ts';
import { progressMeter } from '../../building/progress-meter.ts';
import { treeInputs } from '../../building/tree-input.ts';
import type { Core } from '../../core.ts';
import { recheckEntry } from '../../scene/recheck-entry.ts';
import { editedScan } from '../../scene/stored-edits.ts';
import type { EditedScan } from '../../scene/stored-edits.ts';
import type { CacheManifest } from '../../store/cache.ts';
import { spillFolderUntilUnload, usingEntry } from '../../store/cleanup.ts';
import { treesOfEntry } from '../../store/stored-trees.ts';
import type { StoreRef } from '../../store/stored-trees.ts';
import type { ArchiveOptions } from './library.ts';
import type { ArchiveInput } from './worker/write-archive.ts';

const scanOf = ({ scene, signal }: Core, entry: CacheManifest): Promise<EditedScan> =>
  editedScan(scene.pool, entry.name, treesOfEntry(entry), ['edits', entry.id], signal);

export async function thumbnailOf(core: Core, entry: CacheManifest): Promise<Blob> {
  const { trees, edits } = await scanOf(core, entry);
  return core.scene.pool.run(
    'library.drawThumbnail',
    { trees, edits },
    { rank: 'detail', order: Infinity },
  );
}

/** A smaller archive is made in memory, and a larger one as a temporary file. */
const MAX_MEMORY_BYTES = 8 << 20;
/** The share of the progress bar that building an edited scan takes. */
const BUILD_SHARE = 0.9;

async function archiveOf(
  { scene }: Core,
  name: string,
  contents: Pick<ArchiveInput, 'trees' | 'segments' | 'store'>,
  options: ArchiveOptions,
): Promise<File> {
  const bytes = contents.segments.reduce((sum, [, byteLength]) => sum + byteLength, 0);
  const write = (folder?: string): Promise<Blob> =>
    scene.pool.run(
      'library.writeArchive',
      { ...contents, name, folder },
      { ...options, rank: 'build', disk: true },
    );
  const blob = await (bytes > MAX_MEMORY_BYTES ? spillFolderUntilUnload(write) : write());
  const stem = name.replace(/(\.copc)?\.[a-z]\w{1,4}$/i, '');
  return new File([blob], `${stem}.still`);
}

/** An archive has no log of edits, so an edited scan is built anew. */
export function archiveOfEntry(
  core: Core,
  entry: CacheManifest,
  { signal: interruption, onProgress }: ArchiveOptions,
): Promise<File> {
  const { id, name } = entry;
  const { scene, builder } = core;
  const signal = AbortSignal.any([core.signal, interruption ?? []].flat());
  return usingEntry(id, async () => {
    const { trees, edits, editsFault } = await scanOf(core, entry);
    if (editsFault) throw new ScanError(name, editsFault, 'damaged');
    if (edits.steps.length === 0) {
      if (entry.damaged && !(await recheckEntry(scene.pool, id, signal))) {
        signal.throwIfAborted();
        const reason = 'part of it is damaged in the cache; open its file again';
        throw new ScanError(name, reason, 'damaged');
      }
      const contents = { trees: entry.trees, segments: entry.segments, store: { cacheId: id } };
      return archiveOf(core, name, contents, { signal, onProgress });
    }
    const meter = progressMeter();
    const { trees: built } = await builder.build({
      ...{ name, signal, cache: false },
      inputs: await treeInputs(scene.pool, trees, {
        editsAndFilters: { edits, filters: [] },
        signal,
      }),
      onProgress: (build) => onProgress?.(BUILD_SHARE * meter(build).fraction),
    });
    if (built.length === 0) throw new ScanError(name, 'its edits leave no points', 'empty');
    const store = built[0].detail as StoreRef;
    const segments = [...store.loose!].map(([segment, { size }]) => [segment, size] as const);
    return archiveOf(
      core,
      name,
      { trees: built.map(({ info }) => info), segments, store },
      { signal, onProgress: (done) => onProgress?.(BUILD_SHARE + (1 - BUILD_SHARE) * done) },
    );
  });
}

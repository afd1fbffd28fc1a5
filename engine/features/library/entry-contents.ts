/** What an entry holds once its edits are applied: as a picture, and as a `.still` file. */
import type { Core } from '../../core.ts';
import type { TreeInfo } from '../../formats/tree-format.ts';
import { ScanError } from '../../io/scan-error.ts';
import type { libraryTasks } from '../../jobs/library-tasks.ts';
import { treeInputs } from '../../jobs/tree-input.ts';
import { editedScan } from '../../scene/stored-edits.ts';
import type { EditedScan } from '../../scene/stored-edits.ts';
import { ARCHIVE_HEADER_BYTES, archiveEnds } from '../../store/archive.ts';
import type { ArchiveSegment } from '../../store/archive.ts';
import { getSegments } from '../../store/cache.ts';
import type { CacheManifest } from '../../store/cache.ts';
import { treesOfEntry } from '../../store/still-trees.ts';
import type { StoreRef } from '../../store/still-trees.ts';

const scanOf = ({ scene, signal }: Core, entry: CacheManifest): Promise<EditedScan> =>
  editedScan(scene.pool, treesOfEntry(entry), ['edits', entry.id], signal);

export async function thumbnailOf(core: Core, entry: CacheManifest): Promise<Blob> {
  const { trees, edits } = await scanOf(core, entry);
  const run = core.scene.pool.client<typeof libraryTasks>();
  return run('drawThumbnail', { trees, edits }, { rank: 'detail', order: Infinity });
}

/** The file only refers to the blobs, so none of them is read into memory. */
function archiveOf(
  name: string,
  trees: readonly TreeInfo[],
  blobs: ReadonlyMap<number, Blob>,
): File {
  let end = ARCHIVE_HEADER_BYTES;
  const segments = [...blobs].map(([id, { size }]): ArchiveSegment => {
    end += size;
    return [id, end - size, size];
  });
  const named = trees.map((info) => ({ ...info, name }));
  const { header, trailer } = archiveEnds({ trees: named, segments }, end);
  const stem = name.replace(/(\.copc)?\.[a-z]\w{1,4}$/i, '');
  return new File([header, ...blobs.values(), trailer], `${stem}.still`);
}

/** An archive has no log of edits, so an edited scan is built anew. */
export async function archiveOfEntry(core: Core, entry: CacheManifest): Promise<File> {
  const { id, name, damaged } = entry;
  const { scene, builder, signal } = core;
  const { trees, edits, editsFault } = await scanOf(core, entry);
  if (editsFault) throw new ScanError(name, editsFault, 'damaged');
  if (edits.steps.length > 0) {
    const inputs = await treeInputs(scene.pool, trees, {
      treatment: { edits, filters: [] },
      signal,
    });
    const built = (await builder.build({ name, inputs, signal, cache: false })).trees;
    if (built.length === 0) throw new ScanError(name, 'its edits leave no points', 'empty');
    const infos = built.map(({ info }) => info);
    return archiveOf(name, infos, (built[0].detail as StoreRef).loose!);
  }
  const blobs = await getSegments(id);
  if (damaged || entry.segments.some(([segment, bytes]) => blobs.get(segment)?.size !== bytes)) {
    throw new ScanError(name, 'part of it is damaged in the cache; open its file again', 'damaged');
  }
  return archiveOf(name, entry.trees, blobs);
}

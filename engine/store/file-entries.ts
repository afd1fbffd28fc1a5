/** Cache entries of layers that are not scans. Their segments are the source files, unchanged. */
import type { FileSet } from '../io/file-set.ts';
import { CACHE_VERSION, getSegments, putSegments } from './cache.ts';
import type { CacheManifest, StoredFiles } from './cache.ts';
import { commitEntry } from './entries.ts';

const FILES_VERSION = 1;

export async function storeFiles(
  identity: Pick<CacheManifest, 'id' | 'name' | 'fingerprint' | 'urls'>,
  { file, others, missing, format, projection }: FileSet,
  about: Pick<StoredFiles, 'type' | 'statement'>,
): Promise<CacheManifest> {
  // A slice is stored as bytes. A `File` may be stored as a link to the user's disk.
  const segments = [file, ...others.values()].map((blob, id) => ({ id, blob: new Blob([blob]) }));
  await putSegments(identity.id, segments);
  const paths = [...others.keys()];
  const { entry } = await commitEntry({
    ...identity,
    version: CACHE_VERSION,
    createdAt: Date.now(),
    trees: [],
    segments: segments.map(({ id, blob }) => [id, blob.size]),
    warnings: [],
    layer: { ...about, version: FILES_VERSION, format, paths, missing: [...missing], projection },
  });
  return entry;
}

/** Undefined unless all of them are there. */
export async function filesOfEntry(
  { id, layer, segments }: CacheManifest,
  name: string,
): Promise<FileSet | undefined> {
  if (layer?.version !== FILES_VERSION) return undefined;
  const blobs = await getSegments(id);
  if (segments.some(([segment, size]) => blobs.get(segment)?.size !== size)) return undefined;
  return {
    name,
    format: layer.format,
    file: blobs.get(0)!,
    others: new Map(layer.paths.map((path, index) => [path, blobs.get(index + 1)!])),
    missing: new Map(layer.missing),
    projection: layer.projection,
  };
}

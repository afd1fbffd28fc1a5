import { ScanError } from '../io/scan-error.ts';
import { ARCHIVE_HEADER_BYTES, archiveEnds } from './archive.ts';
import type { ArchiveSegment } from './archive.ts';
import { getSegments } from './cache.ts';
import type { CacheManifest } from './cache.ts';

/** An entry as a `.still` file. It refers to the stored segments, and none is read into memory. */
export async function archiveOfEntry(entry: CacheManifest): Promise<File> {
  const { id, name, damaged } = entry;
  const blobs = await getSegments(id);
  const missing = entry.segments.some(([segment, bytes]) => blobs.get(segment)?.size !== bytes);
  if (damaged || missing) {
    throw new ScanError(name, 'part of it is damaged in the cache; open its file again', 'damaged');
  }
  let end = ARCHIVE_HEADER_BYTES;
  const segments = entry.segments.map(([segment, byteLength]): ArchiveSegment => {
    end += byteLength;
    return [segment, end - byteLength, byteLength];
  });
  const trees = entry.trees.map((info) => ({ ...info, name }));
  const { header, trailer } = archiveEnds({ trees, segments }, end);
  const parts = [header, ...segments.map(([segment]) => blobs.get(segment)!), trailer];
  return new File(parts, `${name.replace(/(\.copc)?\.[a-z]\w{1,4}$/i, '')}.still`);
}

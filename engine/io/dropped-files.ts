import { mapInParallel } from '../../scheduler/in-parallel.ts';
import type { BlobRef } from './byte-source.ts';
import { METADATA_HEAD_BYTES, metadataFileOf } from './metadata-files.ts';
import type { MetadataFile } from './metadata-files.ts';
import { projectionNamesOf } from './projection-names.ts';
import { fileNameOf } from './siblings.ts';

export interface DroppedFile {
  /** From the folder that was dropped, such as `survey/ept.json`, or only the file's name. */
  readonly path: string;
  readonly file: Blob;
}

const HIDDEN = /(^|\/)(\.[^/]|__MACOSX\/|(thumbs\.db|desktop\.ini)$)/i;
/** The names of the documents that converters and publishers leave beside a hierarchy. */
const NOTE = /^(readme|licen[cs]e|copyright|log)(\.txt|\.md)?$/i;

const READS_AT_ONCE = 16;

export const isHiddenPath = (path: string): boolean => HIDDEN.test(path);

async function metadataOf(file: Blob): Promise<MetadataFile | undefined> {
  try {
    return metadataFileOf(new Uint8Array(await file.slice(0, METADATA_HEAD_BYTES).arrayBuffer()));
  } catch {
    // The error is reported when the file itself is opened.
    return undefined;
  }
}

/** Metadata is found before its parts, so that the thousands of parts are never read. */
const searchRank = (path: string): number =>
  2 * path.split('/').length + (/\.(json|js)$/i.test(path) ? 0 : 1);

/** The metadata files among those that are still `isLoose` when their turn comes. */
async function* metadataAmong(
  files: readonly DroppedFile[],
  isLoose: (file: DroppedFile) => boolean,
): AsyncGenerator<[DroppedFile, MetadataFile]> {
  const ranks = files.map(({ path }) => searchRank(path));
  for (const rank of [...new Set(ranks)].sort((a, b) => a - b)) {
    const peers = files.filter((own, index) => ranks[index] === rank && isLoose(own));
    const found = await mapInParallel(peers, READS_AT_ONCE, ({ file }) => metadataOf(file));
    for (const [index, metadata] of found.entries()) {
      if (metadata && isLoose(peers[index])) yield [peers[index], metadata];
    }
  }
}

/** A `.prj` that belongs to a scan goes with that, and is no source of its own. */
function attachProjectionFiles(sources: Map<DroppedFile, BlobRef>): void {
  const projections = new Map(
    [...sources.keys()].filter(({ path }) => /\.prj$/i.test(path)).map((own) => [own.path, own]),
  );
  for (const [entry, source] of projections.size > 0 ? sources : []) {
    if (source.siblings || projections.has(entry.path)) continue;
    const folder = entry.path.slice(0, entry.path.lastIndexOf('/') + 1);
    const name = projectionNamesOf(source.name).find((own) => projections.has(folder + own));
    if (!name) continue;
    const projection = projections.get(folder + name)!;
    const [ownName] = projectionNamesOf(fileNameOf(source));
    sources.set(entry, { ...source, siblings: new Map([[ownName, projection.file]]) });
    sources.delete(projection);
  }
}

/**
 * What to open for a dropped folder or a selection of files, in their order: one source for each
 * hierarchy, and one for each other file that is not hidden.
 */
export async function sourcesOfFiles(files: readonly DroppedFile[]): Promise<BlobRef[]> {
  const tidied = files.map(({ path, file }) => ({ path: path.replace(/^(\.?\/)+/, ''), file }));
  const visible = tidied.filter(({ path }) => !isHiddenPath(path));
  // Hidden files are opened only if nothing else was chosen.
  const wanted = visible.length > 0 ? visible : tidied;
  const sources = new Map<DroppedFile, BlobRef>(
    wanted.map((entry) => {
      const name = entry.path.slice(entry.path.lastIndexOf('/') + 1);
      return [entry, { kind: 'blob', name, blob: entry.file }];
    }),
  );

  for await (const [entry, metadata] of metadataAmong(wanted, (own) => sources.has(own))) {
    const folder = entry.path.slice(0, entry.path.lastIndexOf('/') + 1);
    const siblings = new Map<string, Blob>();
    for (const other of wanted) {
      if (other === entry || !other.path.startsWith(folder)) continue;
      const path = other.path.slice(folder.length);
      if (metadata.owns(path)) siblings.set(path, other.file);
      if (siblings.has(path) || NOTE.test(path)) sources.delete(other);
    }
    // Every hierarchy's metadata has the same file name: only its folder tells them apart.
    sources.set(entry, { kind: 'blob', name: entry.path, blob: entry.file, siblings });
  }
  attachProjectionFiles(sources);
  if (!wanted.some(({ path }) => /\.vpc$/i.test(path))) return [...sources.values()];
  const { joinTileLists } = await import('./containers/dropped-lists.ts');
  const paths = new Map([...sources].map(([{ path }, source]) => [source, path]));
  return joinTileLists([...sources.values()], (source) => paths.get(source)!);
}

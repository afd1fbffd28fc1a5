/** Tells the models and drawings among dropped files from the scans. */
import type { BlobRef } from '../../io/byte-source.ts';
import { isHiddenPath } from '../../io/dropped-files.ts';
import type { DroppedFile } from '../../io/dropped-files.ts';
import type { FileType } from '../../opening/file-type.ts';
import type { Opener } from '../../opening/opener.ts';

/** The path of `to` from the folder of `from`. */
function relativePath(from: string, to: string): string {
  const [folders, segments] = [from.split('/').slice(0, -1), to.split('/')];
  let shared = 0;
  while (shared < folders.length && folders[shared] === segments[shared]) shared++;
  return '../'.repeat(folders.length - shared) + segments.slice(shared).join('/');
}

const siblingsAmong = (files: readonly DroppedFile[], from: string): Map<string, Blob> =>
  new Map(files.map(({ path, file }) => [relativePath(from, path), file]));

/** `rest` lacks the files of the layers, and those that belong to them. */
export async function layersAmong(
  files: readonly DroppedFile[],
  opener: Opener,
): Promise<{ layers: [BlobRef, FileType][]; rest: DroppedFile[] }> {
  const layers: [BlobRef, FileType][] = [];
  for (const dropped of files.filter(({ path }) => files.length === 1 || !isHiddenPath(path))) {
    const { path, file: blob } = dropped;
    const name = path.slice(path.lastIndexOf('/') + 1);
    let type = opener.typeOfName(name);
    for (const own of opener.types) if (!type && (await own.claims?.(dropped, files))) type = own;
    if (type)
      layers.push([{ kind: 'blob', name, blob, siblings: siblingsAmong(files, path) }, type]);
  }
  const stemOf = (path: string): string => path.replace(/.*\/|\.\w+$/gs, '');
  const belongs = ({ path, file }: DroppedFile): boolean =>
    layers.some(
      ([{ blob, name }, { companions }]) =>
        blob === file ||
        (/\.prj$/i.test(path) ? stemOf(path) === stemOf(name) : companions?.test(path)),
    );
  const rest = files.filter((own) => !belongs(own));
  const onlyHidden = layers.length > 0 && rest.every(({ path }) => isHiddenPath(path));
  return { layers, rest: onlyHidden ? [] : rest };
}

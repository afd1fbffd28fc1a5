/** Worker tasks for the files of layers that are not scans. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { isAbort } from '../../base/scan-error.ts';
import { startsWith, viewOf } from '../../io/byte-source.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { maxUnpackedBytesOf } from '../../io/containers/packed-bytes.ts';
import { containerKindOf } from '../../io/containers/signatures.ts';
import { readZipDirectory } from '../../io/containers/zip-directory.ts';
import { isHiddenPath } from '../../io/dropped-files.ts';
import { readFileSet, referredSource } from '../../io/file-set.ts';
import type { FileSet } from '../../io/file-set.ts';
import { extensionOf } from '../../io/model-references.ts';
import { openSource } from '../../io/open-source.ts';
import { readProjectionFile } from '../../io/projection-file.ts';
import { fileNameOf } from '../../io/siblings.ts';
import { digest, fingerprintOf } from '../../store/worker/fingerprint.ts';
import { formatOfPhotographs } from './photograph-formats.ts';

const HEAD_BYTES = 1024;

/** The usual extension of the format that a file's first bytes show. */
function formatOfHead(head: Uint8Array, size: number): string | undefined {
  const text = new TextDecoder().decode(head);
  if (startsWith(head, 'glTF')) return 'glb';
  if (/^\s*ISO-10303-21/.test(text)) return 'ifc';
  if (/^\s*\{.*"(asset|accessors|scenes)"\s*:/s.test(text)) return 'gltf';
  if (/^\s*(999 *\r?\n.*\r?\n *)*0\s+SECTION\s/.test(text)) return 'dxf';
  const isGeoJson = /^\s*\{.*"type"\s*:\s*"(Feature|Geometry|Multi|Polygon|LineS|Point)/s.test(
    text,
  );
  // A list of tiles is GeoJSON too, and its own refusal says more.
  if (isGeoJson) return text.includes('"stac_') ? undefined : 'geojson';
  if (/^\s*solid\b.*\bfacet\b/s.test(text)) return 'stl';
  if (head.length >= 84 && size === 84 + 50 * viewOf(head).getUint32(80, true)) return 'stl';
  return /^(mtllib |v +\S+ +\S+ +\S)/m.test(text) ? 'obj' : undefined;
}

async function fingerprintOfFile(ref: SourceRef, signal: AbortSignal): Promise<string> {
  if (ref.kind !== 'packed') return fingerprintOf(await openSource(ref, signal), signal);
  const entry = ref.entries?.get(ref.path);
  return entry ? `${entry.size}:${entry.crc}` : fingerprintOfFile(ref.container, signal);
}

export const tasks = {
  read: (
    { source, format }: { source: SourceRef; format: string },
    { signal, progress }: TaskContext,
  ): Promise<FileSet> => readFileSet(source, format, { signal, onProgress: progress }),

  /** Recognises a file together with those at `paths`. Empty if one of them cannot be recognised. */
  async fingerprint(
    { source, paths }: { source: SourceRef; paths: readonly string[] },
    { signal }: TaskContext,
  ): Promise<string> {
    const marks = [await fingerprintOfFile(source, signal)];
    for (const path of paths.toSorted()) {
      try {
        marks.push(await fingerprintOfFile(referredSource(source, path), signal));
      } catch (error) {
        if (isAbort(error)) throw error;
        marks.push('missing');
      }
    }
    const all = new TextEncoder().encode(
      [...marks, await readProjectionFile(source, signal)].join(),
    );
    return marks.includes('') ? '' : `files:${digest([all])}`;
  },

  /** What a file that is not a scan may be instead: the files that it packs, or another format. */
  async identify(
    { source: ref }: { source: SourceRef },
    { signal }: TaskContext,
  ): Promise<{ source: SourceRef; format: string }[]> {
    const source = await openSource(ref, signal);
    const head = await source.read(0, HEAD_BYTES, { signal });
    const kind = containerKindOf(head);
    const packed = {
      kind: 'packed',
      container: ref,
      maxBytes: maxUnpackedBytesOf(source),
    } as const;
    if (kind === 'gzip') {
      const path = fileNameOf(ref).replace(/\.gz(ip)?$/i, '');
      const content = { ...packed, name: ref.name, path, alone: true };
      return [{ source: content, format: extensionOf(path) }];
    }
    if (kind !== 'zip') {
      const format =
        formatOfHead(head, source.size) ?? (await formatOfPhotographs(source, head, signal));
      return [{ source: ref, format: format ?? '' }];
    }
    const entries = await readZipDirectory(source, signal);
    return [...entries.keys()]
      .filter((path) => !isHiddenPath(path))
      .map((path) => ({
        source: { ...packed, name: `${ref.name}/${path}`, path, entries },
        format: extensionOf(path),
      }));
  },
};

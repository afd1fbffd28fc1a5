/** Finds the other files of a hierarchy, beside the metadata file that describes it. */
import { ScanError } from '../base/scan-error.ts';
import type { PackedRef, SourceRef } from './byte-source.ts';
import { decoded } from './url-names.ts';

/** The folders and file of a relative path; undefined if it could lead out of where it starts. */
export function segmentsOf(path: string): string[] | undefined {
  const segments = path.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.');
  // Windows drops the dots and spaces that end a name, and a colon makes a drive or a scheme.
  const escapes = /^[\\/]|[:\0]/.test(path) || segments.some((segment) => /^[. ]+$/.test(segment));
  return escapes ? undefined : segments;
}

/** The file's own name, with no folder and no query. That of a gzip file's content lacks `.gz`. */
export function fileNameOf(ref: SourceRef): string {
  if (ref.kind === 'url') return decoded(new URL(ref.url).pathname.replace(/.*\//, ''));
  if (ref.kind === 'path' || ref.kind === 'packed') return ref.path.replace(/.*[\\/]/s, '');
  return (ref.kind === 'blob' && ref.blob instanceof File ? ref.blob : ref).name.replace(
    /.*\//s,
    '',
  );
}

/** Another file of the same ZIP archive, by its path there, if the archive has it. */
export function memberOf(ref: PackedRef, path: string): PackedRef | undefined {
  const { container, entries, maxBytes, copies } = ref;
  const name = `${container.name}/${path}`;
  if (!entries?.has(path)) return undefined;
  return { kind: 'packed', name, container, path, entries, maxBytes, copies };
}

/** The file at `path` from the folder of `ref`. Its name in messages starts with that of `ref`. */
export function siblingOf(ref: SourceRef, path: string): SourceRef {
  const segments = segmentsOf(path);
  if (!segments) {
    throw new ScanError(ref.name, `it refers to ${JSON.stringify(path)}, outside its own folder`);
  }
  const relative = segments.join('/');
  const name = `${ref.name} (${relative})`;
  if (ref.kind === 'path') {
    return { kind: 'path', name, path: ref.path.replace(/[^\\/]*$/, () => relative) };
  }
  if (ref.kind === 'url') {
    const url = new URL(segments.map(encodeURIComponent).join('/'), ref.url);
    // A token that signs a whole folder is needed for each of its files.
    url.search = new URL(ref.url).search;
    return { kind: 'url', name, url: url.href, headers: ref.headers, keepsRanges: ref.keepsRanges };
  }
  if (ref.kind === 'packed') {
    if (!ref.entries) return siblingOf(ref.container, path);
    const member = memberOf(
      ref,
      ref.path.replace(/[^/]*$/, () => relative),
    );
    if (member) return member;
    throw new ScanError(
      ref.name,
      `the ZIP archive has no file ${relative} beside it`,
      'unreadable',
    );
  }
  const found = ref.siblings?.get(relative);
  if (found instanceof Blob) return { kind: 'blob', name, blob: found };
  if (found) return { kind: 'parts', name, parts: found };
  const reason = ref.siblings?.size
    ? `its folder has no file ${relative}`
    : 'this file only describes a hierarchy; drop the whole folder that it is in';
  throw new ScanError(ref.name, reason, 'unreadable');
}

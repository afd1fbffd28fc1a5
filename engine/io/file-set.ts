/** A file that is read whole, with the files that it refers to. */
import { errorInFile, isAbort, ScanError } from '../base/scan-error.ts';
import type { SourceRef } from './byte-source.ts';
import {
  bytesForReferences,
  GLB_JSON_OFFSET,
  lastNameOf,
  MAX_REFERENCES,
  pathBeside,
  referencesOf,
  refersOn,
} from './model-references.ts';
import { openSource } from './open-source.ts';
import { readProjectionFile } from './projection-file.ts';
import { fileNameOf, memberOf, siblingOf } from './siblings.ts';

export interface FileSet {
  /** What messages call it. */
  readonly name: string;
  /** The usual extension of its format, in lower case. */
  readonly format: string;
  readonly file: Blob;
  /** The files that it refers to, by their paths from its folder. */
  readonly others: ReadonlyMap<string, Blob>;
  /** Why each of the rest could not be read. */
  readonly missing: ReadonlyMap<string, string>;
  /** The text of the `.prj` beside it; empty if there is none. */
  readonly projection: string;
}

const PIECE_BYTES = 16 << 20;
const READS_AT_ONCE = 6;

/** Exporters write paths of their own machine, and in any case, so the name alone may decide. */
function closest(paths: Iterable<string>, wanted: string): string | undefined {
  const all = [...paths];
  const lower = wanted.toLowerCase();
  const named = all.filter((path) => lastNameOf(path).toLowerCase() === lastNameOf(lower));
  return (
    named.find((path) => path === wanted) ??
    named.find((path) => path.toLowerCase() === lower) ??
    (named.length === 1 ? named[0] : undefined)
  );
}

/** Never a file outside what was dropped, the ZIP archive, or the folder of a URL or a path. */
export function referredSource(ref: SourceRef, path: string): SourceRef {
  const refusal = (reason: string): ScanError => new ScanError(ref.name, reason, 'unreadable');
  if (/^(\/\/|(?!file:)\w{2,}:)/.test(path)) throw refusal('it is on another site');
  if (ref.kind === 'blob') {
    const found = closest(ref.siblings?.keys() ?? [], path);
    if (found === undefined) throw refusal('it was not among the files that were opened');
    return { kind: 'blob', name: path, blob: ref.siblings!.get(found)! };
  }
  if (ref.kind === 'packed' && ref.entries) {
    const found = closest(ref.entries.keys(), ref.path.replace(/[^/]*$/, '') + path);
    if (found === undefined) throw refusal('it is not in the ZIP archive');
    return memberOf(ref, found)!;
  }
  return siblingOf(ref, pathBeside(path) ?? path);
}

async function blobOf(
  ref: SourceRef,
  signal: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<Blob> {
  if (ref.kind === 'blob') return ref.blob;
  const pieces: Blob[] = [];
  const add = (bytes: Uint8Array): number => pieces.push(new Blob([bytes as BlobPart]));
  if (ref.kind === 'packed') {
    const { piecesOfPacked } = await import('./containers/packed-bytes.ts');
    const container = await openSource(ref.container, signal);
    for await (const piece of piecesOfPacked(ref, container, { pieceBytes: PIECE_BYTES, signal }))
      add(piece);
    return new Blob(pieces);
  }
  const source = await openSource(ref, signal);
  for (let at = 0; at < source.size; at += PIECE_BYTES) {
    add(await source.read(at, PIECE_BYTES, { signal }));
    onProgress?.(Math.min(1, (at + PIECE_BYTES) / source.size));
  }
  return new Blob(pieces);
}

export const bytesOfBlob = async (blob: Blob): Promise<Uint8Array<ArrayBuffer>> =>
  new Uint8Array(await blob.arrayBuffer());

async function referencesIn(path: string, format: string, file: Blob): Promise<string[]> {
  const length = bytesForReferences(format, await bytesOfBlob(file.slice(0, GLB_JSON_OFFSET)));
  return referencesOf(path, format, await bytesOfBlob(file.slice(0, length)));
}

export interface FileSetOptions {
  readonly signal: AbortSignal;
  /** Leaves out the files for which it is false. */
  wanted?(path: string): boolean;
  onProgress?(fraction: number): void;
}

export async function readFileSet(
  ref: SourceRef,
  format: string,
  { signal, wanted = () => true, onProgress }: FileSetOptions,
): Promise<FileSet> {
  const [file, projection] = await Promise.all([
    blobOf(ref, signal, onProgress),
    readProjectionFile(ref, signal),
  ]);
  const others = new Map<string, Blob>();
  const missing = new Map<string, string>();
  const named = await referencesIn(fileNameOf(ref), format, file);
  const known = new Set(named.filter(wanted));
  const waiting = [...known];

  async function readWaiting(): Promise<void> {
    for (let path; (path = waiting.shift()) !== undefined;) {
      if (known.size > MAX_REFERENCES)
        throw new ScanError(ref.name, `it refers to over ${MAX_REFERENCES} files`, 'unsupported');
      try {
        const blob = await blobOf(referredSource(ref, path), signal);
        others.set(path, blob);
        const further = refersOn(path) ? await referencesIn(path, 'mtl', blob) : [];
        for (const own of further.filter((own) => wanted(own) && !refersOn(own)))
          if (known.size < known.add(own).size) waiting.push(own);
      } catch (error) {
        if (isAbort(error)) throw error;
        missing.set(path, (errorInFile(path, error) as ScanError).reason);
      }
    }
  }
  await Promise.all(Array.from({ length: READS_AT_ONCE }, readWaiting));
  return { name: ref.name, format, file, others, missing, projection };
}

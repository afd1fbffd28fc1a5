/** What a reader of meshes is given, and how it gets at lines and images. */
import type { FileSet } from '../../io/file-set.ts';
import { quoted } from '../text/lines.ts';
import type { MeshContents } from './spec/mesh.ts';

export interface MeshInput {
  readonly files: FileSet;
  /** All of its own file. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Reports progress, and gives the worker a turn in which to learn that it was cancelled. */
  pause(fraction: number): Promise<void>;
}

export type MeshReader = (input: MeshInput) => Promise<MeshContents>;

const WINDOW_BYTES = 4 << 20;

/** Calls `take` with the words of each line that has any, and with the line. */
export async function forEachLine(
  { bytes, pause }: MeshInput,
  take: (words: string[], line: string) => void,
  start = 0,
): Promise<void> {
  const decoder = new TextDecoder();
  let rest = '';
  for (let at = start; at < bytes.length; at += WINDOW_BYTES) {
    const stream = at + WINDOW_BYTES < bytes.length;
    const text = rest + decoder.decode(bytes.subarray(at, at + WINDOW_BYTES), { stream });
    // In OBJ, a backslash continues a line.
    const lines = text.replace(/\\\r?\n/g, ' ').split(/[\r\n]+/);
    rest = stream ? lines.pop()! : '';
    if (rest.length > WINDOW_BYTES) throw new Error('it has a line of more than 4 MB');
    for (const raw of lines) {
      const line = raw.trim();
      if (line) take(line.split(/\s+/), line);
    }
    await pause(at / bytes.length);
  }
}

export const missingNote = ({ missing }: FileSet, what: string, path: string): string =>
  `its ${what} ${quoted(path)} is missing: ${missing.get(path) ?? 'it was not read'}`;

/** Numbers the images that materials use, and warns of those that are missing. */
export class ImageList {
  readonly images: { name: string; blob: Blob }[] = [];
  readonly #numbers = new Map<unknown, number | undefined>();
  readonly #files: FileSet;
  readonly #warnings: string[];

  constructor(files: FileSet, warnings: string[]) {
    this.#files = files;
    this.#warnings = warnings;
  }

  /** `key` tells images apart. Without `embedded`, `name` is the path of a file. */
  numberOf(key: unknown, name: string, embedded?: () => Blob): number | undefined {
    if (!this.#numbers.has(key)) {
      const blob = embedded?.() ?? this.#files.others.get(name);
      if (!blob && this.#files.missing.has(name))
        this.#warnings.push(missingNote(this.#files, 'texture', name));
      this.#numbers.set(key, blob && this.images.push({ name, blob }) - 1);
    }
    return this.#numbers.get(key);
  }
}

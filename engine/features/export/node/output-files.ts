/** Where an export's files go. They appear only when all are whole, and never in place of an input. */
import { closeSync, fdatasync, openSync, writeSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { refuseToOverwrite, renameDurably } from '../../../io/node/atomic-output.ts';
import { naming } from '../../../io/node/node-platform.ts';
import { withTemporaryFolder } from '../../../io/node/temporary-folder.ts';
import type { ExportOutput } from '../output-contract.ts';

export interface OutputFiles {
  /** For temporary files, on the output's disk. */
  readonly folder: string;
  /** `name` is a path in the output's folder. */
  write<T>(name: string, work: (output: ExportOutput) => Promise<T>): Promise<T>;
}

const FLUSH_BYTES = 32 << 20;

/** The disk takes the bytes while more are made, so that the last sync has little to wait for. */
class FlushedFile implements ExportOutput {
  readonly #name: string;
  readonly #file: number;
  #unflushed = 0;
  #flushing?: Promise<void>;
  #failure?: unknown;

  constructor(name: string, path: string) {
    this.#name = name;
    this.#file = naming(name, () => openSync(path, 'w'));
  }

  write({ position, data }: { position: number; data: Uint8Array }): void {
    for (let done = 0; done < data.length;) {
      done += naming(this.#name, () =>
        writeSync(this.#file, data, done, data.length - done, position + done),
      );
    }
    this.#unflushed += data.length;
    if (this.#flushing || this.#unflushed < FLUSH_BYTES) return;
    this.#unflushed = 0;
    this.#flushing = promisify(fdatasync)(this.#file)
      .catch((error: unknown) => void (this.#failure = error))
      .finally(() => (this.#flushing = undefined));
  }

  /** The system reports a failed flush only once, so it must not be lost here. */
  async close(): Promise<void> {
    await this.#flushing;
    naming(this.#name, () => {
      closeSync(this.#file);
      if (this.#failure) throw this.#failure;
    });
  }
}

export function withOutputFiles<T>(
  output: string,
  inputs: readonly string[],
  signal: AbortSignal,
  work: (files: OutputFiles) => Promise<T>,
): Promise<T> {
  const place = { parent: dirname(resolve(output)), stem: basename(output), name: output, signal };
  return withTemporaryFolder(place, async (folder) => {
    const names: string[] = [];
    const pathOf = (index: number): string => join(folder, `output${index || ''}`);
    const result = await work({
      folder,
      async write(name, fill) {
        refuseToOverwrite(name, inputs);
        const file = new FlushedFile(name, pathOf(names.push(name) - 1));
        try {
          return await fill(file);
        } finally {
          await file.close();
        }
      },
    });
    signal.throwIfAborted();
    names.forEach((name, index) => naming(name, () => renameDurably(pathOf(index), name)));
    return result;
  });
}

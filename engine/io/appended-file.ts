/** Where a file goes. A `FileSystemWritableFileStream` is one. Its owner closes it. */
export interface FileOutput {
  write(chunk: { type: 'write'; position: number; data: Uint8Array<ArrayBuffer> }): unknown;
}

/** A file that only grows, but for a header of fixed length that is written again at the end. */
export class AppendedFile {
  byteLength = 0;
  readonly #output: FileOutput;

  constructor(output: FileOutput) {
    if (typeof output?.write !== 'function') throw new TypeError('The output must be writable.');
    this.#output = output;
  }

  /** Resolves with where the bytes start. */
  async append(bytes: Uint8Array): Promise<number> {
    const position = this.byteLength;
    this.byteLength += bytes.length;
    if (bytes.length > 0) await this.#write(position, bytes);
    return position;
  }

  replaceHeader(bytes: Uint8Array): Promise<void> {
    return this.#write(0, bytes);
  }

  async #write(position: number, bytes: Uint8Array): Promise<void> {
    await this.#output.write({ type: 'write', position, data: bytes as Uint8Array<ArrayBuffer> });
  }
}

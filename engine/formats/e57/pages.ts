/** Reads and writes pages. Offsets in the file are physical, and all those in the reader logical. */
import { inParallel } from '../../../scheduler/in-parallel.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { ScanErrorCode } from '../../base/scan-error.ts';
import { viewOf } from '../../io/byte-source.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import type { ReadContext } from '../scan-format.ts';
import { withFieldKernel } from '../table/field-kernel.ts';
import { CONTENT_BYTES, PAGE_BYTES } from './spec/pages.ts';

/** A packet's worth at a time, which stays in the processor's cache. */
const CHECKED_PAGES = 72;
const CONCURRENT_READS = 8;
const DISK_READ_AHEAD = 512 << 10;
const MAX_READ_AHEAD = 8 << 20;

/** The content of the file's whole pages. */
export const logicalSize = ({ size }: ByteSource): number =>
  Math.floor(size / PAGE_BYTES) * CONTENT_BYTES;

export const uint64At = (bytes: Uint8Array, at: number): number =>
  Number(viewOf(bytes).getBigUint64(at, true));

/** Cuts content into pages, and ends each with its checksum. Zeros fill the last one. */
export function paginate(content: Uint8Array): Uint8Array {
  const pages = new Uint8Array(Math.ceil(content.length / CONTENT_BYTES) * PAGE_BYTES);
  const view = viewOf(pages);
  for (let at = 0, from = 0; at < pages.length; at += PAGE_BYTES, from += CONTENT_BYTES) {
    pages.set(content.subarray(from, from + CONTENT_BYTES), at);
    const checksum = withFieldKernel((kernel) =>
      kernel.loops.pageChecksum(kernel.copyIn(pages.subarray(at, at + CONTENT_BYTES))),
    );
    view.setInt32(at + CONTENT_BYTES, checksum);
  }
  return pages;
}

/** Calls `work` for each index, several at a time so that slow sources answer together. */
export async function mapWithReaders<T>(
  { source, context }: PageReader,
  count: number,
  work: (pages: PageReader, index: number) => Promise<T>,
): Promise<T[]> {
  const idle: PageReader[] = [];
  const results = new Array<T>(count);
  await inParallel(count, CONCURRENT_READS, async (index) => {
    const pages = idle.pop() ?? new PageReader(source, context);
    results[index] = await work(pages, index);
    idle.push(pages);
  });
  return results;
}

/** Reads pages and verifies their checksums. Each reader serves one read at a time. */
export class PageReader {
  readonly source: ByteSource;
  readonly context: ReadContext;
  #memory: Uint8Array = new Uint8Array();
  #content: Uint8Array = new Uint8Array();
  #window: Uint8Array = new Uint8Array();
  #firstPage = 0;

  constructor(source: ByteSource, context: ReadContext) {
    this.source = source;
    this.context = context;
  }

  refuse(reason: string, code?: ScanErrorCode): never {
    throw new ScanError(this.source.name, reason, code);
  }

  /**
   * Checked content, valid until the next call. `wanted` is how much the caller expects to need
   * from `offset` on, so that one request to the source can serve many calls.
   */
  async read(offset: number, length: number, wanted = length): Promise<Uint8Array> {
    if (offset + length > logicalSize(this.source)) this.refuse('the file is cut short');
    const first = Math.floor(offset / CONTENT_BYTES);
    const end = Math.ceil((offset + length) / CONTENT_BYTES);
    if (first < this.#firstPage || (end - this.#firstPage) * PAGE_BYTES > this.#window.length) {
      // From a disk, what fits in the processor's cache is best; elsewhere, few requests are.
      const limit = this.source.ref.kind === 'path' ? DISK_READ_AHEAD : MAX_READ_AHEAD;
      const ahead = Math.ceil((offset + Math.min(wanted, limit)) / CONTENT_BYTES);
      await this.#load(first, Math.max(end, ahead) - first);
    }

    this.#content = this.#room(this.#content, (end - first) * CONTENT_BYTES);
    for (let page = first; page < end; page += CHECKED_PAGES) {
      const count = Math.min(CHECKED_PAGES, end - page);
      const at = (page - this.#firstPage) * PAGE_BYTES;
      withFieldKernel((kernel) => {
        const pages = kernel.copyIn(this.#window.subarray(at, at + count * PAGE_BYTES));
        const sound = kernel.loops.checkPages(pages, count);
        if (sound < count)
          this.refuse(
            `the page at byte ${(page + sound) * PAGE_BYTES} fails its checksum`,
            'damaged',
          );
        this.#content.set(
          kernel.bytes(pages, count * CONTENT_BYTES),
          (page - first) * CONTENT_BYTES,
        );
      });
    }
    const start = offset - first * CONTENT_BYTES;
    return this.#content.subarray(start, start + length);
  }

  async #load(firstPage: number, pages: number): Promise<void> {
    const { signal } = this.context;
    const into = (this.#memory = this.#room(this.#memory, pages * PAGE_BYTES));
    const options = { signal, into: into.subarray(0, pages * PAGE_BYTES) };
    this.#window = await this.source.read(firstPage * PAGE_BYTES, pages * PAGE_BYTES, options);
    this.#firstPage = firstPage;
  }

  #room(memory: Uint8Array, bytes: number): Uint8Array {
    if (memory.length >= bytes) return memory;
    if (bytes <= 4 * PAGE_BYTES) return new Uint8Array(bytes);
    return this.context.scratch.take(Uint8Array, Math.max(bytes, 2 * memory.length));
  }
}

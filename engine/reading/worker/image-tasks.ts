/** Worker tasks that read the files of photographs, and store them beside a tree. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { checksum, wordsOf } from '../../base/checksum.ts';
import { ScanError } from '../../base/scan-error.ts';
import { withScratchAsync } from '../../base/scratch.ts';
import { readBlob } from '../../formats/e57/images.ts';
import { PageReader } from '../../formats/e57/pages.ts';
import { MAX_IMAGE_BYTES } from '../../formats/photographs.ts';
import type { ImageFile, PhotographInfo } from '../../formats/photographs.ts';
import { openSource, readWhole } from '../../io/open-source.ts';
import { DamagedBlock } from '../../points/worker/block-decoder.ts';
import type { StoredSegment, WriteTicket } from '../../store/segment-sink.ts';
import { readStored } from '../../store/worker/still-trees.ts';
import { storeSegments } from '../../store/worker/store-segments.ts';
import type { ImageContainer, PhotographRef } from '../photograph-refs.ts';

export interface ImageBytes {
  readonly image: Uint8Array;
  readonly mask?: Uint8Array;
}

/** The bytes, or why they are lost. A failure that may pass, such as an outage, is thrown instead. */
export type OrFault<Result> = (Result & { fault?: never }) | { fault: string };

const paddedLength = (byteLength: number): number => 4 * Math.ceil(byteLength / 4);
const checksumOf = (padded: Uint8Array): number => checksum(wordsOf(padded), 0, padded.length / 4);

async function readFile(
  container: ImageContainer,
  file: ImageFile,
  signal: AbortSignal,
): Promise<Uint8Array> {
  if ('file' in container) return readWhole(container.file, MAX_IMAGE_BYTES, signal);
  if ('e57' in container) {
    const source = await openSource(container.e57, signal);
    return withScratchAsync((scratch) =>
      readBlob(new PageReader(source, { signal, scratch }), file),
    );
  }
  const tree = { info: container, detail: container.store };
  return readStored(tree, [file.at, 0, 0, 0], paddedLength(file.byteLength), signal, (bytes) => {
    if (checksumOf(bytes) !== file.checksum) throw new DamagedBlock();
    return new Uint8Array(bytes.subarray(0, file.byteLength));
  });
}

export const readImageBytes = async (
  { container, image, mask }: PhotographRef,
  signal: AbortSignal,
): Promise<ImageBytes> => ({
  image: await readFile(container, image, signal),
  mask: mask && (await readFile(container, mask, signal)),
});

async function readOrFault(own: PhotographRef, signal: AbortSignal): Promise<OrFault<ImageBytes>> {
  try {
    return await readImageBytes(own, signal);
  } catch (error) {
    if (!(error instanceof ScanError) || error.code === 'unreadable') throw error;
    return { fault: `the photograph "${own.name}" is left out, as ${error.reason}` };
  }
}

export const tasks = {
  read: (
    { photograph }: { photograph: PhotographRef },
    { signal }: TaskContext,
  ): Promise<OrFault<ImageBytes>> => readOrFault(photograph, signal),

  /** Each file becomes a segment of its own. */
  async store(
    { photograph, ticket }: { photograph: PhotographRef; ticket: WriteTicket },
    { signal }: TaskContext,
  ): Promise<OrFault<{ stored: PhotographInfo; segments: StoredSegment[] }>> {
    const read = await readOrFault(photograph, signal);
    if (read.fault !== undefined) return read;
    const files = (read.mask ? [read.image, read.mask] : [read.image]).map((own, index) => {
      const bytes = new Uint8Array(paddedLength(own.length));
      bytes.set(own);
      const id = ticket.firstSegment + index;
      return { id, bytes, file: { at: id, byteLength: own.length, checksum: checksumOf(bytes) } };
    });
    const stored = { ...photograph, container: undefined, image: files[0].file };
    return {
      stored: JSON.parse(JSON.stringify({ ...stored, mask: files.at(1)?.file })),
      segments: await storeSegments(ticket.sink, files),
    };
  },
};

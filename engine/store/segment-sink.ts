/** Where a build's segments go. Workers write there themselves. */
import { platform } from '../io/platform.ts';
import { putSegments } from './cache.ts';
import { SEGMENT_IDS_PER_TASK } from './segment-writer.ts';
import type { Segment } from './segment-writer.ts';

export type SinkRef =
  | { readonly kind: 'cache'; readonly id: string }
  /** Blobs, which last as long as the page. */
  | { readonly kind: 'memory' }
  /** An archive that all workers append to; `end` is its length, in shared memory. Node only. */
  | { readonly kind: 'file'; readonly path: string; readonly end: BigInt64Array };

export interface StoredSegment {
  readonly id: number;
  readonly byteLength: number;
  /** In an archive. */
  readonly byteOffset?: number;
  /** For a segment that is only in memory. */
  readonly blob?: Blob;
  /** Why the cache did not take it. */
  readonly refusal?: string;
}

/** One task's permission to write. */
export interface WriteTicket {
  readonly sink: SinkRef;
  readonly firstSegment: number;
}

export async function storeSegments(sink: SinkRef, segments: Segment[]): Promise<StoredSegment[]> {
  if (sink.kind === 'file') {
    const writes = segments.map(async ({ id, bytes }) => {
      const byteOffset = Number(Atomics.add(sink.end, 0, BigInt(bytes.length)));
      await platform().writePath(sink.path, byteOffset, bytes);
      return { id, byteOffset, byteLength: bytes.length };
    });
    return Promise.all(writes);
  }

  const blobs = segments.map(({ id, bytes }) => ({
    id,
    byteLength: bytes.length,
    blob: new Blob([bytes as Uint8Array<ArrayBuffer>]),
  }));
  if (sink.kind === 'memory') return blobs;
  try {
    await putSegments(sink.id, blobs);
    return blobs.map(({ id, byteLength }) => ({ id, byteLength }));
  } catch (error) {
    // A full or missing cache must not stop anyone from looking at the scan.
    const refusal = error instanceof Error ? error.name : 'UnknownError';
    return blobs.map((segment) => ({ ...segment, refusal }));
  }
}

/** The segments of one stored dataset, as the thread that directs its builds sees them. */
export class SegmentLedger {
  readonly sink: SinkRef;
  readonly segments: StoredSegment[] = [];
  #tickets = 0;

  constructor(sink: SinkRef) {
    this.sink = sink;
  }

  /** Why some segment is in memory instead of the cache, if one is. */
  get refusal(): string | undefined {
    return this.segments.find((segment) => segment.refusal)?.refusal;
  }

  ticket(): WriteTicket {
    return { sink: this.sink, firstSegment: this.#tickets++ * SEGMENT_IDS_PER_TASK };
  }
}

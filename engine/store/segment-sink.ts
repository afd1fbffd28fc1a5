/** Where a build's segments go. Workers write there themselves. */

export type SinkRef =
  | { readonly kind: 'cache'; readonly id: string }
  /** Blobs, which last as long as the page. */
  | { readonly kind: 'memory' }
  /** Bytes, for a build that runs within one worker and stores them itself. */
  | { readonly kind: 'bytes' }
  /** An archive that all workers append to; `end` is its length, in shared memory. Node only. */
  | { readonly kind: 'file'; readonly path: string; readonly end: BigInt64Array };

export interface StoredSegment {
  readonly id: number;
  readonly byteLength: number;
  /** The segment's place, if it is in an archive. */
  readonly byteOffset?: number;
  /** For a segment that is only in memory. */
  readonly blob?: Blob;
  readonly bytes?: Uint8Array<ArrayBuffer>;
  /** Why the cache did not take it. */
  readonly refusal?: string;
}

/** Where one task writes, and the segment ids that it may use. */
export interface WriteTicket {
  readonly sink: SinkRef;
  readonly firstSegment: number;
}

/** The segments of one stored dataset, as the thread that directs its builds sees them. */
export class SegmentList {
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

/** Each task numbers its segments from its own multiple of this. */
export const SEGMENT_IDS_PER_TASK = 4096;

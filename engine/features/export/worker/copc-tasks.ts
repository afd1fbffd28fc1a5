/** The workers' half of writing COPC. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { joinBytes } from '../../../base/join-arrays.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import { bytesOfFragments, loadFragments } from '../../../building/fragments.ts';
import type { Fragment, SpillFile } from '../../../building/fragments.ts';
import type { CopcNode } from '../../../formats/copc/writer/copc-file.ts';
import {
  placesOf,
  planBuckets,
  rowsByBucket,
  SORTING_BYTES,
} from '../../../formats/copc/writer/worker/buckets.ts';
import type { Buckets, RowSpace } from '../../../formats/copc/writer/worker/buckets.ts';
import { hierarchyPages } from '../../../formats/copc/writer/worker/hierarchy-pages.ts';
import { COPC_KERNEL } from '../../../formats/copc/writer/worker/kernel.ts';
import type { CopcKernel } from '../../../formats/copc/writer/worker/kernel.ts';
import { sampleLevels, SAMPLING_BYTES } from '../../../formats/copc/writer/worker/sample-levels.ts';
import type { Bucket } from '../../../formats/copc/writer/worker/sample-levels.ts';
import type { RecordFormat } from '../../../formats/laz/writer/laz-file.ts';
import { encodeChunk } from '../../../formats/laz/writer/worker/encoder.ts';
import { viewOf } from '../../../io/byte-source.ts';
import type { SpilledBytes, SpilledGroups } from '../model/spilled-bytes.ts';
import { spillBytes } from './spill-rows.ts';

export interface SpooledRows {
  readonly bytes: SpilledBytes;
  /** The 12 bytes of the position of one row in every `SAMPLE_ROWS`. */
  readonly sample: Uint8Array;
  readonly times: readonly [number, number];
}

export interface BuiltBucket {
  /** The chunks of the nodes, end to end. */
  readonly bytes: Uint8Array;
  readonly nodes: readonly Omit<CopcNode, 'byteOffset'>[];
  /** Its rows for the nodes above it. */
  readonly shares: readonly { path: string; rows: Uint8Array }[];
}

const SAMPLE_ROWS = 1024;
const POSITION_BYTES = 12;
const TIME_AT = 22;

/** Gives `work` the rows in the kernel's memory, with room for a copy and `rowBytes` for each. */
function withRows<T>(
  fragments: readonly Fragment[],
  { stride, rowBytes }: { stride: number; rowBytes: number },
  work: (kernel: CopcKernel, rows: Uint8Array) => T | Promise<T>,
): Promise<T> {
  const bytes = bytesOfFragments(fragments);
  return COPC_KERNEL.use(2 * bytes + (rowBytes * bytes) / stride, async (kernel) =>
    work(kernel, await loadFragments(fragments, kernel.take(Uint8Array, bytes))),
  );
}

function timesOf(rows: Uint8Array, stride: number): [number, number] {
  const view = viewOf(rows);
  let least = Infinity;
  let greatest = -Infinity;
  for (let at = TIME_AT; at < rows.length; at += stride) {
    const time = view.getFloat64(at, true);
    if (time < least) least = time;
    if (time > greatest) greatest = time;
  }
  return [least, greatest];
}

function sampleOf(rows: Uint8Array, stride: number): Uint8Array {
  const runs = Math.floor(rows.length / stride / SAMPLE_ROWS);
  const positions = Array.from({ length: runs }, (_, run) => {
    // Scanners are periodic, so evenly spaced rows could all lie on the same part of a sweep.
    const at = Math.floor((run + ((run * 0.6180339887498949) % 1)) * SAMPLE_ROWS) * stride;
    return rows.subarray(at, at + POSITION_BYTES);
  });
  return joinBytes(positions);
}

export const tasks = {
  spool: (input: {
    pieces: Uint8Array[];
    stride: number;
    spill: SpillFile;
  }): Promise<SpooledRows> =>
    withScratchAsync(async (scratch) => {
      const { pieces, stride, spill } = input;
      const rows =
        pieces.length === 1
          ? pieces[0]
          : await loadFragments(pieces, scratch.take(Uint8Array, bytesOfFragments(pieces)));
      const bytes = await spillBytes(spill, rows);
      return { bytes, sample: sampleOf(rows, stride), times: timesOf(rows, stride) };
    }),

  planBuckets: (input: {
    samples: Uint8Array[];
    space: RowSpace;
    bucketPoints: number;
  }): Promise<Buckets> =>
    withRows(input.samples, { stride: POSITION_BYTES, rowBytes: SORTING_BYTES }, (kernel, rows) => {
      const places = placesOf(kernel, rows, { ...input.space, stride: POSITION_BYTES });
      return planBuckets(places, input.bucketPoints / SAMPLE_ROWS);
    }),

  route: (input: {
    bytes: SpilledBytes;
    space: RowSpace;
    buckets: Buckets;
    spill: SpillFile;
  }): Promise<SpilledGroups> =>
    withRows([input.bytes], { ...input.space, rowBytes: SORTING_BYTES }, async (kernel, rows) => {
      const { sorted, starts } = rowsByBucket(kernel, rows, input.space, input.buckets);
      return { bytes: await spillBytes(input.spill, sorted), starts };
    }),

  buildBucket: (
    input: { fragments: SpilledBytes[]; bucket: Bucket; space: RowSpace & RecordFormat },
    context: TaskContext,
  ): Promise<BuiltBucket> =>
    withRows(input.fragments, { ...input.space, rowBytes: SAMPLING_BYTES }, (kernel, rows) => {
      const { bucket, space } = input;
      const { stride } = space;
      const picked = kernel.take(Uint8Array, rows.length);
      const chunks: Uint8Array[] = [];
      const nodes: BuiltBucket['nodes'][number][] = [];
      const shares: BuiltBucket['shares'][number][] = [];
      sampleLevels(kernel, placesOf(kernel, rows, space), bucket, (path, indices) => {
        kernel.call('pickRows', rows, stride, indices, indices.length, picked);
        const own = picked.subarray(0, indices.length * stride);
        if (path.length < bucket.path.length) return void shares.push({ path, rows: own.slice() });
        chunks.push(encodeChunk([own], space));
        nodes.push({ path, points: indices.length, byteLength: chunks.at(-1)!.length });
      });
      const bytes = joinBytes(chunks);
      context.transfer(bytes.buffer, ...shares.map((share) => share.rows.buffer));
      return { bytes, nodes, shares };
    }),

  hierarchy: (input: { nodes: CopcNode[]; start: number }): ReturnType<typeof hierarchyPages> =>
    hierarchyPages(input.nodes, input.start),
};

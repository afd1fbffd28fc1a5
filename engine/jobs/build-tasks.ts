/** Worker tasks that turn routed rows into stored blocks. `build-tree.ts` directs them. */
import type { TaskContext } from '../../scheduler/messages.ts';
import type { Box } from '../formats/box.ts';
import { focusOf } from '../formats/focus.ts';
import { pageOf } from '../formats/node-page.ts';
import { scalePositions, storedPositions } from '../formats/records.ts';
import type { RecordShape } from '../formats/records.ts';
import type { TreeInfo } from '../formats/tree-format.ts';
import { joinNumbers } from '../io/join-arrays.ts';
import { platform } from '../io/platform.ts';
import { withScratchAsync } from '../io/scratch.ts';
import { storeSegments } from '../store/segment-sink.ts';
import type { StoredSegment, WriteTicket } from '../store/segment-sink.ts';
import { SegmentWriter } from '../store/segment-writer.ts';
import { findPlanes, metricOf } from '../tree/kd-planes.ts';
import type { Planes } from '../tree/kd-planes.ts';
import { withKernel } from '../tree/kernel.ts';
import { sampleRows } from '../tree/sample-rows.ts';
import { buildSubtree, closeTree, joinSubtrees } from '../tree/subtree.ts';
import type { BuildContext, OpenSubtree } from '../tree/subtree.ts';
import { bytesOfFragments, heldBuffers, loadFragments, routeRows } from './fragments.ts';
import type { Fragment, Routed, Routing } from './fragments.ts';

export interface WriteInput {
  shape: RecordShape;
  blockPoints: number;
  ticket: WriteTicket;
}

export interface Written<T> {
  result: T;
  segments: StoredSegment[];
}

const PLANE_SAMPLE_PER_BUCKET = 512;

export const subtreeBuffers = ({ rows, tags }: OpenSubtree): ArrayBufferLike[] => [
  rows.buffer,
  tags.buffer,
];

/** Runs `work` with somewhere to put its blocks, and then stores them. */
function writing<T>(
  { shape, blockPoints, ticket }: WriteInput,
  signal: AbortSignal,
  work: (build: BuildContext) => Promise<T> | T,
): Promise<Written<T>> {
  return withScratchAsync(async (scratch) => {
    const sink = new SegmentWriter(ticket.firstSegment, scratch);
    const result = await withKernel((kernel) => work({ ...shape, blockPoints, sink, kernel }));
    signal.throwIfAborted();
    return { result, segments: await storeSegments(ticket.sink, sink.segments) };
  });
}

export const buildTasks = {
  planBuckets(input: { shape: RecordShape; samples: Float64Array[]; depth: number }): {
    planes: Planes;
    focus?: Box;
  } {
    const { shape, samples, depth } = input;
    const all = joinNumbers(samples);
    const wanted = Math.max(PLANE_SAMPLE_PER_BUCKET << depth, 16384);
    const positions = new Float64Array(sampleRows(new Uint8Array(all.buffer), 24, wanted).buffer);
    const planes = findPlanes(positions, depth, metricOf(shape.schema));
    const focus = all.length > 0 ? focusOf(scalePositions(positions, shape.schema)) : undefined;
    return { planes, focus };
  },

  /** Samples fragments, and hands those in memory back. */
  sampleFragments: (
    { shape, fragments, points }: { shape: RecordShape; fragments: Fragment[]; points: number },
    context: TaskContext,
  ): Promise<{ positions: Float64Array; fragments: Fragment[] }> =>
    withScratchAsync(async (scratch) => {
      const rows = await loadFragments(
        fragments,
        scratch.take(Uint8Array, bytesOfFragments(fragments)),
      );
      context.transfer(...heldBuffers(fragments));
      const sample = sampleRows(rows, shape.layout.stride, points);
      return { positions: storedPositions(sample, shape.layout), fragments };
    }),

  routeFragments: (
    input: { shape: RecordShape; fragments: Fragment[]; routing: Routing },
    context: TaskContext,
  ): Promise<Routed> =>
    withScratchAsync(async (scratch) => {
      const rows = await loadFragments(
        input.fragments,
        scratch.take(Uint8Array, bytesOfFragments(input.fragments)),
      );
      return routeRows(rows, input.shape.layout, input.routing, context);
    }),

  buildBucket: (
    input: WriteInput & { fragments: Fragment[]; level: number },
    context: TaskContext,
  ): Promise<Written<OpenSubtree>> =>
    writing(input, context.signal, async (build) => {
      const bytes = bytesOfFragments(input.fragments);
      const start = build.kernel.allocate(bytes);
      await loadFragments(input.fragments.splice(0), build.kernel.bytes(start, bytes));
      const subtree = buildSubtree(
        { start, count: bytes / build.layout.stride },
        input.level,
        build,
      );
      context.transfer(...subtreeBuffers(subtree));
      return subtree;
    }),

  joinSubtrees: (
    input: WriteInput & { halves: [OpenSubtree, OpenSubtree]; level: number },
    context: TaskContext,
  ): Promise<Written<OpenSubtree>> =>
    writing(input, context.signal, (build) => {
      const subtree = joinSubtrees(input.halves, input.level, build);
      context.transfer(...subtreeBuffers(subtree));
      return subtree;
    }),

  sealTree: (
    input: WriteInput & { subtree: OpenSubtree },
    context: TaskContext,
  ): Promise<Written<Pick<TreeInfo, 'bounds' | 'ranges' | 'rootPage'>>> =>
    writing(input, context.signal, (build) => {
      const { node, ranges } = closeTree(input.subtree, build);
      return { bounds: node.box, ranges, rootPage: build.sink.addPage(pageOf([node])) };
    }),

  removeSpill: ({ folder }: { folder: string }): Promise<void> => platform().spill.remove(folder),
};

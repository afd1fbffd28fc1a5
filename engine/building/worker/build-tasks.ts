/** Worker tasks that turn routed rows into stored blocks. `build-tree.ts` directs them. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import type { Box } from '../../base/box.ts';
import { joinNumbers } from '../../base/join-arrays.ts';
import { withScratchAsync } from '../../base/scratch.ts';
import { focusOf } from '../../formats/focus.ts';
import { pageOf } from '../../formats/node-page.ts';
import { scalePositions, storedPositions } from '../../formats/records.ts';
import type { RecordShape } from '../../formats/records.ts';
import type { TreeInfo } from '../../formats/tree-format.ts';
import { platform } from '../../io/platform.ts';
import { findPlanes, metricOf } from '../../points/worker/kd-planes.ts';
import type { Planes } from '../../points/worker/kd-planes.ts';
import { withKernel } from '../../points/worker/kernel.ts';
import { sampleRows } from '../../points/worker/sample-rows.ts';
import { buildSubtree, closeTree, joinSubtrees } from '../../points/worker/subtree.ts';
import type { BuildContext, OpenSubtree } from '../../points/worker/subtree.ts';
import type { StoredSegment, WriteTicket } from '../../store/segment-sink.ts';
import { SegmentWriter } from '../../store/worker/segment-writer.ts';
import { storeSegments } from '../../store/worker/store-segments.ts';
import { batchBuffers, rowBytesOf, subtreeBuffers } from '../routed-rows.ts';
import type { Routed, Routing, RowBatch } from '../routed-rows.ts';
import { loadBatches, routeRows } from './routing.ts';
import { bucketBoxes } from './sample-boxes.ts';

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

function withRows<T>(
  batches: readonly RowBatch[],
  { layout }: RecordShape,
  use: (rows: Uint8Array) => Promise<T> | T,
): Promise<T> {
  return withKernel(async (kernel) => {
    const { start } = await loadBatches(kernel, batches, layout);
    return use(kernel.bytes(start, rowBytesOf(batches)));
  });
}

export const buildTasks = {
  planBuckets(input: {
    shape: RecordShape;
    samples: Float64Array[];
    depth: number;
    withBoxes?: boolean;
  }): {
    planes: Planes;
    boxes?: Box[];
    focus?: Box;
  } {
    const { samples, depth } = input;
    const { schema } = input.shape;
    const all = joinNumbers(samples);
    const wanted = Math.max(PLANE_SAMPLE_PER_BUCKET << depth, 16384);
    const positions = new Float64Array(sampleRows(new Uint8Array(all.buffer), 24, wanted).buffer);
    const planes = findPlanes(positions, depth, metricOf(schema));
    const boxes = input.withBoxes ? bucketBoxes(positions, planes, schema) : undefined;
    const focus = all.length > 0 ? focusOf(scalePositions(positions, schema), schema) : undefined;
    return { planes, boxes, focus };
  },

  /** Samples the rows of batches, and transfers those in memory back to the caller. */
  sampleBatches: (
    { shape, batches, points }: { shape: RecordShape; batches: RowBatch[]; points: number },
    context: TaskContext,
  ): Promise<{ positions: Float64Array; batches: RowBatch[] }> =>
    withRows(batches, shape, (rows) => {
      context.transfer(...batchBuffers(batches));
      const sample = sampleRows(rows, shape.layout.stride, points);
      return { positions: storedPositions(sample, shape.layout), batches };
    }),

  routeBatches: (
    { shape, batches, routing }: { shape: RecordShape; batches: RowBatch[]; routing: Routing },
    context: TaskContext,
  ): Promise<Routed> =>
    withRows(batches, shape, (rows) => routeRows(rows, shape.layout, routing, context)),

  buildBucket: (
    input: WriteInput & { batches: RowBatch[]; level: number },
    context: TaskContext,
  ): Promise<Written<OpenSubtree>> =>
    writing(input, context.signal, async (build) => {
      const rows = await loadBatches(build.kernel, input.batches.splice(0), build.layout);
      const subtree = buildSubtree(rows, input.level, build);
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

/** Sorts the rows of a range by bucket, and keeps them until their buckets are built. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { countRecords } from '../../formats/records.ts';
import type { RecordLayout } from '../../formats/records.ts';
import { platform } from '../../io/platform.ts';
import { withKernel } from '../../points/worker/kernel.ts';
import type { Kernel, Pointer } from '../../points/worker/kernel.ts';
import { sortByLeaf } from '../../points/worker/sort-by-leaf.ts';
import type { KernelRows } from '../../points/worker/sort-by-leaf.ts';
import { bytesOfFragments, heldBuffers, loadFragments } from '../fragments.ts';
import { rowBytesOf } from '../routed-rows.ts';
import type { Routed, Routing, RowBatch } from '../routed-rows.ts';

const WORST_COMPRESSED_SHARE = 5 / 4;

/** Writes the rows between each two of `starts` to `out`, compressed if that is shorter. */
function compressEach(
  kernel: Kernel,
  starts: readonly Pointer[],
  stride: number,
  out: Pointer,
): Int32Array {
  const ends = new Int32Array(starts.length);
  for (let piece = 1; piece < starts.length; piece++) {
    const [from, to] = [starts[piece - 1], out + ends[piece - 1]];
    const rowBytes = starts[piece] - from;
    const compressedBytes = kernel.loops.squeeze(from, rowBytes / stride, stride, to);
    if (compressedBytes >= rowBytes) kernel.bytes(to, rowBytes).set(kernel.bytes(from, rowBytes));
    ends[piece] = ends[piece - 1] + Math.min(compressedBytes, rowBytes);
  }
  return ends;
}

/** The worker's half of routing. `rows` may be scratch memory. */
export function routeRows(
  rows: Uint8Array,
  layout: RecordLayout,
  { planes, firstIndex, spill }: Routing,
  context: TaskContext,
): Promise<Routed> {
  return withKernel(async (kernel) => {
    // This memory holds the rows until they are sorted, and then their fragments.
    const start = kernel.allocate(Math.ceil(WORST_COMPRESSED_SHARE * rows.length));
    kernel.bytes(start, rows.length).set(rows);
    const input = { start, count: countRecords(rows, layout) };
    const sorted = sortByLeaf(kernel, input, layout, planes, firstIndex);
    const rowStarts = Int32Array.from(sorted, (pointer) => pointer - sorted[0]);
    const fragmentStarts = compressEach(kernel, sorted, layout.stride, start);
    const bytes = kernel.bytes(start, fragmentStarts.at(-1)!);
    if (spill) {
      const blob = await platform().spill.write(spill.folder, spill.name, bytes);
      return { rowStarts, fragmentStarts, spill: blob ? { ...spill, blob } : spill };
    }
    const held = Array.from(fragmentStarts.subarray(1), (end, bucket) =>
      end > fragmentStarts[bucket] ? bytes.slice(fragmentStarts[bucket], end) : undefined,
    );
    context.transfer(...heldBuffers(held.filter((own) => own !== undefined)));
    return { rowStarts, fragmentStarts, held };
  });
}

/** Puts the rows of the batches end to end in a kernel's memory. */
export async function loadBatches(
  kernel: Kernel,
  batches: readonly RowBatch[],
  { stride }: RecordLayout,
): Promise<KernelRows> {
  const start = kernel.allocate(rowBytesOf(batches));
  const release = kernel.mark();
  const fragments = batches.map((batch) => batch.fragment);
  const byteLength = bytesOfFragments(fragments);
  let from = kernel.allocate(byteLength);
  await loadFragments(fragments, kernel.bytes(from, byteLength));

  let to = start;
  for (const { fragment, rowBytes } of batches) {
    if (fragment.byteLength < rowBytes) kernel.loops.unsqueeze(from, rowBytes / stride, stride, to);
    else kernel.bytes(to, rowBytes).set(kernel.bytes(from, rowBytes));
    from += fragment.byteLength;
    to += rowBytes;
  }
  release();
  return { start, count: (to - start) / stride };
}

/** Rows on their way to a bucket: held in memory, or spilled to a temporary file. */
import type { TaskContext } from '../../scheduler/messages.ts';
import { countRecords } from '../formats/records.ts';
import type { RecordLayout } from '../formats/records.ts';
import { readBlobInto } from '../io/blob-source.ts';
import { platform } from '../io/platform.ts';
import type { Planes } from '../tree/kd-planes.ts';
import { withKernel } from '../tree/kernel.ts';
import { sortByLeaf } from '../tree/sort-by-leaf.ts';

export interface SpillFile {
  readonly folder: string;
  readonly name: string;
  /** Instead of the file, when there was no room for it. */
  readonly blob?: Blob;
}

export type Fragment =
  Uint8Array | (SpillFile & { readonly byteOffset: number; readonly byteLength: number });

export interface Routing {
  readonly planes: Planes;
  /** Differs from range to range, so that identical points spread over the buckets. */
  readonly firstIndex: number;
  /** Absent when the rows may stay in memory. */
  readonly spill?: SpillFile;
}

/** Rows sorted by bucket. Bucket `b` has the bytes `starts[b]` to `starts[b + 1]`. */
export interface Routed {
  readonly starts: Int32Array;
  /** One array a bucket, unless the rows were spilled. */
  readonly held?: (Uint8Array | undefined)[];
  readonly spill?: SpillFile;
}

export const bytesOfFragments = (fragments: readonly Fragment[]): number =>
  fragments.reduce((sum, fragment) => sum + fragment.byteLength, 0);

export const heldBuffers = (fragments: readonly Fragment[]): ArrayBufferLike[] =>
  fragments.flatMap((fragment) => (fragment instanceof Uint8Array ? [fragment.buffer] : []));

/** Hands over one bucket's fragments. Those in memory are no longer referred to by `routed`. */
export function takeFragments(routed: readonly Routed[], bucket: number): Fragment[] {
  return routed.flatMap(({ starts, held, spill }): Fragment[] => {
    const byteLength = starts[bucket + 1] - starts[bucket];
    if (byteLength === 0) return [];
    if (!held) return [{ ...spill!, byteOffset: starts[bucket], byteLength }];
    const rows = held[bucket]!;
    held[bucket] = undefined;
    return [rows];
  });
}

/** The worker's half of routing. `rows` may be scratch memory. */
export function routeRows(
  rows: Uint8Array,
  layout: RecordLayout,
  { planes, firstIndex, spill }: Routing,
  context: TaskContext,
): Promise<Routed> {
  return withKernel(async (kernel) => {
    const input = { start: kernel.copyIn(rows), count: countRecords(rows, layout) };
    const pointers = sortByLeaf(kernel, input, layout, planes, firstIndex);
    const starts = Int32Array.from(pointers, (pointer) => pointer - pointers[0]);
    const sorted = kernel.bytes(pointers[0], starts.at(-1)!);
    if (spill) {
      const blob = await platform().spill.write(spill.folder, spill.name, sorted);
      return { starts, spill: blob ? { ...spill, blob } : spill };
    }
    const held = Array.from(starts.subarray(1), (end, bucket) =>
      end > starts[bucket] ? sorted.slice(starts[bucket], end) : undefined,
    );
    context.transfer(...heldBuffers(held.filter((own) => own !== undefined)));
    return { starts, held };
  });
}

/** Copies fragments end to end into `rows`, which has their length. */
export async function loadFragments(
  fragments: readonly Fragment[],
  rows: Uint8Array,
): Promise<Uint8Array> {
  let at = 0;
  const reads = fragments.map(async (fragment) => {
    const into = rows.subarray(at, (at += fragment.byteLength));
    if (fragment instanceof Uint8Array) return into.set(fragment);
    const { folder, name, blob, byteOffset } = fragment;
    if (!blob) return platform().spill.read(folder, name, byteOffset, into);
    await readBlobInto(blob.slice(byteOffset, byteOffset + into.length), into);
  });
  // All must have ended before the memory can go to another task.
  await Promise.allSettled(reads);
  await Promise.all(reads);
  return rows;
}

/** Rows on their way to a bucket: held in memory, or spilled to a temporary file. */
import type { TaskContext } from '../../scheduler/messages.ts';
import { countRecords } from '../formats/records.ts';
import type { RecordLayout } from '../formats/records.ts';
import { viewOf } from '../io/byte-source.ts';
import { platform } from '../io/platform.ts';
import type { Scratch } from '../io/scratch.ts';
import { classify } from '../tree/classify.ts';
import type { Planes } from '../tree/kd-planes.ts';
import { countLeaves, scatterRows } from '../tree/move-rows.ts';

export interface SpillFile {
  readonly folder: string;
  readonly name: string;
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
  readonly starts: Float64Array;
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
export async function routeRows(
  rows: Uint8Array,
  layout: RecordLayout,
  { planes, firstIndex, spill }: Routing,
  scratch: Scratch,
  context: TaskContext,
): Promise<Routed> {
  const leaves = scratch.take(Uint16Array, countRecords(rows, layout));
  classify(viewOf(rows), layout, planes, firstIndex, leaves);
  const counts = [...countLeaves(leaves, 1 << planes.depth)];
  const starts = new Float64Array(counts.length + 1);
  counts.forEach((count, bucket) => (starts[bucket + 1] = starts[bucket] + count * layout.stride));

  if (spill) {
    const sorted = scratch.take(Uint8Array, leaves.length * layout.stride);
    const outputs = counts.map((_, bucket) => sorted.subarray(starts[bucket], starts[bucket + 1]));
    scatterRows(rows, layout.stride, leaves, outputs);
    await platform().spill.write(spill.folder, spill.name, sorted);
    return { starts, spill };
  }
  const outputs = counts.map((count) => new Uint8Array(count * layout.stride));
  scatterRows(rows, layout.stride, leaves, outputs);
  const held = outputs.map((output) => (output.length > 0 ? output : undefined));
  context.transfer(...heldBuffers(held.filter((output) => output !== undefined)));
  return { starts, held };
}

/** Copies fragments end to end into scratch memory. */
export async function loadFragments(
  fragments: readonly Fragment[],
  scratch: Scratch,
): Promise<Uint8Array> {
  const rows = scratch.take(Uint8Array, bytesOfFragments(fragments));
  let at = 0;
  const reads = fragments.map(async (fragment) => {
    const into = rows.subarray(at, (at += fragment.byteLength));
    if (fragment instanceof Uint8Array) into.set(fragment);
    else await platform().spill.read(fragment.folder, fragment.name, fragment.byteOffset, into);
  });
  // All must have ended before the scratch memory can go to another task.
  await Promise.allSettled(reads);
  await Promise.all(reads);
  return rows;
}

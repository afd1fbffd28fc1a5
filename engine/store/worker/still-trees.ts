/** Reads our own trees, from an archive, the cache or memory alike. */
import { ScanError } from '../../base/scan-error.ts';
import type { Address, NodeRecord } from '../../formats/node-page.ts';
import type { TreeFormat } from '../../formats/tree-format.ts';
import type { ByteSource, SourceRef } from '../../io/byte-source.ts';
import { openSource } from '../../io/open-source.ts';
import { readPart } from '../../io/parts-source.ts';
import { DamagedBlock, decodeBlock } from '../../points/worker/block-decoder.ts';
import { DRAWN_ATTRIBUTES } from '../../points/worker/block-layout.ts';
import { readManifest } from '../archive.ts';
import { changeEntry } from '../entries.ts';
import { withRetries } from '../retries.ts';
import { storedTree } from '../stored-trees.ts';
import type { StoreRef } from '../stored-trees.ts';
import { forgetHandle, segmentHandle } from './cached-bytes.ts';
import { decodePage } from './segment-writer.ts';

class MissingSegment extends DamagedBlock {}

interface Stored {
  readonly info: { readonly name: string };
  readonly detail: StoreRef;
}

const archives = new WeakMap<SourceRef, ByteSource>();

/** Bytes of a segment that a task has read for several blocks. */
interface Span {
  readonly segment: number;
  readonly start: number;
  readonly bytes: Uint8Array;
}

const heldSpans = new WeakMap<StoreRef, Set<Span>>();

/** While `work` runs, the blocks of `nodes`, which lie in one segment, come from one read. */
export async function withBlocksRead<T>(
  detail: StoreRef,
  nodes: readonly NodeRecord[],
  signal: AbortSignal,
  work: () => Promise<T>,
): Promise<T> {
  const [segment] = nodes[0].block;
  const start = Math.min(...nodes.map(({ block }) => block[1]));
  const length = Math.max(...nodes.map(({ block }) => block[1] + block[2])) - start;
  const bytes = await readBytes({ detail }, [segment, start, length, length], length, signal);
  const [span, spans] = [{ segment, start, bytes }, heldSpans.get(detail) ?? new Set<Span>()];
  heldSpans.set(detail, spans.add(span));
  return work().finally(() => spans.delete(span));
}

async function readBytes(
  { detail }: Pick<Stored, 'detail'>,
  [segment, byteOffset]: Address,
  byteLength: number,
  signal: AbortSignal,
): Promise<Uint8Array> {
  for (const span of heldSpans.get(detail) ?? []) {
    const at = byteOffset - span.start;
    const holds = span.segment === segment && at >= 0 && at + byteLength <= span.bytes.length;
    if (holds) return span.bytes.subarray(at, at + byteLength);
  }
  const { archive, cacheId, loose } = detail;
  if (archive) {
    const source = archives.get(archive.source) ?? (await openSource(archive.source, signal));
    archives.set(archive.source, source);
    const start = archive.offsets.get(segment);
    if (start === undefined) throw new DamagedBlock();
    return source.read(start + byteOffset, byteLength, { signal });
  }
  const blob = loose?.get(segment) ?? (cacheId && (await segmentHandle(cacheId, segment)));
  if (!blob) throw new MissingSegment();
  signal.throwIfAborted();
  if (blob instanceof ArrayBuffer)
    return new Uint8Array(blob.slice(byteOffset, byteOffset + byteLength));
  return readPart(blob, byteOffset, byteLength);
}

/** `decode` throws a `DamagedBlock` for bytes that fail their checksum. */
export async function readStored<T>(
  tree: Stored,
  address: Address,
  byteLength: number,
  signal: AbortSignal,
  decode: (bytes: Uint8Array) => T,
): Promise<T> {
  const { archive, cacheId } = tree.detail;
  async function attempt(): Promise<T> {
    try {
      return decode(await readBytes(tree, address, byteLength, signal));
    } catch (error) {
      if (cacheId && !signal.aborted) forgetHandle(cacheId, address[0]);
      throw error;
    }
  }
  try {
    return await (archive ? attempt() : withRetries(attempt, signal));
  } catch (error) {
    signal.throwIfAborted();
    const damaged = error instanceof DamagedBlock;
    if (archive && !damaged) throw error;
    // The entry is marked before the error is thrown, so that reopening the file rebuilds it.
    const mark = damaged ? { damaged } : { readFailedAt: Date.now() };
    if (cacheId) await changeEntry(cacheId, () => mark).catch(() => {});
    const name = archive?.source.name ?? tree.info.name;
    const block = `stored block ${address[0]}:${address[1]}`;
    if (!damaged) {
      const reason = `${block} could not be read (${(error as Error).name}); reload the page, or open its file again`;
      throw new ScanError(name, reason, 'unreadable');
    }
    const fault = error instanceof MissingSegment ? 'has gone from the cache' : 'is damaged';
    const remedy = archive ? 'build the archive again' : 'open its file again';
    throw new ScanError(name, `${block} ${fault}; ${remedy}`, 'damaged');
  }
}

export const stillTrees: TreeFormat<StoreRef> = {
  async open(source, signal) {
    const { trees, segments } = await readManifest(source, signal);
    const offsets = new Map(segments.map(([id, byteOffset]) => [id, byteOffset]));
    return trees.map((info) => storedTree(info, { archive: { source: source.ref, offsets } }));
  },

  readPage: (tree, address, signal) => readStored(tree, address, address[2], signal, decodePage),

  readNode(tree, { block }, names, signal, scratch) {
    const drawnOnly = names?.every((name) => DRAWN_ATTRIBUTES.includes(name));
    return readStored(tree, block, block[drawnOnly ? 3 : 2], signal, (bytes) =>
      decodeBlock(bytes, tree.info.schema, names, scratch),
    );
  },
};

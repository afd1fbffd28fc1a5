import { platform } from '../../io/platform.ts';
import type { SinkRef, StoredSegment } from '../segment-sink.ts';
import type { Segment } from './segment-writer.ts';
import { blobOf, putInCache } from './staged-segments.ts';

export async function storeSegments(sink: SinkRef, segments: Segment[]): Promise<StoredSegment[]> {
  if (segments.length === 0) return [];
  if (sink.kind === 'file') {
    const writes = segments.map(async ({ id, bytes }) => {
      const byteOffset = Number(Atomics.add(sink.end, 0, BigInt(bytes.length)));
      await platform().writePath(sink.path, byteOffset, bytes);
      return { id, byteOffset, byteLength: bytes.length };
    });
    return Promise.all(writes);
  }

  const sizeOf = ({ id, bytes }: Segment): StoredSegment => ({ id, byteLength: bytes.length });
  const loose = (refusal?: string): StoredSegment[] =>
    segments.map((segment) => ({ ...sizeOf(segment), blob: blobOf(segment), refusal }));
  if (sink.kind === 'bytes')
    return segments.map((own) => ({ ...sizeOf(own), bytes: own.bytes.slice() }));
  if (sink.kind === 'memory') return loose();
  try {
    await putInCache(sink.id, segments);
    return segments.map(sizeOf);
  } catch (error) {
    // A full or missing cache must not stop anyone from looking at the scan.
    return loose(error instanceof Error ? error.name : 'UnknownError');
  }
}

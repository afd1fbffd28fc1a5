/** LAZ. A range is a few whole chunks, or a slice of one that is too large. */
import type { ByteSource } from '../../io/byte-source.ts';
import type { LasHeader } from '../las/header.ts';
import { joinRecords } from '../records.ts';
import { RANGE_BYTES, sampleRuns } from '../scan-format.ts';
import type { ReadContext, SampleRequest } from '../scan-format.ts';
import { Checkpoints } from './checkpoints.ts';
import { openChunk, readRows } from './chunk-reader.ts';
import type { Chunk, LazInput } from './chunk-reader.ts';
import { findChunks } from './chunk-table.ts';
import { codecOf } from './codec.ts';
import type { Codec } from './codec.ts';

export interface LazDetail {
  readonly codec: Codec;
  /** For each chunk: its first byte, its end, and its points. */
  readonly chunks: Float64Array;
  readonly lastIsCut: boolean;
  /** For each range: its first chunk, the points to skip in that, and its points. */
  readonly ranges: Float64Array;
  readonly points: number;
}

/** A small file is still shared among the workers. */
const FEWEST_RANGES = 8;
const FEWEST_RANGE_POINTS = 50_000;
/** Starting a chunk costs reads and fresh models, so this many runs of a sample become one. */
const RUNS_MERGED = 3;
const RUNS_AT_ONCE = 16;

const inputOf = (source: ByteSource, codec: Codec, signal: AbortSignal): LazInput => ({
  name: source.name,
  codec,
  read: (byteOffset, byteLength) => source.read(byteOffset, byteLength, { signal }),
});

/** Reads `start` to `end` at once, and answers from that whatever lies inside it. */
async function preloaded(input: LazInput, start: number, end: number): Promise<LazInput> {
  const bytes = await input.read(start, end - start);
  return {
    ...input,
    read: async (at, byteLength) =>
      at + byteLength <= end
        ? bytes.subarray(at - start, at - start + byteLength)
        : input.read(at, byteLength),
  };
}

function chunkAt({ chunks }: LazDetail, index: number): Chunk {
  const [start, end, points] = chunks.subarray(3 * index, 3 * index + 3);
  return { start, end, points };
}

const isCut = ({ chunks, lastIsCut }: LazDetail, index: number): boolean =>
  lastIsCut && 3 * index + 3 === chunks.length;

const slicePointsOf = ({ stride }: Codec): number => Math.ceil(RANGE_BYTES / stride);

function rangesOf(chunks: readonly Chunk[], total: number, slicePoints: number): Float64Array {
  const wanted = Math.min(slicePoints, Math.max(FEWEST_RANGE_POINTS, total / FEWEST_RANGES));
  const ranges: number[] = [];
  let room = 0;
  chunks.forEach(({ points }, index) => {
    if (points <= room) {
      ranges[ranges.length - 1] += points;
      room -= points;
      return;
    }
    const length = points > 2 * slicePoints ? slicePoints : points;
    for (let skip = 0; skip < points; skip += length) {
      ranges.push(index, skip, Math.min(length, points - skip));
    }
    room = wanted - points;
  });
  return Float64Array.from(ranges);
}

export async function planLaz(
  source: ByteSource,
  header: LasHeader,
  signal: AbortSignal,
): Promise<{ detail: LazDetail; rangeCount: number; warnings: string[] }> {
  const codec = codecOf(header, source.name);
  const found = await findChunks(inputOf(source, codec, signal), header, source.size);
  const points = found.chunks.reduce((sum, chunk) => sum + chunk.points, 0);
  const ranges = rangesOf(found.chunks, points, slicePointsOf(codec));
  const chunks = Float64Array.from(
    found.chunks.flatMap(({ start, end, points }) => [start, end, points]),
  );
  // A file that is cut short has its own warning, which also explains the missing table.
  const isWorthSaying = found.tableIsMissing && points > 0 && points >= header.claimedPoints;
  return {
    detail: { codec, chunks, lastIsCut: found.lastIsCut, ranges, points },
    rangeCount: ranges.length / 3,
    warnings: isWorthSaying
      ? ['its table of LAZ chunks is missing or damaged, and was rebuilt']
      : [],
  };
}

const checkpointsOfFile = new WeakMap<LazDetail, Checkpoints>();

export async function readLaz(
  source: ByteSource,
  detail: LazDetail,
  range: number,
  { signal, scratch }: ReadContext,
): Promise<Uint8Array> {
  const { codec } = detail;
  const [first, skip, points] = detail.ranges.subarray(3 * range, 3 * range + 3);
  const input = inputOf(source, codec, signal);
  const firstChunk = chunkAt(detail, first);
  if (points < firstChunk.points) {
    const checkpoints = checkpointsOfFile.get(detail) ?? new Checkpoints();
    checkpointsOfFile.set(detail, checkpoints);
    const slice = scratch.take(Uint8Array, slicePointsOf(codec) * codec.stride);
    const state = await checkpoints.seek(input, firstChunk, skip, slice);
    const rows = slice.subarray(0, points * codec.stride);
    await readRows(input, state, rows, isCut(detail, first));
    checkpoints.keep(state);
    return rows;
  }

  const rows = scratch.take(Uint8Array, points * codec.stride);
  const end = detail.ranges[3 * range + 3] ?? detail.chunks.length / 3;
  const bytesEnd = Math.min(chunkAt(detail, end - 1).end, firstChunk.start + 2 * RANGE_BYTES);
  const loaded = await preloaded(input, firstChunk.start, bytesEnd);
  for (let index = first, at = 0; index < end; index++) {
    signal.throwIfAborted();
    const state = await openChunk(loaded, chunkAt(detail, index));
    const own = rows.subarray(at, (at += state.chunk.points * codec.stride));
    await readRows(loaded, state, own, isCut(detail, index));
  }
  return rows;
}

/** How many points to take from the start of which chunks: the runs that fall in each, joined. */
function prefixesOf(detail: LazDetail, request: SampleRequest): [index: number, points: number][] {
  const runs = Math.ceil(request.runs / RUNS_MERGED);
  const runLength = request.runLength * RUNS_MERGED;
  const prefixes = new Map<number, number>();
  let [index, before] = [0, 0];
  for (const { start, length } of sampleRuns(detail.points, {
    part: 0,
    parts: 1,
    runs,
    runLength,
  })) {
    while (start >= before + detail.chunks[3 * index + 2]) before += detail.chunks[3 * index++ + 2];
    const points = (prefixes.get(index) ?? 0) + length;
    prefixes.set(index, Math.min(points, detail.chunks[3 * index + 2]));
  }
  return [...prefixes].filter((_, turn) => turn % request.parts === request.part);
}

/** Below this size, one read of a chunk costs less than one for each of its layers. */
const SMALL_CHUNK_BYTES = 128 << 10;

/** With fewer chunks than this, their first points say too little of where a scan lies. */
const FEWEST_OUTLINE_CHUNKS = 16;

/** A chunk begins with its first point uncompressed, so these take one short read each. */
async function firstPointsOfChunks(
  input: LazInput,
  detail: LazDetail,
  request: SampleRequest,
): Promise<Uint8Array> {
  const { stride } = detail.codec;
  const chunks = sampleRuns(detail.chunks.length / 3, { ...request, runLength: 1 })
    .map(({ start }) => chunkAt(detail, start))
    .filter(({ start, end, points }) => points > 0 && end - start >= stride);
  const rows = await Promise.all(chunks.map(({ start }) => input.read(start, stride)));
  return joinRecords(rows.filter((row) => row.length === stride));
}

export async function sampleLaz(
  source: ByteSource,
  detail: LazDetail,
  request: SampleRequest,
  { signal }: ReadContext,
): Promise<Uint8Array> {
  const { codec } = detail;
  const input = inputOf(source, codec, signal);
  if (request.undecoded && detail.chunks.length / 3 >= FEWEST_OUTLINE_CHUNKS) {
    return firstPointsOfChunks(input, detail, request);
  }
  async function readPrefix([index, points]: [number, number]): Promise<Uint8Array> {
    const chunk = chunkAt(detail, index);
    const size = chunk.end - chunk.start;
    const likelyBytes = codec.layers
      ? 0
      : Math.ceil((2 * size * points) / chunk.points) + (16 << 10);
    const byteLength =
      codec.layers && size <= SMALL_CHUNK_BYTES ? size : Math.min(size, likelyBytes, RANGE_BYTES);
    const loaded =
      byteLength > 0 ? await preloaded(input, chunk.start, chunk.start + byteLength) : input;
    const rows = new Uint8Array(points * codec.stride);
    await readRows(loaded, await openChunk(loaded, chunk), rows, isCut(detail, index));
    return rows;
  }

  const prefixes = prefixesOf(detail, request);
  const parts: Uint8Array[] = [];
  for (let at = 0; at < prefixes.length; at += RUNS_AT_ONCE) {
    parts.push(...(await Promise.all(prefixes.slice(at, at + RUNS_AT_ONCE).map(readPrefix))));
  }
  return joinRecords(parts);
}

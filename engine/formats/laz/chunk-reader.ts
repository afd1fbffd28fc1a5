/** Decodes one chunk from its start, and fetches only the bytes that the wanted points need. */
import { viewOf } from '../../io/byte-source.ts';
import { ScanError } from '../../io/scan-error.ts';
import { headBytesOf, parseLayeredHead } from './codec.ts';
import type { Codec } from './codec.ts';
import { newLayeredState, readLayeredRow } from './layered.ts';
import type { LayeredState } from './layered.ts';
import { newPointwiseState, readPointwiseRow } from './pointwise.ts';
import type { PointwiseState } from './pointwise.ts';
import { BadCode, feed, newStream, OutOfBytes } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';

export interface LazInput {
  readonly name: string;
  readonly codec: Codec;
  read(byteOffset: number, byteLength: number): Promise<Uint8Array>;
}

export interface Chunk {
  readonly start: number;
  readonly end: number;
  readonly points: number;
}

/** Where a stream lies in the file. */
interface Span {
  readonly stream: Stream;
  windowStart: number;
  readonly end: number;
  /** A guess, which sizes the reads. */
  readonly bytesPerPoint: number;
}

/** Plain data: a clone of it resumes decoding at the same point. */
export interface ChunkState {
  readonly chunk: Chunk;
  readonly first: Uint8Array;
  readonly spans: readonly Span[];
  readonly layers: readonly (Stream | undefined)[];
  readonly layered?: LayeredState;
  readonly pointwise?: PointwiseState;
  decoded: number;
}

/** Even identical points cost more than this allows, so a count beyond it is a lie. */
export const MAX_POINTS_PER_BYTE = 2048;
const WINDOW_BYTES = 1 << 20;
const SMALLEST_STEP = 16;

/** No point takes more from one stream: a symbol costs under two bytes. */
const worstBytesPerPoint = ({ layers, stride }: Codec): number => (layers ? 64 : 4 * stride + 32);

export const damagedChunk = (name: string, { start }: Chunk): ScanError =>
  new ScanError(
    name,
    `the compressed points from byte ${start} on are damaged, or their count is wrong`,
    'damaged',
  );

export async function openChunk(input: LazInput, chunk: Chunk): Promise<ChunkState> {
  const { codec } = input;
  const headBytes = headBytesOf(codec);
  const head = await input.read(chunk.start, headBytes);
  let at = chunk.start + headBytes;
  if (head.length < headBytes || at > chunk.end) throw damagedChunk(input.name, chunk);
  const sizes = codec.layers ? parseLayeredHead(codec, head).sizes : [chunk.end - at];
  const spans: Span[] = [];
  const layers = sizes.map((size, layer) => {
    if (size === 0 && layer > 0) return undefined;
    const stream = newStream();
    const end = Math.max(at, Math.min(at + size, chunk.end));
    spans.push({ stream, windowStart: at, end, bytesPerPoint: size / chunk.points });
    at += size;
    return stream;
  });
  // A copy, whatever kind of array the source gave.
  const first = new Uint8Array(head.subarray(0, codec.stride));
  const record = viewOf(first.slice());
  return {
    chunk,
    first,
    spans,
    layers,
    layered: codec.layers ? newLayeredState(codec, record) : undefined,
    pointwise: codec.layers ? undefined : newPointwiseState(codec, record),
    decoded: 0,
  };
}

/** The first byte of the file that a stream has not consumed. */
const positionOf = ({ windowStart, stream }: Span): number => windowStart + stream.at;

/** For a chunk with one stream: where it ends if the latest point was its last. */
export const consumedUpTo = (state: ChunkState): number => positionOf(state.spans[0]);

/** Refills the windows that run low. Returns how many points can be decoded before the next call. */
async function refill(input: LazInput, { spans }: ChunkState, wanted: number): Promise<number> {
  const worst = worstBytesPerPoint(input.codec);
  const safePoints = ({ windowStart, stream, end }: Span): number => {
    if (stream.end > 0 && windowStart + stream.end >= end) return Infinity;
    return windowStart === end ? Infinity : Math.floor((stream.end - stream.at) / worst);
  };
  const low = spans.filter((span) => safePoints(span) < SMALLEST_STEP);
  await Promise.all(
    low.map(async (span) => {
      const start = positionOf(span);
      const expected = Math.min(WINDOW_BYTES, Math.ceil(1.5 * wanted * span.bytesPerPoint));
      const byteLength = Math.min(span.end - start, expected + 4 * SMALLEST_STEP * worst);
      const bytes = await input.read(start, byteLength);
      if (bytes.length < byteLength) throw new BadCode();
      span.windowStart = start;
      feed(span.stream, bytes);
    }),
  );
  return Math.min(wanted, ...spans.map(safePoints));
}

function decodeRows(state: ChunkState, rows: DataView, stride: number): void {
  const { layers, layered, pointwise } = state;
  const end = rows.byteLength;
  for (let at = 0; at < end; at += stride) {
    if (layered) readLayeredRow(layers, layered, rows, at);
    else readPointwiseRow(layers[0]!, pointwise!, rows, at);
    state.decoded++;
  }
}

/**
 * Fills `rows` with the chunk's next points. Returns false if its bytes end first: `state.decoded`
 * then counts the whole points, and the state is of no further use.
 */
export async function tryRows(
  input: LazInput,
  state: ChunkState,
  rows: Uint8Array,
): Promise<boolean> {
  const { stride } = input.codec;
  let at = 0;
  if (state.decoded === 0 && rows.length > 0) {
    rows.set(state.first);
    state.decoded = 1;
    at = stride;
  }
  try {
    while (at < rows.length) {
      const step = stride * (await refill(input, state, (rows.length - at) / stride));
      if (state.spans.some(({ stream }) => stream.end === 0)) return false;
      decodeRows(state, viewOf(rows.subarray(at, at + step)), stride);
      at += step;
    }
    return true;
  } catch (error) {
    if (error instanceof OutOfBytes) return false;
    throw error instanceof BadCode ? damagedChunk(input.name, state.chunk) : error;
  }
}

/** LAZ has no checksum, but damage seldom leaves a long stream ending where it should. */
const ENDING_SLACK = 1;

/** Fills `rows` with the chunk's next points. Only a chunk that `isCut` may have bytes left over. */
export async function readRows(
  input: LazInput,
  state: ChunkState,
  rows: Uint8Array,
  isCut = false,
): Promise<void> {
  const { chunk, spans } = state;
  if (!(await tryRows(input, state, rows))) throw damagedChunk(input.name, chunk);
  if (isCut || state.decoded < chunk.points) return;
  // A chunk of one point never opens its streams, which hold four bytes each.
  const slack = chunk.points === 1 ? 4 : ENDING_SLACK;
  if (spans.some((span) => Math.abs(span.end - positionOf(span)) > slack)) {
    throw damagedChunk(input.name, chunk);
  }
}

/**
 * Decodes a chunk whose count is in doubt, up to `chunk.points`. Unless the count `isLikely`, it
 * stops at the last byte, as an arithmetic code can go on giving points that were never written.
 */
export async function countPoints(
  input: LazInput,
  state: ChunkState,
  isLikely: boolean,
): Promise<void> {
  const { chunk } = state;
  const { stride, layers } = input.codec;
  const rows = new Uint8Array(Math.ceil(WINDOW_BYTES / stride) * stride);
  while (state.decoded < chunk.points) {
    let points = Math.min(chunk.points - state.decoded, rows.length / stride);
    if (!isLikely && layers === 0) {
      const bytesLeft = chunk.end - consumedUpTo(state);
      if (bytesLeft <= (state.decoded === 1 ? 4 : 0)) return;
      points = Math.min(points, Math.ceil(bytesLeft / worstBytesPerPoint(input.codec)));
    }
    if (!(await tryRows(input, state, rows.subarray(0, points * stride)))) return;
  }
}

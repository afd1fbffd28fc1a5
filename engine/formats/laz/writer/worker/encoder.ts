/** Runs the WebAssembly in `kernels/laz/encoder/`. Each call ends before the next, so one instance serves a thread. */
import { joinBytes } from '../../../../base/join-arrays.ts';
import { instancesOf } from '../../../../base/kernel-stack.ts';
import { viewOf } from '../../../../io/byte-source.ts';
import { codecOf, describeItems } from '../../codec.ts';
import { laszipRecord } from '../laz-file.ts';
import type { ChunkSize, RecordFormat } from '../laz-file.ts';
import { LAZ_ENCODER_BASE64 } from './encoder-binary.ts';

/** `kernels/laz/encoder/index.ts` describes these. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly HEAP_END: WebAssembly.Global;
  beginChunk(layers: number, description: number, first: number): void;
  beginTable(): void;
  open(layer: number, start: number): void;
  close(layer: number): number;
  writeRows(count: number, rows: number, stride: number): void;
  writeTableCell(column: number, difference: number): void;
}

const PAGE_BYTES = 1 << 16;
/** Rows enter the instance in pieces that fit the processor's cache. */
const PIECE_BYTES = 128 << 10;
const SLACK_BYTES = 64;
/** A symbol takes at most 2 bytes and a difference 7, so no field grows to three times its size. */
const MOST_GROWTH = 3;
/** The largest group of fields that has a layer of its own is a wave packet. */
const LARGEST_LAYER_BYTES = 29;

class Encoder {
  static #instance?: Exports;

  readonly exports: Exports;
  readonly memory: Uint8Array;
  /** Where the description of the items goes, and after it each piece of the rows. */
  readonly input: number;
  readonly #starts: number[];

  /** `rooms` are the most bytes that each stream can come to. */
  constructor(rooms: readonly number[]) {
    this.exports = Encoder.#instance ??= instancesOf<Exports>(LAZ_ENCODER_BASE64)();
    const { memory, HEAP_END } = this.exports;
    this.input = HEAP_END.value as number;
    let end = this.input + PIECE_BYTES + 2 * SLACK_BYTES;
    this.#starts = rooms.map((room) => (end += room + SLACK_BYTES) - room - SLACK_BYTES);
    const missing = end - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.memory = new Uint8Array(memory.buffer);
  }

  open(): void {
    this.#starts.forEach((start, layer) => this.exports.open(layer, start));
  }

  /** The bytes of each stream, valid until the next encoder is made. */
  close(): Uint8Array[] {
    return this.#starts.map((start, layer) =>
      this.memory.subarray(start, this.exports.close(layer) >>> 0),
    );
  }
}

/** One chunk of all the rows in `parts`, each of which holds at least one, and only whole ones. */
export function encodeChunk(parts: readonly Uint8Array[], format: RecordFormat): Uint8Array {
  const codec = codecOf({ ...format, records: [laszipRecord(format, 0)] }, 'the export');
  const { stride, layers, items } = codec;
  const count = parts.reduce((sum, { length }) => sum + length, 0) / stride;
  const groups = layers - (stride - (items.extra?.byteOffset ?? stride));
  const fieldBytes = layers
    ? Array.from({ length: layers }, (_, layer) => (layer < groups ? LARGEST_LAYER_BYTES : 1))
    : [stride];
  const encoder = new Encoder(fieldBytes.map((bytes) => MOST_GROWTH * bytes * count));
  const { exports, memory, input } = encoder;

  const first = parts[0].subarray(0, stride);
  const piece = input + SLACK_BYTES;
  memory.set(describeItems(codec), input);
  memory.set(first, piece);
  exports.beginChunk(layers, input, piece);
  encoder.open();
  const pieceBytes = PIECE_BYTES - (PIECE_BYTES % stride);
  for (const [index, rows] of parts.entries()) {
    for (let at = index === 0 ? stride : 0; at < rows.length; at += pieceBytes) {
      const own = rows.subarray(at, at + pieceBytes);
      memory.set(own, piece);
      exports.writeRows(own.length / stride, piece, stride);
    }
  }
  const streams = encoder.close();
  const sizes = Uint32Array.from(layers ? [count, ...streams.map(({ length }) => length)] : []);
  return joinBytes([first, new Uint8Array(sizes.buffer), ...streams]);
}

/** The table that ends the points. It gives each chunk's points only if they vary. */
export function encodeChunkTable(chunks: readonly ChunkSize[], varies: boolean): Uint8Array {
  const head = new Uint8Array(8);
  viewOf(head).setUint32(4, chunks.length, true);
  if (chunks.length === 0) return head;
  const encoder = new Encoder([MOST_GROWTH * 8 * chunks.length]);
  encoder.exports.beginTable();
  encoder.open();
  let before: ChunkSize = { points: 0, byteLength: 0 };
  for (const chunk of chunks) {
    if (varies) encoder.exports.writeTableCell(0, chunk.points - before.points);
    encoder.exports.writeTableCell(1, chunk.byteLength - before.byteLength);
    before = chunk;
  }
  return joinBytes([head, ...encoder.close()]);
}

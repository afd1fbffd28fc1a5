/**
 * Runs the WebAssembly in `kernels/laz/`. A thread has one instance, as each reserves gigabytes of
 * address space. Decoders take turns in it, and one that must make way keeps a copy of its state.
 */
import { instancesOf } from '../../base/kernel-stack.ts';
import { describeItems } from './codec.ts';
import type { Codec } from './codec.ts';
import { LAZ_BASE64 } from './decoder-binary.ts';

/** `kernels/laz/index.ts` describes these. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly HEAP: WebAssembly.Global;
  readonly HEAP_END: WebAssembly.Global;
  beginChunk(layers: number, description: number): void;
  beginTable(stride: number): void;
  feed(layer: number, start: number, end: number): void;
  readRows(count: number, rows: number): void;
  rowsDone(): number;
  nextByte(layer: number): number;
  heapTop(): number;
  takeFault(): number;
}

/** Some coded bytes of one stream. */
export interface Window {
  readonly layer: number;
  bytes: Uint8Array;
  /** How many have been consumed. The last symbol may take a few that are not there. */
  at: number;
}

/** The bytes cannot be what an encoder wrote, or the next symbol needs bytes beyond a window. */
const FAULTS = [undefined, 'bad code', 'out of bytes'] as const;
export type Fault = NonNullable<(typeof FAULTS)[number]>;

const PAGE_BYTES = 1 << 16;
/** Rows leave the instance in pieces that fit the processor's cache. */
const PIECE_BYTES = 128 << 10;
const SLACK_BYTES = 16;

const instantiate = instancesOf<Exports>(LAZ_BASE64);

/** All of the memory, with room for `byteLength` bytes beyond the decoder's state. */
function memoryOf({ memory, HEAP_END }: Exports, byteLength: number): Uint8Array {
  const missing = (HEAP_END.value as number) + byteLength - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  return new Uint8Array(memory.buffer);
}

export class Decoder {
  static #instance?: Exports;
  /** Whose state the instance holds. */
  static #resident?: Decoder;

  readonly #stride: number;
  readonly #begin: (instance: Exports) => void;
  /** Its state when it last made way. It is replaced and never changed, so clones share it. */
  #saved?: Uint8Array;

  private constructor(stride: number, begin: (instance: Exports) => void) {
    this.#stride = stride;
    this.#begin = begin;
  }

  /** For the points that follow `first` in a chunk. */
  static ofChunk(codec: Codec, first: Uint8Array): Decoder {
    return new Decoder(codec.stride, (instance) => {
      const [items, start] = [describeItems(codec), instance.HEAP_END.value as number];
      const memory = memoryOf(instance, items.length + first.length);
      memory.set(items, start);
      memory.set(first, start + items.length);
      instance.beginChunk(codec.layers, start);
    });
  }

  static ofTable(stride: number): Decoder {
    return new Decoder(stride, (instance) => instance.beginTable(stride));
  }

  /** One that resumes at the same point. */
  clone(): Decoder {
    if (Decoder.#resident === this) this.#save();
    const clone = new Decoder(this.#stride, this.#begin);
    clone.#saved = this.#saved;
    return clone;
  }

  /** Says that it will not be used again, which saves a copy of its state. */
  close(): void {
    if (Decoder.#resident === this) Decoder.#resident = undefined;
  }

  /** Fills `rows` and moves the windows on. After a fault, only `count` rows are whole. */
  read(windows: readonly Window[], rows: Uint8Array): { count: number; fault?: Fault } {
    const instance = this.#enter();
    const stride = this.#stride;
    const pieceRows = Math.ceil(PIECE_BYTES / stride);
    const piece = instance.HEAP_END.value as number;
    let end = piece + pieceRows * stride + SLACK_BYTES;
    const starts = windows.map(({ bytes, at }) => {
      const start = end;
      end += Math.max(0, bytes.length - at) + SLACK_BYTES;
      return start - at;
    });
    const memory = memoryOf(instance, end - piece);

    let taken = 0;
    let fault: Fault | undefined;
    const takeRows = (): void => {
      const done = instance.rowsDone();
      rows.set(memory.subarray(piece, piece + (done - taken) * stride), taken * stride);
      taken = done;
    };
    try {
      windows.forEach(({ layer, bytes, at }, index) => {
        const [from, to] = [starts[index] + at, starts[index] + bytes.length];
        memory.set(bytes.subarray(at), from);
        memory.fill(0, Math.max(from, to), Math.max(from, to) + SLACK_BYTES);
        instance.feed(layer, from, to);
      });
      for (const count = rows.length / stride; taken < count; takeRows()) {
        instance.readRows(Math.min(pieceRows, count - taken), piece);
      }
    } catch (error) {
      fault = FAULTS[instance.takeFault()];
      if (!fault) throw error;
      takeRows();
    }
    windows.forEach((own, index) => (own.at = instance.nextByte(own.layer) - starts[index]));
    return { count: taken, fault };
  }

  #enter(): Exports {
    const instance = (Decoder.#instance ??= instantiate());
    if (Decoder.#resident === this) return instance;
    if (Decoder.#resident) Decoder.#resident.#save();
    const memory = memoryOf(instance, 0);
    if (this.#saved) memory.set(this.#saved, instance.HEAP.value as number);
    else this.#begin(instance);
    Decoder.#resident = this;
    return instance;
  }

  #save(): void {
    const instance = Decoder.#instance!;
    const start = instance.HEAP.value as number;
    this.#saved = memoryOf(instance, 0).slice(start, instance.heapTop());
  }
}

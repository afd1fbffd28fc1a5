/** An instance of a WebAssembly kernel, with a stack of memory for it to work on. */
import { bytesOfBase64 } from './base64.ts';
import type { ArrayType } from './scratch.ts';

/** A byte's place in a kernel's memory. */
export type Pointer = number;

/** A kernel's functions all take and return numbers. */
export type KernelExports<Name extends string> = Record<Name, (...values: number[]) => number> & {
  readonly memory: WebAssembly.Memory;
  readonly HEAP_START: WebAssembly.Global;
};

const PAGE_BYTES = 1 << 16;
/** The loops may run this far past an array, as they take several values at a time. */
const SLACK_BYTES = 64;

/** Returns the function that makes instances of a binary, which is compiled at its first call. */
export function instancesOf<Exports>(base64: string): () => Exports {
  let compiled: WebAssembly.Module | undefined;
  return () => {
    compiled ??= new WebAssembly.Module(bytesOfBase64(base64));
    return new WebAssembly.Instance(compiled).exports as Exports;
  };
}

export class KernelStack<Exports extends KernelExports<never>> {
  readonly loops: Exports;
  #top: Pointer;

  constructor(exports: Exports) {
    this.loops = exports;
    this.#top = exports.HEAP_START.value as Pointer;
  }

  get byteLength(): number {
    return this.loops.memory.buffer.byteLength;
  }

  /** Arbitrary content. It may grow the memory, which ends every view taken before. */
  allocate(byteLength: number): Pointer {
    const pointer = Math.ceil(this.#top / 64) * 64;
    this.#top = pointer + byteLength + SLACK_BYTES;
    const missing = this.#top - this.byteLength;
    // The memory grows in large steps, as pages cost nothing until they are touched.
    if (missing > 0) this.loops.memory.grow(Math.ceil((missing + this.#top / 4) / PAGE_BYTES));
    return pointer;
  }

  /** Frees what `work` allocates when it returns. */
  scope<T>(work: () => T): T {
    const release = this.mark();
    try {
      return work();
    } finally {
      release();
    }
  }

  /** Returns the function that frees what is allocated from now on. */
  mark(): () => void {
    const top = this.#top;
    return () => void (this.#top = top);
  }

  copyIn(array: ArrayBufferView): Pointer {
    const { buffer, byteOffset, byteLength } = array;
    const pointer = this.allocate(byteLength);
    this.bytes(pointer, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    return pointer;
  }

  bytes(pointer: Pointer, length: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.loops.memory.buffer, pointer, length);
  }

  words(pointer: Pointer, length: number): Int32Array<ArrayBuffer> {
    return new Int32Array(this.loops.memory.buffer, pointer, length);
  }

  view<T>(type: ArrayType<T>, pointer: Pointer, length: number): T {
    return new type(this.loops.memory.buffer, pointer, length);
  }
}

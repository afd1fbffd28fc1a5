/** An instance of the WebAssembly in `kernels/`, with a stack of memory for it to work on. */
import { bytesOfBase64 } from '../../base/base64.ts';
import { checksumOfSums } from '../../base/checksum.ts';
import { whenIdle } from '../../base/scratch.ts';
import type { ArrayType } from '../../base/scratch.ts';
import { KERNEL_BASE64, type LoopName } from './kernel-binary.ts';

/** A byte's place in a kernel's memory. */
export type Pointer = number;

/** The functions of `kernels/index.ts`, where they are described. All take and return numbers. */
type Loops = Record<LoopName, (...values: number[]) => number>;

const PAGE_BYTES = 1 << 16;
/** The loops may run this far past an array. */
const SLACK_BYTES = 32;
const KEPT_BYTES = 16 << 20;

let compiled: WebAssembly.Module | undefined;

export class Kernel {
  readonly loops: Loops;
  readonly #memory: WebAssembly.Memory;
  readonly #results: Pointer;
  #top: Pointer;

  constructor() {
    compiled ??= new WebAssembly.Module(bytesOfBase64(KERNEL_BASE64));
    const { exports } = new WebAssembly.Instance(compiled);
    this.loops = exports as unknown as Loops;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#results = (exports.RESULTS as WebAssembly.Global).value as Pointer;
    this.#top = this.loops.firstFreeByte();
  }

  get byteLength(): number {
    return this.#memory.buffer.byteLength;
  }

  /** Arbitrary content. It may grow the memory, which ends every view taken before. */
  allocate(byteLength: number): Pointer {
    const pointer = Math.ceil(this.#top / 64) * 64;
    this.#top = pointer + byteLength + SLACK_BYTES;
    const missing = this.#top - this.byteLength;
    // The memory grows in large steps, as pages cost nothing until they are touched.
    if (missing > 0) this.#memory.grow(Math.ceil((missing + this.#top / 4) / PAGE_BYTES));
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
    return new Uint8Array(this.#memory.buffer, pointer, length);
  }

  words(pointer: Pointer, length: number): Int32Array<ArrayBuffer> {
    return new Int32Array(this.#memory.buffer, pointer, length);
  }

  view<T>(type: ArrayType<T>, pointer: Pointer, length: number): T {
    return new type(this.#memory.buffer, pointer, length);
  }

  /** `checksum` of some words in this memory, several times as fast. */
  checksum(pointer: Pointer, wordCount: number): number {
    this.loops.runningSums(pointer, wordCount);
    const { results } = this;
    return checksumOfSums(results[0], results[1]);
  }

  /** What the last loop left as its results. */
  get results(): Float64Array {
    return this.view(Float64Array, this.#results, 8);
  }
}

/** WebAssembly memory never shrinks, so idle instances are released. */
let free: Kernel[] = [];
let small: Kernel | undefined;
const noteUse = whenIdle(() => {
  free = [];
  // The small kernel stays unless it has grown: a released one holds address space for long.
  if (small && small.byteLength > KEPT_BYTES) small = undefined;
});

/**
 * For work on one block that never waits. Borrowing from `withKernel` would add to its instances,
 * each of which ends up as large as the largest job.
 */
export function withSmallKernel<T>(work: (kernel: Kernel) => T): T {
  const kernel = (small ??= new Kernel());
  noteUse();
  return kernel.scope(() => work(kernel));
}

/** Lends a kernel that no other task uses meanwhile. */
export async function withKernel<T>(work: (kernel: Kernel) => T | Promise<T>): Promise<T> {
  const kernel = free.pop() ?? new Kernel();
  const release = kernel.mark();
  try {
    return await work(kernel);
  } finally {
    release();
    free.push(kernel);
    noteUse();
  }
}

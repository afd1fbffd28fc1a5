/** Runs a kernel on arrays that lie in its own memory. The kernel exports `HEAP_START`. */
import { bytesOfBase64 } from './base64.ts';
import { whenIdle } from './scratch.ts';
import type { ArrayType } from './scratch.ts';

type Exports<Name extends string> = Record<Name, (...parameters: number[]) => number> & {
  readonly memory: WebAssembly.Memory;
  readonly HEAP_START: WebAssembly.Global;
};

const PAGE_BYTES = 1 << 16;
/** Behind each array, for the loops that take several values at a time. */
const SLACK_BYTES = 64;
/** For the small arrays that every task takes: tables and settings. */
const SMALL_ARRAY_BYTES = 2 << 20;

export class KernelMemory<Name extends string> {
  readonly #exports: Exports<Name>;
  #top: number;

  /** Makes all the room at once, because growing would detach the arrays that were taken. */
  constructor(exports: Exports<Name>, bytes: number) {
    const { memory, HEAP_START } = (this.#exports = exports);
    this.#top = HEAP_START.value as number;
    const missing = this.#top + bytes + SMALL_ARRAY_BYTES - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  }

  /** An array with arbitrary content, valid until the work ends. Never send it to another thread. */
  take<T>(type: ArrayType<T>, length: number): T {
    const start = 16 * Math.ceil(this.#top / 16);
    this.#top = start + length * type.BYTES_PER_ELEMENT + SLACK_BYTES;
    return new type(this.#exports.memory.buffer, start, length);
  }

  copyOf<T extends { set(values: ArrayLike<number>): void }>(
    type: ArrayType<T>,
    values: ArrayLike<number>,
  ): T {
    const copy = this.take(type, values.length);
    copy.set(values);
    return copy;
  }

  /** Frees the arrays that `work` takes. */
  temporarily<T>(work: () => T): T {
    const top = this.#top;
    const result = work();
    this.#top = top;
    return result;
  }

  /** The arrays must come from `take`. */
  call(name: Name, ...parameters: (number | ArrayBufferView)[]): number {
    return this.#exports[name](
      ...parameters.map((own) => (typeof own === 'number' ? own : own.byteOffset)),
    );
  }
}

/** A thread's instance of a kernel, which its tasks take turns at. */
export class KernelHost<Name extends string> {
  readonly #base64: string;
  #module?: WebAssembly.Module;
  #exports?: Exports<Name>;
  #turn: Promise<unknown> = Promise.resolve();
  /** An instance's memory never shrinks. */
  readonly #noteUse = whenIdle(() => (this.#exports = undefined));

  constructor(base64: string) {
    this.#base64 = base64;
  }

  /** Gives `work` the kernel to itself, with room for large arrays of `bytes` in all. */
  use<T>(bytes: number, work: (kernel: KernelMemory<Name>) => T | Promise<T>): Promise<T> {
    const result = this.#turn.then(() => {
      this.#module ??= new WebAssembly.Module(bytesOfBase64(this.#base64));
      this.#exports ??= new WebAssembly.Instance(this.#module).exports as unknown as Exports<Name>;
      this.#noteUse();
      return work(new KernelMemory(this.#exports, bytes));
    });
    this.#turn = Promise.allSettled([result]).then(() => {});
    return result;
  }
}

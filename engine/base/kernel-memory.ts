/** Runs a kernel on typed arrays that lie in its own memory. */
import { instancesOf, KernelStack } from './kernel-stack.ts';
import type { KernelExports } from './kernel-stack.ts';
import { whenIdle } from './scratch.ts';
import type { ArrayType } from './scratch.ts';

/** For the small arrays that every task takes: tables and settings. */
const SMALL_ARRAY_BYTES = 2 << 20;

export class KernelMemory<Name extends string> extends KernelStack<KernelExports<Name>> {
  readonly #buffer: ArrayBuffer;

  /** Makes all the room at once, because growing would detach the arrays that were taken. */
  constructor(exports: KernelExports<Name>, bytes: number) {
    super(exports);
    this.scope(() => this.allocate(bytes + SMALL_ARRAY_BYTES));
    this.#buffer = exports.memory.buffer;
  }

  /**
   * An array with arbitrary content, valid until the work or its scope ends. Never send it to
   * another thread. It throws if the room does not suffice.
   */
  take<T>(type: ArrayType<T>, length: number): T {
    return new type(this.#buffer, this.allocate(length * type.BYTES_PER_ELEMENT), length);
  }

  copyOf<T extends { set(values: ArrayLike<number>): void }>(
    type: ArrayType<T>,
    values: ArrayLike<number>,
  ): T {
    const copy = this.take(type, values.length);
    copy.set(values);
    return copy;
  }

  /** The arrays must come from `take`. */
  call(name: Name, ...parameters: (number | ArrayBufferView)[]): number {
    return this.loops[name](
      ...parameters.map((own) => (typeof own === 'number' ? own : own.byteOffset)),
    );
  }
}

/** A thread's instance of a kernel, which its tasks take turns at. */
export class KernelHost<Name extends string> {
  readonly #instantiate: () => KernelExports<Name>;
  #exports?: KernelExports<Name>;
  #turn: Promise<unknown> = Promise.resolve();
  /** An instance's memory never shrinks. */
  readonly #noteUse = whenIdle(() => (this.#exports = undefined));

  constructor(base64: string) {
    this.#instantiate = instancesOf(base64);
  }

  /** Gives `work` the kernel to itself, with room for large arrays of `bytes` in all. */
  use<T>(bytes: number, work: (kernel: KernelMemory<Name>) => T | Promise<T>): Promise<T> {
    const result = this.#turn.then(() => {
      this.#noteUse();
      return work(new KernelMemory((this.#exports ??= this.#instantiate()), bytes));
    });
    this.#turn = Promise.allSettled([result]).then(() => {});
    return result;
  }
}

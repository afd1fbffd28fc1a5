/** Runs the WebAssembly in `kernels/terrain/`, on arrays that lie in its memory. */
import { bytesOfBase64 } from '../../../base/base64.ts';
import { whenIdle } from '../../../base/scratch.ts';
import type { ArrayType } from '../../../base/scratch.ts';
import { TERRAIN_KERNEL_BASE64 } from './kernel-binary.ts';

/** `kernels/terrain/` describes these, and their parameters. */
type FunctionName =
  | 'compareBlock'
  | 'denseHeights'
  | 'detrend'
  | 'findTolerances'
  | 'gapCells'
  | 'growGround'
  | 'keepGround'
  | 'locatePoints'
  | 'markLowOutliers'
  | 'markObjects'
  | 'mergeRecords'
  | 'reduceBlock'
  | 'spreadIntoGaps'
  | 'trimGround'
  | 'useSpiral'
  | 'useWindow';

type Exports = Record<FunctionName, (...parameters: number[]) => number> & {
  readonly memory: WebAssembly.Memory;
  readonly HEAP_START: WebAssembly.Global;
};

const PAGE_BYTES = 1 << 16;
/** Behind each array, for the loops that take several values at a time. */
const SLACK_BYTES = 64;
/** For the small arrays that every task takes: tables, one block's cells, one fragment. */
const SMALL_ARRAY_BYTES = 2 << 20;

export class Kernel {
  static #module?: WebAssembly.Module;
  static #instance?: Exports;
  static #turn: Promise<unknown> = Promise.resolve();
  /** An instance's memory never shrinks. */
  static readonly #noteUse = whenIdle(() => (Kernel.#instance = undefined));

  readonly #exports: Exports;
  #top: number;

  private constructor(bytes: number) {
    Kernel.#module ??= new WebAssembly.Module(bytesOfBase64(TERRAIN_KERNEL_BASE64));
    Kernel.#instance ??= new WebAssembly.Instance(Kernel.#module).exports as unknown as Exports;
    Kernel.#noteUse();
    const { memory, HEAP_START } = (this.#exports = Kernel.#instance);
    this.#top = HEAP_START.value as number;
    const missing = this.#top + bytes + SMALL_ARRAY_BYTES - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  }

  /** Gives `work` the thread's kernel to itself, with room for large arrays of `bytes` in all. */
  static use<T>(bytes: number, work: (kernel: Kernel) => T | Promise<T>): Promise<T> {
    const result = Kernel.#turn.then(() => work(new Kernel(bytes)));
    Kernel.#turn = result.then(
      () => {},
      () => {},
    );
    return result;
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
  call(name: FunctionName, ...parameters: (number | ArrayBufferView)[]): number {
    return this.#exports[name](
      ...parameters.map((own) => (typeof own === 'number' ? own : own.byteOffset)),
    );
  }
}

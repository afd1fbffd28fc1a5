/** The kernel of `kernels/index.ts`, where its functions are described. */
import { checksumOfSums } from '../../base/checksum.ts';
import { instancesOf, KernelStack } from '../../base/kernel-stack.ts';
import type { KernelExports, Pointer } from '../../base/kernel-stack.ts';
import { whenIdle } from '../../base/scratch.ts';
import { KERNEL_BASE64, type LoopName } from './kernel-binary.ts';

export type { Pointer };

type Exports = KernelExports<LoopName> & { readonly RESULTS: WebAssembly.Global };

const KEPT_BYTES = 16 << 20;

const instantiate = instancesOf<Exports>(KERNEL_BASE64);

export class Kernel extends KernelStack<Exports> {
  readonly #results = this.loops.RESULTS.value as Pointer;

  constructor() {
    super(instantiate());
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

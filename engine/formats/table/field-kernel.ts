/** Runs the WebAssembly in `kernels/fields/`, which describes its functions. */
import { instancesOf, KernelStack } from '../../base/kernel-stack.ts';
import type { KernelExports } from '../../base/kernel-stack.ts';
import { FIELD_KERNEL_BASE64, type LoopName } from './kernel-binary.ts';

export type FieldKernel = KernelStack<KernelExports<LoopName>>;

let kernel: FieldKernel | undefined;

/** For work that never waits, on batches that fit the processor's cache. So one instance serves a thread. */
export function withFieldKernel<T>(work: (kernel: FieldKernel) => T): T {
  const own = (kernel ??= new KernelStack(
    instancesOf<KernelExports<LoopName>>(FIELD_KERNEL_BASE64)(),
  ));
  return own.scope(() => work(own));
}

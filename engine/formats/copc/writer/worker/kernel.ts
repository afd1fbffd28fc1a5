/** Runs the WebAssembly in `kernels/copc/`, which describes these functions. */
import { KernelHost } from '../../../../base/kernel-memory.ts';
import type { KernelMemory } from '../../../../base/kernel-memory.ts';
import { COPC_KERNEL_BASE64, type LoopName } from './kernel-binary.ts';

export type CopcKernel = KernelMemory<LoopName>;
export const COPC_KERNEL = new KernelHost<LoopName>(COPC_KERNEL_BASE64);

/** Runs the WebAssembly in `kernels/copc/`, which describes these functions. */
import { KernelHost } from '../../../../base/kernel-memory.ts';
import type { KernelMemory } from '../../../../base/kernel-memory.ts';
import { COPC_KERNEL_BASE64 } from './kernel-binary.ts';

type FunctionName = 'findPlaces' | 'pickRows' | 'sortByBucket' | 'takeNearest';

export type CopcKernel = KernelMemory<FunctionName>;
export const COPC_KERNEL = new KernelHost<FunctionName>(COPC_KERNEL_BASE64);

/** Runs the WebAssembly in `kernels/terrain/`, which describes these functions. */
import { KernelHost } from '../../../base/kernel-memory.ts';
import type { KernelMemory } from '../../../base/kernel-memory.ts';
import { TERRAIN_KERNEL_BASE64, type LoopName } from './kernel-binary.ts';

export type Kernel = KernelMemory<LoopName>;
export const KERNEL = new KernelHost<LoopName>(TERRAIN_KERNEL_BASE64);

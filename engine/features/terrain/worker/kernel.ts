/** Runs the WebAssembly in `kernels/terrain/`, which describes these functions. */
import { KernelHost } from '../../../base/kernel-memory.ts';
import type { KernelMemory } from '../../../base/kernel-memory.ts';
import { TERRAIN_KERNEL_BASE64 } from './kernel-binary.ts';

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

export type Kernel = KernelMemory<FunctionName>;
export const KERNEL = new KernelHost<FunctionName>(TERRAIN_KERNEL_BASE64);

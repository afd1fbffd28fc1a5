/** Turns heights into the steps of a `HeightGrid`. */
import { finiteRange } from '../../../formats/columns.ts';
import { MAX_STEPS } from '../model/height-grid.ts';

/** `base` is the height of step 0. */
export function packHeights(heights: Float32Array): { base: number; step: number; steps: string } {
  const [least, greatest] = finiteRange(heights) ?? [0, 0];
  const step = (greatest - least) / (MAX_STEPS - 1) || 1e-6;
  let bytes = '';
  for (const height of heights) {
    const steps = 1 + Math.round((height - least) / step) || 0;
    bytes += String.fromCharCode(steps & 255, steps >> 8);
  }
  return { base: least - step, step, steps: btoa(bytes) };
}

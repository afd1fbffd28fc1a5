/** The inner loops of ground and terrain. `engine/features/terrain/worker/kernel.ts` calls them. */
export { mergeRecords, reduceBlock, useWindow } from './cells';
export { compareBlock, locatePoints } from './points';
export { markObjects } from './openings';
export { denseHeights, gapCells, spreadIntoGaps } from './heights';
export { growGround, markLowOutliers, trimGround, useSpiral } from './ground-cells';
export { detrend, findTolerances, keepGround } from './surface';

export const HEAP_START: usize = __heap_base;

/**
 * The inner loops of building, decoding and searching, in AssemblyScript: TypeScript that compiles
 * to WebAssembly, where they run several times as fast for having SIMD and no bounds checks. They
 * only work on memory that `engine/points/worker/kernel.ts` hands them, and may read or write up to 32 bytes
 * past an array.
 * After a change, run `npm run kernels`.
 */
export { fromGrid, packField, splitVertices, toGrid, unpackField } from './bit-columns';
export { mostAlike } from './change/descriptors';
export { buildMomentTree } from './change/moment-tree';
export { addBalls, addCylinders } from './change/neighbourhoods';
export { fromFloat32, finiteRange, interleave, toDecimals, toFloat32 } from './floats';
export { subtractLeast, tallyFloats } from './floats';
export { rankPoints } from './importance';
export { divide, extractField, packBits, runningSums, sumIntegers, varyingBits } from './integers';
export { mergeRanked } from './merge';
export { improveNearest } from './nearest';
export { buildPointTree } from './point-tree';
export { clearPicture, findFarthest, readSums } from './raster/picture';
export { drawPoints } from './raster/points';
export { addMultiple, classNumbers, colourValues } from './raster/values';
export { compositeValues, paletteValues } from './raster/values';
export { RESULTS } from './results';
export { findRuns, gatherRows, gatherWords, scatterRuns, warm } from './rows';
export { squeeze, unsqueeze } from './squeeze';
export { dampLargestLevels } from './damp-levels';
export { addLeast, spreadAxis, toIntegers, toNumbers, unpackBits } from './unpack';
export { boxOfTriples, joinBytes, shortsToBytes, toVertices } from './vertices';

export const HEAP_START: usize = __heap_base;

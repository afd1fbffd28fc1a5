/**
 * The inner loops that turn the fields of E57, PLY and PCD records into rows.
 * `engine/formats/table/field-kernel.ts` runs them. They may run up to 16 bytes past an array.
 */
export { copyAxis, copyPositions, copyValues } from './binary-values';
export { confine, rescale, roundTo, transform } from './columns';
export { listValid, keep, writeFloats, writeIntegers } from './columns';
export { checkPages, pageChecksum, unpackFloats, unpackIntegers, unpackLongs } from './e57';

export const HEAP_START: usize = __heap_base;

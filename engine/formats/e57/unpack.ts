/** A field's stream of bits as numbers. */
import type { Pointer } from '../../base/kernel-stack.ts';
import type { FieldKernel } from '../table/field-kernel.ts';
import type { FieldCoding } from './fields.ts';

/** Float64 values in the kernel's memory. */
export type KernelColumn = readonly [start: Pointer, end: Pointer];

export function allocateColumn(kernel: FieldKernel, count: number): KernelColumn {
  const start = kernel.allocate(8 * count);
  return [start, start + 8 * count];
}

export const valuesOf = (kernel: FieldKernel, [start, end]: KernelColumn): Float64Array =>
  kernel.view(Float64Array, start, (end - start) / 8);

/** Fills a column with the values from `firstBit` on, before scale and offset. */
export function unpack(
  kernel: FieldKernel,
  stream: Uint8Array,
  firstBit: number,
  { bits, float, min, base }: FieldCoding,
  [start, end]: KernelColumn,
): void {
  const { loops } = kernel;
  const endBit = firstBit + (bits * (end - start)) / 8;
  kernel.scope(() => {
    const piece = kernel.copyIn(stream.subarray(firstBit >>> 3, Math.ceil(endBit / 8)));
    if (float) loops.unpackFloats(start, end, piece, bits);
    else if (bits <= 32) loops.unpackIntegers(start, end, piece, bits, firstBit & 7, min);
    else loops.unpackLongs(start, end, piece, bits, firstBit & 7, ...base);
  });
}

/** An E57 file is a row of pages, each ending in a checksum. Logical offsets leave those out. */

export const PAGE_BYTES = 1024;
export const CONTENT_BYTES = PAGE_BYTES - 4;

export const logicalOffset = (physical: number): number =>
  physical - 4 * Math.floor(physical / PAGE_BYTES);

export const physicalOffset = (logical: number): number =>
  logical + 4 * Math.floor(logical / CONTENT_BYTES);

/** The first record of a COPC file, which always lies at the same place. */
import { perAxis } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { startsWith, viewOf } from '../../io/byte-source.ts';

const RECORD_START = 375;
const INFO_START = RECORD_START + 54;
export const COPC_HEAD_BYTES = INFO_START + 160;
export const ENTRY_BYTES = 32;

export interface CopcInfo {
  readonly cube: Box;
  readonly spacing: number;
  readonly rootPage: { readonly byteOffset: number; readonly byteLength: number };
  readonly gpsTime: [number, number];
}

export function parseCopcInfo(head: Uint8Array): CopcInfo {
  const view = viewOf(head);
  const real = (index: number): number => view.getFloat64(INFO_START + 8 * index, true);
  const long = (index: number): number => Number(view.getBigUint64(INFO_START + 8 * index, true));
  return {
    cube: {
      min: perAxis((axis) => real(axis) - real(3)),
      max: perAxis((axis) => real(axis) + real(3)),
    },
    spacing: real(4),
    rootPage: { byteOffset: long(5), byteLength: long(6) },
    gpsTime: [real(7), real(8)],
  };
}

/**
 * Whether a file is COPC and still has its hierarchy. One that was cut short, or saved by a tool
 * that copied this record but not the octree, is left to be read as the plain LAZ that it is.
 */
export function isCopc(head: Uint8Array, fileSize: number): boolean {
  if (head.length < COPC_HEAD_BYTES || !startsWith(head, 'LASF')) return false;
  const view = viewOf(head);
  const hasRecord =
    startsWith(head.subarray(RECORD_START + 2), 'copc\0') &&
    view.getUint16(RECORD_START + 18, true) === 1;
  const compressed = head[104] >= 0x40;
  const { byteOffset, byteLength } = parseCopcInfo(head).rootPage;
  const beforePoints = byteOffset >= COPC_HEAD_BYTES && byteOffset < view.getUint32(96, true);
  const afterPoints = view.getUint32(243, true) > 0 && byteOffset > view.getBigUint64(235, true);
  const isPresent = byteLength >= ENTRY_BYTES && byteOffset + byteLength <= fileSize;
  return hasRecord && compressed && isPresent && (beforePoints || afterPoints);
}

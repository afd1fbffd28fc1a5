/** The headers of an E57 file and of its sections. Logical offsets leave out the pages' checksums. */
import { viewOf } from '../../../io/byte-source.ts';
import { PAGE_BYTES, physicalOffset } from '../spec/pages.ts';

const SECTION_HEADER_BYTES = 32;
const POINTS_SECTION = 1;

function putLongs(bytes: Uint8Array, at: number, values: readonly number[]): Uint8Array {
  values.forEach((value, index) => viewOf(bytes).setBigUint64(at + 8 * index, BigInt(value), true));
  return bytes;
}

export function fileHeader(fileBytes: number, xmlStart: number, xmlBytes: number): Uint8Array {
  const bytes = new Uint8Array(48);
  bytes.set(new TextEncoder().encode('ASTM-E57'));
  viewOf(bytes).setUint32(8, 1, true);
  return putLongs(bytes, 16, [fileBytes, physicalOffset(xmlStart), xmlBytes, PAGE_BYTES]);
}

/** For a section at `start`, whose packets follow at once. Like libE57's, it has no index. */
export function sectionHeader(start: number, packetBytes: number): Uint8Array {
  const bytes = new Uint8Array(SECTION_HEADER_BYTES);
  bytes[0] = POINTS_SECTION;
  const firstPacket = physicalOffset(start + SECTION_HEADER_BYTES);
  return putLongs(bytes, 8, [SECTION_HEADER_BYTES + packetBytes, firstPacket]);
}

/** For the section that holds an image. Its length, like every section's, is a multiple of four. */
export function blobHeader(byteLength: number): { header: Uint8Array; sectionBytes: number } {
  const header = new Uint8Array(16);
  const sectionBytes = header.length + 4 * Math.ceil(byteLength / 4);
  return { header: putLongs(header, 8, [sectionBytes]), sectionBytes };
}

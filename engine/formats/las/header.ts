import { viewOf } from '../../io/byte-source.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { ScanError } from '../../io/scan-error.ts';
import { perAxis } from '../box.ts';
import type { Vec3 } from '../box.ts';

export interface VariableRecord {
  readonly userId: string;
  readonly recordId: number;
  readonly description: string;
  readonly bytes: Uint8Array;
}

export interface LasHeader {
  readonly fileSourceId: number;
  readonly globalEncoding: number;
  readonly pointFormat: number;
  readonly compressed: boolean;
  readonly stride: number;
  readonly claimedPoints: number;
  readonly pointsStart: number;
  /** Where something other than points begins, or the file ends. */
  readonly pointsEnd: number;
  readonly scale: Vec3;
  readonly offset: Vec3;
  readonly records: readonly VariableRecord[];
}

const SMALLEST_HEADER = 227;
const LARGEST_HEADER = 375;
const RECORD_HEADER = 54;
const MAX_RECORD_BYTES = 16 << 20;

export function fixedText(bytes: Uint8Array, start: number, length: number): string {
  const field = bytes.subarray(start, start + length);
  const end = field.indexOf(0);
  return new TextDecoder().decode(end < 0 ? field : field.subarray(0, end)).trim();
}

/** The records that fit in `bytes`, however many the header claims. */
function parseRecords(bytes: Uint8Array, claimed: number): VariableRecord[] {
  const view = viewOf(bytes);
  const records: VariableRecord[] = [];
  for (let at = 0; records.length < claimed && at + RECORD_HEADER <= bytes.length;) {
    const end = at + RECORD_HEADER + view.getUint16(at + 20, true);
    if (end > bytes.length) break;
    records.push({
      userId: fixedText(bytes, at + 2, 16),
      recordId: view.getUint16(at + 18, true),
      description: fixedText(bytes, at + 22, 32),
      bytes: bytes.subarray(at + RECORD_HEADER, end),
    });
    at = end;
  }
  return records;
}

export async function readLasHeader(source: ByteSource, signal: AbortSignal): Promise<LasHeader> {
  const refuse = (reason: string): never => {
    throw new ScanError(source.name, reason);
  };
  const head = await source.read(0, LARGEST_HEADER, { signal });
  if (head.length < SMALLEST_HEADER) refuse('the LAS header is cut short');
  const view = viewOf(head);
  const headerSize = view.getUint16(94, true);
  const pointsStart = view.getUint32(96, true);
  if (headerSize < SMALLEST_HEADER || pointsStart < headerSize) refuse('the LAS header is damaged');
  const extended = head[25] >= 4 && headerSize >= LARGEST_HEADER && head.length >= LARGEST_HEADER;

  const scale = perAxis((axis) => view.getFloat64(131 + 8 * axis, true));
  const offset = perAxis((axis) => view.getFloat64(155 + 8 * axis, true));
  if (![...scale, ...offset].every(Number.isFinite) || scale.includes(0)) {
    refuse('the LAS header has no usable scale and offset');
  }

  const recordBytes = Math.min(pointsStart - headerSize, MAX_RECORD_BYTES);
  const extendedStart = extended ? Number(view.getBigUint64(235, true)) : 0;
  return {
    fileSourceId: view.getUint16(4, true),
    globalEncoding: view.getUint16(6, true),
    pointFormat: head[104] & 0x3f,
    compressed: head[104] >= 0x40,
    stride: view.getUint16(105, true),
    claimedPoints: (extended && Number(view.getBigUint64(247, true))) || view.getUint32(107, true),
    pointsStart,
    pointsEnd: extendedStart >= pointsStart ? Math.min(extendedStart, source.size) : source.size,
    scale,
    offset,
    records: parseRecords(
      await source.read(headerSize, recordBytes, { signal }),
      view.getUint32(100, true),
    ),
  };
}

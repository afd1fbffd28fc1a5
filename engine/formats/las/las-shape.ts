import { ScanError } from '../../io/scan-error.ts';
import type { RecordShape } from '../records.ts';
import type { LasHeader } from './header.ts';
import { standardFields } from './point-formats.ts';

/** The schema and layout of a LAS file's records, which the builder takes as they are. */
export function lasShape(header: LasHeader, fileName: string): RecordShape {
  const { pointFormat, stride, scale, offset, globalEncoding, fileSourceId } = header;
  const standard = standardFields(pointFormat);
  if (!standard) throw new ScanError(fileName, `LAS has no point format ${pointFormat}`);
  if (stride < standard.byteLength) {
    const reason = `records of ${stride} bytes are too short for point format ${pointFormat}`;
    throw new ScanError(fileName, reason);
  }
  const { fields } = standard;
  for (let byteOffset = standard.byteLength; byteOffset < stride; byteOffset++) {
    fields.push({ name: `extraByte${byteOffset - standard.byteLength}`, type: 'u8', byteOffset });
  }
  return {
    schema: {
      scale,
      offset,
      step: Math.max(...scale.map(Math.abs)),
      attributes: fields.map(({ name, type, scale, offset }) => ({ name, type, scale, offset })),
      las: { pointFormat, globalEncoding, fileSourceId, records: [] },
    },
    layout: { stride, positionType: 'i32', fields },
  };
}

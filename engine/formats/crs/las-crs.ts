import type { Crs } from '../schema.ts';
import { crsOfText, definedOnly, isOnEarth } from './crs-text.ts';
import { crsOfGeoKeys, GeoTag } from './geo-keys.ts';

interface RecordBytes {
  readonly userId: string;
  readonly recordId: number;
  readonly bytes: Uint8Array;
}

const WKT_RECORD = 2112;
const PROJECTION_USER = 'LASF_Projection';

/** WKT is preferred to GeoTIFF keys, as it says more; the keys may still add the height's unit. */
export function crsOfLasRecords(records: readonly RecordBytes[]): Crs | undefined {
  const find = (recordId: number, userId = PROJECTION_USER): Uint8Array | undefined =>
    records.find((record) => record.userId === userId && record.recordId === recordId)?.bytes;
  const ofWkt = (bytes?: Uint8Array): Crs | undefined =>
    bytes && crsOfText(new TextDecoder().decode(bytes));

  const directory = find(GeoTag.DIRECTORY);
  const ofKeys = directory && crsOfGeoKeys(directory, find(GeoTag.DOUBLES), find(GeoTag.TEXTS));
  const stated = [ofWkt(find(WKT_RECORD)), ofWkt(find(WKT_RECORD, 'liblas')), ofKeys].filter(
    (crs) => crs !== undefined,
  );
  const best = stated.find(isOnEarth) ?? stated.at(0);
  const metresPerVerticalUnit = best?.metresPerVerticalUnit ?? ofKeys?.metresPerVerticalUnit;
  return best && definedOnly({ ...best, metresPerVerticalUnit });
}

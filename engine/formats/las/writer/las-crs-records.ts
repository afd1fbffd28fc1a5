/** The records that state a LAS file's coordinate system. */
import type { Crs } from '../../../crs/crs.ts';
import { nameOfCrs } from '../../../crs/describe-crs.ts';
import { identifyCrs } from '../../../crs/identify-crs.ts';
import { metresPerHeight, unitOfSize } from '../../../crs/units.ts';
import { wktOfCrs } from '../../../crs/write-wkt.ts';
import type { Schema } from '../../schema.ts';
import type { Content } from '../../writing/writer.ts';
import { crsOfLasRecords, isGeoKeyRecord, isWkt, WKT_RECORD } from '../spec/las-crs.ts';
import type { VariableRecord } from '../spec/variable-records.ts';
import { decodedRecord } from './las-records.ts';

export { isWkt };

/** A system, and the records of a LAS source that state it. */
interface StatedSystem {
  readonly crs?: Crs;
  readonly records: VariableRecord[];
}

/** The point formats from this one on must use WKT. */
const FIRST_WKT_FORMAT = 6;

const ownRecords = ({ las }: Schema): VariableRecord[] =>
  (las?.records ?? [])
    .filter(({ userId }) => userId === 'LASF_Projection' || userId === 'liblas')
    .map(decodedRecord);

/** Whether `own` says what `crs` does. It may add a height datum, which older caches do not hold. */
const agrees = (own: Crs, crs: Crs): boolean =>
  own.wkt === crs.wkt &&
  own.proj4 === crs.proj4 &&
  own.epsg === crs.epsg &&
  own.metresPerUnit === crs.metresPerUnit &&
  metresPerHeight(own) === metresPerHeight(crs) &&
  (crs.verticalEpsg ?? own.verticalEpsg) === own.verticalEpsg;

/** Scans with no system may still share a unit, which their format prescribes or a user stated. */
function sharedUnit(schemas: readonly Schema[]): Crs | undefined {
  const sizes = new Set(schemas.map(({ metresPerUnit }) => metresPerUnit));
  return sizes.size === 1 ? unitOfSize([...sizes][0]) : undefined;
}

/** A source's records count only while they state the system that the points are written in. */
async function statedSystem({ crs, schemas }: Content): Promise<StatedSystem> {
  const stated = crs ?? sharedUnit(schemas);
  const wanted = stated && (await identifyCrs(stated));
  const distinct = new Map(schemas.map((schema) => [JSON.stringify(schema.crs), schema]));
  for (const records of [...distinct.values()].map(ownRecords)) {
    const read = crsOfLasRecords(records);
    // Records that we cannot read may mean something to others.
    if (!read && !wanted && records.length > 0) return { records };
    const own = read && (await identifyCrs(read));
    if (own && wanted && agrees(own, wanted)) return { crs: own, records };
  }
  return { crs: wanted, records: [] };
}

/** Always WKT. Point formats 0 to 5 also keep their source's GeoTIFF keys, for older readers. */
export async function crsRecords(content: Content, pointFormat: number): Promise<VariableRecord[]> {
  const { crs, records: own } = await statedSystem(content);
  const mustUseWkt = pointFormat >= FIRST_WKT_FORMAT;
  const wkt = crs && (await wktOfCrs(crs));
  // Keys with a unit and no code may hold a projection that we cannot read.
  const keysSayMore = own.length > 0 && !own.some(isWkt) && wkt?.startsWith('LOCAL_CS');
  if (!wkt || (keysSayMore && !mustUseWkt)) {
    if (crs && own.length === 0) {
      content.warn(`the coordinate system ${nameOfCrs(crs)} is unknown, and is left out`);
    }
    return own;
  }
  const keys = mustUseWkt && !keysSayMore ? [] : own.filter(isGeoKeyRecord);
  const bytes = new TextEncoder().encode(`${wkt}\0`);
  const written = { ...WKT_RECORD, description: 'Coordinate system', bytes };
  const kept = wkt === crs.wkt ? own.find(isWkt) : undefined;
  const holdsWkt = kept && crsOfLasRecords([kept])?.wkt === wkt;
  return [...keys, holdsWkt ? kept : written];
}

/** WKT 1, which LAS 1.4 asks for, of a system that came as a code, keys or a PROJ string. */
import type { Crs } from '../schema.ts';
import { earthSystemOf } from './earth-system.ts';
import type { EarthSystem } from './earth-system.ts';
import { parametersOf } from './epsg-table.ts';
import { unitOfSize } from './units.ts';

type Parameters = Map<string, string>;

const ORIGIN = { lat_0: 'latitude_of_origin', lon_0: 'central_meridian' };
const CENTRE = { lat_0: 'latitude_of_center', lon_0: 'longitude_of_center' };
const PARALLELS = { lat_1: 'standard_parallel_1', lat_2: 'standard_parallel_2' };
const SCALE = { k: 'scale_factor' };

const METHODS: Record<string, [string, Record<string, string>]> = {
  tmerc: ['Transverse_Mercator', { ...ORIGIN, ...SCALE }],
  lcc: ['Lambert_Conformal_Conic_2SP', { ...ORIGIN, ...PARALLELS }],
  tangentLcc: ['Lambert_Conformal_Conic_1SP', { ...ORIGIN, ...SCALE }],
  aea: ['Albers_Conic_Equal_Area', { ...CENTRE, ...PARALLELS }],
  laea: ['Lambert_Azimuthal_Equal_Area', CENTRE],
  sterea: ['Oblique_Stereographic', { ...ORIGIN, ...SCALE }],
  cass: ['Cassini_Soldner', ORIGIN],
  nzmg: ['New_Zealand_Map_Grid', ORIGIN],
};

const DATUM_NAMES: Record<string, string> = {
  WGS84: 'WGS_1984',
  NAD83: 'North_American_Datum_1983',
  NAD27: 'North_American_Datum_1927',
};

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

const node = (keyword: string, name: string, ...rest: (string | number | undefined)[]): string =>
  `${keyword}[${[quoted(name), ...rest.filter((part) => part !== undefined)].join()}]`;

function geographicParts(parameters: Parameters, { projection }: EarthSystem): string[] {
  const { a, b } = projection;
  const flattening = a === b ? 0 : Number((a / (a - b)).toFixed(9));
  const shift = parameters.get('towgs84') ?? projection.datum_params?.join();
  return [
    node(
      'DATUM',
      DATUM_NAMES[parameters.get('datum') ?? ''] ?? 'unknown',
      node('SPHEROID', parameters.get('ellps') ?? 'unknown', a, flattening),
      shift && `TOWGS84[${shift}]`,
    ),
    node('PRIMEM', 'Greenwich', 0),
    node('UNIT', 'degree', Math.PI / 180),
  ];
}

function projectedParts(parameters: Parameters, { unit }: EarthSystem): string[] | undefined {
  const values: Record<string, string | number> = { k: parameters.get('k_0') ?? 1 };
  for (const [key, value] of parameters) values[key] = value;
  if (values.proj === 'utm') {
    const [lon_0, y_0] = [6 * Number(values.zone) - 183, parameters.has('south') ? 1e7 : 0];
    Object.assign(values, { proj: 'tmerc', k: 0.9996, x_0: 500_000, lon_0, y_0 });
  }
  if (values.proj === 'lcc' && !parameters.has('lat_2')) values.proj = 'tangentLcc';
  if (!Object.hasOwn(METHODS, values.proj)) return undefined;
  const [method, names] = METHODS[values.proj];
  const metres = unit.metresPerUnit ?? 1;
  const number = (key: string): number => Number(values[key] ?? 0);
  return [
    node('PROJECTION', method),
    ...Object.entries(names).map(([key, name]) => node('PARAMETER', name, number(key))),
    node('PARAMETER', 'false_easting', number('x_0') / metres),
    node('PARAMETER', 'false_northing', number('y_0') / metres),
    node('UNIT', unit.unit ?? 'metre', metres),
  ];
}

async function horizontalWkt(crs: Crs, name: string): Promise<string | undefined> {
  const [parameters, system] = [await parametersOf(crs), await earthSystemOf(crs)];
  if (!parameters || !system || parameters.has('pm') || parameters.has('axis')) return undefined;
  // A code no longer describes a system whose unit the file has replaced.
  const listed = await earthSystemOf({ epsg: crs.epsg });
  const coded = crs.epsg && (!listed || listed.unit.unit === system.unit.unit);
  const authority = coded ? node('AUTHORITY', 'EPSG', quoted(String(crs.epsg))) : undefined;
  const geographic = geographicParts(parameters, system);
  if (!system.unit.metresPerUnit) return node('GEOGCS', name, ...geographic, authority);
  const projected = projectedParts(parameters, system);
  const base = node('GEOGCS', 'unknown', ...geographic);
  return projected && node('PROJCS', name, base, ...projected, authority);
}

/** The file's own WKT if it had any. Undefined for the rarer projections. */
export async function wktOfCrs(crs: Crs): Promise<string | undefined> {
  if (crs.wkt) return crs.wkt;
  const name = crs.name ?? (crs.epsg ? `EPSG:${crs.epsg}` : 'unknown');
  const horizontal = await horizontalWkt(crs, name);
  const height = unitOfSize(crs.metresPerVerticalUnit);
  if (!horizontal || !height || height.unit === crs.unit) return horizontal;
  const unit = node('UNIT', height.unit!, height.metresPerUnit);
  const vertical = node('VERT_CS', 'unknown', node('VERT_DATUM', 'unknown', 2005), unit);
  return node('COMPD_CS', name, horizontal, vertical);
}

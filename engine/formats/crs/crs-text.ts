/** Reads what a coordinate system's text says of itself, without the projection library. */
import type { Crs } from '../schema.ts';
import { DEGREE, METRE, metresOfHeightSystem, unitOfProj4Name, unitOfSize } from './units.ts';
import type { Unit } from './units.ts';
import {
  childOf,
  epsgOf,
  horizontalSystem,
  LOCAL_SYSTEM,
  parseWkt,
  verticalSystem,
} from './wkt.ts';
import type { WktNode } from './wkt.ts';

const MAX_TEXT_LENGTH = 65536;
const EPSG_CODE = /^(?:urn:ogc:def:crs:)?EPSG:(?:[\d.]*:)?\s*(\d{4,6})(?:\+(?:EPSG:)?(\d{4,6}))?$/i;
const UNIT = /^(LENGTH|ANGLE)?UNIT$/;

/** Beside the classic block of codes, the systems in degrees that surveys are published in. */
const LATER_GEOGRAPHIC_CODES = [
  4490, 4612, 4617, 4619, 4674, 4759, 4937, 4979, 6318, 6319, 6668, 6706, 7843, 7844,
];

/** Without the members that are undefined, so that it equals its own JSON. */
export const definedOnly = (crs: Crs): Crs =>
  Object.fromEntries(Object.entries(crs).filter(([, value]) => value !== undefined));

export function crsOfCode(epsg: number, heightCode?: number): Crs {
  const classic = epsg >= 4120 && epsg <= 4326 && epsg !== 4217;
  return definedOnly({
    epsg,
    ...(classic || LATER_GEOGRAPHIC_CODES.includes(epsg) ? DEGREE : {}),
    metresPerVerticalUnit: metresOfHeightSystem(heightCode),
  });
}

/** As in PROJ, the first mention of a parameter counts. A flag has the empty text. */
export function proj4Parameters(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [, key, value = ''] of text.matchAll(/(?:^|\s)\+(\w+)(?:=(\S*))?/g)) {
    if (!parameters.has(key)) parameters.set(key, value);
  }
  return parameters;
}

function crsOfProj4(proj4: string): Crs | undefined {
  const parameters = proj4Parameters(proj4);
  const projection = parameters.get('proj');
  if (!projection) return crsOfText(/^epsg:\d+$/i.exec(parameters.get('init') ?? '')?.[0] ?? '');
  const size = (factor: string, name: string): Unit | undefined =>
    unitOfSize(Number(parameters.get(factor))) ?? unitOfProj4Name(parameters.get(name));
  const geographic = /^(longlat|latlong|lonlat|latlon)$/.test(projection);
  return definedOnly({
    proj4,
    ...(geographic ? DEGREE : (size('to_meter', 'units') ?? METRE)),
    metresPerVerticalUnit: size('vto_meter', 'vunits')?.metresPerUnit,
  });
}

const axesOf = (system: WktNode): WktNode[] =>
  system.children.filter(({ keyword }) => keyword === 'AXIS');

/** WKT 2 may state the unit on each axis instead of on the system. */
function lengthUnitOf(system: WktNode | undefined, axis: number): Unit | undefined {
  const unit = system && (childOf(axesOf(system)[axis], UNIT) ?? childOf(system, UNIT));
  return unit?.keyword === 'ANGLEUNIT'
    ? undefined
    : unitOfSize(Number(unit?.values[1]), unit?.values[0]);
}

function crsOfWkt(text: string): Crs | undefined {
  const root = parseWkt(text);
  const horizontal = horizontalSystem(root);
  if (!root || !horizontal) return undefined;
  const geographic =
    horizontal.keyword === 'GEOGCS' ||
    /^ellipsoidal$/i.test(childOf(horizontal, /^CS$/)?.values[0] ?? '');
  const ownHeight = childOf(axesOf(horizontal)[2], UNIT) && lengthUnitOf(horizontal, 2);
  // ESRI writes the height system after the horizontal one, with no node around the two.
  const following = parseWkt(text.slice(root.text.length));
  const height = lengthUnitOf(verticalSystem(root) ?? verticalSystem(following), 0) ?? ownHeight;
  return definedOnly({
    name: root.values[0] || horizontal.values[0] || undefined,
    epsg: epsgOf(horizontal),
    wkt: text,
    ...(geographic ? DEGREE : lengthUnitOf(horizontal, 0)),
    metresPerVerticalUnit: height?.metresPerUnit,
  });
}

/** Takes WKT 1 or 2, a PROJ string, `EPSG:2154` or `EPSG:2991+6360`. Anything else gives undefined. */
export function crsOfText(given: string): Crs | undefined {
  if (given.length > MAX_TEXT_LENGTH) return undefined;
  const text = given.split('\0')[0].trim();
  const code = EPSG_CODE.exec(text);
  if (code) return crsOfCode(Number(code[1]), Number(code[2]));
  return text.startsWith('+') ? crsOfProj4(text) : crsOfWkt(text);
}

/** Whether `crs` ties its coordinates to the Earth, unlike a bare unit or a site's own grid. */
export function isOnEarth(crs: Crs): boolean {
  const system = horizontalSystem(parseWkt(crs.wkt ?? ''));
  return system ? !LOCAL_SYSTEM.test(system.keyword) : Boolean(crs.epsg ?? crs.proj4);
}

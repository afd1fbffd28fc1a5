/** The polygons of a GeoJSON or WKT file, as the region of an export. */
import { readFileSync } from 'node:fs';
import { isRecord } from '../../../base/is-record.ts';
import type { Vec2 } from '../../../base/outline.ts';
import { errorInFile, ScanError } from '../../../base/scan-error.ts';
import type { Crs } from '../../../crs/crs.ts';
import { conversionOf, datumWarning, earthSystemOf, WGS84 } from '../../../crs/earth-system.ts';
import { systemOfGeoJson } from '../../../crs/geojson-system.ts';
import { parseCrs } from '../../../crs/parse-crs.ts';
import { naming } from '../../../io/node/node-platform.ts';
import type { Region } from '../../../points/region.ts';

/** Its outline, and then its holes. */
type Polygon = Vec2[][];

export interface PolygonFile {
  readonly name: string;
  readonly polygons: readonly Polygon[];
  /** The system that the file states. */
  readonly crs?: Crs;
  /** GeoJSON that states no system means longitude and latitude, if its numbers can be those. */
  readonly mayBeDegrees: boolean;
}

interface Parsed {
  readonly polygons: unknown[];
  readonly system?: string;
}

const notAnArea = (type: unknown): Error =>
  new Error(`it has a geometry of the type ${type}, and only polygons can cut`);

const damagedWkt = (): Error => new Error('its WKT is damaged or cut short');

function polygonsOfGeoJson(value: unknown): unknown[] {
  if (value === null) return [];
  if (!isRecord(value)) throw new Error('it is not valid GeoJSON');
  const { type, geometry, features, geometries, coordinates } = value;
  if (type === 'Feature') return polygonsOfGeoJson(geometry);
  if (type === 'Polygon') return [coordinates];
  const members = features ?? geometries;
  if (Array.isArray(members)) return members.flatMap(polygonsOfGeoJson);
  if (type === 'MultiPolygon' && Array.isArray(coordinates)) return coordinates;
  throw notAnArea(type);
}

function parseGeoJson(text: string): Parsed {
  const root = JSON.parse(text) as object;
  return { polygons: polygonsOfGeoJson(root), system: systemOfGeoJson(root) };
}

/** One geometry, or several that follow each other. */
function parseWkt(text: string): Parsed {
  const system = /^SRID=(\d+);/i.exec(text)?.[1];
  const body = text.replace(/SRID=\d+;/gi, '');
  if (!/^\s*[a-z]+[a-z\s]*\(/i.test(body)) throw new Error('it is neither GeoJSON nor WKT');
  if (body.split('(').length !== body.split(')').length) throw damagedWkt();
  const geometries = body.matchAll(/([a-z]+?)\s*(?:ZM|Z|M)?\s*(\([-+.,()\se\d]*\))/gi);
  const polygons = [...geometries].flatMap(([, type, rings]) => {
    if (!/^(multi)?polygon$/i.test(type)) throw notAnArea(type);
    // The last member of a collection ends with the collection's bracket too.
    const surplus = rings.split(')').length - rings.split('(').length;
    const json = rings
      .replace(new RegExp(`(\\s*\\)){${Math.max(0, surplus)}}$`), '')
      .replace(/[-+.\d][^(),]*/g, (corner) =>
        JSON.stringify(corner.trim().split(/\s+/).map(Number)),
      )
      .replaceAll('(', '[')
      .replaceAll(')', ']');
    try {
      return /^multi/i.test(type) ? (JSON.parse(json) as unknown[]) : [JSON.parse(json)];
    } catch {
      throw damagedWkt();
    }
  });
  return { polygons, system };
}

const isCorner = (corner: unknown): boolean =>
  Array.isArray(corner) && Number.isFinite(corner[0]) && Number.isFinite(corner[1]);

const isPolygon = (rings: unknown): rings is Polygon =>
  Array.isArray(rings) &&
  rings.length > 0 &&
  rings.every((ring) => Array.isArray(ring) && ring.length >= 3 && ring.every(isCorner));

export async function readPolygonFile(name: string): Promise<PolygonFile> {
  const text = naming(name, () => readFileSync(name, 'utf8')).trim();
  try {
    const isGeoJson = text.startsWith('{');
    const { polygons, system } = isGeoJson ? parseGeoJson(text) : parseWkt(text);
    if (polygons.length === 0) throw new Error('it has no polygon');
    if (!polygons.every(isPolygon))
      throw new Error('a polygon has fewer than three corners, or one that is not two numbers');
    const fitsDegrees = polygons.flat(2).every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90);
    const crs = system === undefined ? undefined : await parseCrs(system);
    return { name, polygons, crs, mayBeDegrees: isGeoJson && fitsDegrees };
  } catch (error) {
    throw errorInFile(name, error);
  }
}

/** The polygons in the coordinates of a scan. Only their corners are converted. */
export async function regionOfPolygons(
  { name, polygons, crs, mayBeDegrees }: PolygonFile,
  scan: { name: string; crs?: Crs },
  warn: (file: string, message: string) => void,
): Promise<Region> {
  const to = await earthSystemOf(scan.crs);
  const from = await earthSystemOf(crs ?? (mayBeDegrees ? WGS84 : undefined));
  if (to?.geocentric) {
    const reason =
      'its z is not a height, so no polygon can cut it; convert it to a map projection first';
    throw new ScanError(scan.name, reason, 'unsupported');
  }
  if (crs && !(from && to))
    warn(name, `its numbers are taken to be in the coordinates of ${scan.name}`);
  const doubt = from && to && datumWarning(from, to, `that of ${scan.name}`);
  if (doubt) warn(name, doubt);
  const isAlike = crs?.epsg !== undefined && crs.epsg === scan.crs?.epsg;
  const convert = from && to && !isAlike ? await conversionOf(from, to) : undefined;

  function prismOf(ring: readonly Vec2[]): Region {
    const outline = ring.map(([x, y]): Vec2 => {
      const corner = convert ? convert(x, y, 0) : [x, y];
      if (corner) return [corner[0], corner[1]];
      throw new ScanError(name, `it lies outside the coordinate system of ${scan.name}`);
    });
    return { kind: 'prism', outline };
  }
  const regions = polygons.map(([outline, ...holes]): Region => {
    const outside = holes.map((hole): Region => ({ kind: 'not', region: prismOf(hole) }));
    return { kind: 'all', regions: [prismOf(outline), ...outside] };
  });
  return { kind: 'any', regions };
}

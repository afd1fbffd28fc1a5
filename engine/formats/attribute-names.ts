/** What people and programs call the columns of a point, and the standard name of each. */
import { uniqueName } from './schema.ts';

export const POSITION_NAMES = ['x', 'y', 'z'];
export const COLOUR_NAMES = ['red', 'green', 'blue'];
export const NORMAL_NAMES = ['nx', 'ny', 'nz'];

/** Names that count only together, as `b` alone is not blue. The first set that is whole wins. */
const FAMILIES: [standard: string[], spellings: string][] = [
  [
    ['x', 'y'],
    `x y, easting northing, east north, eastings northings, e n, xcoord ycoord, coordx coordy,
     xcoordinate ycoordinate, posx posy, positionx positiony, pointx pointy, points0 points1,
     cartesianx cartesiany, utmx utmy, utme utmn, xm ym, eastingm northingm, rechtswert hochwert,
     ost nord, este norte, longitude latitude, lon lat, long lat, lng lat`,
  ],
  [
    ['z'],
    `z, elevation, elev, height, altitude, alt, zcoord, coordz, zcoordinate, posz, positionz,
     pointz, points2, cartesianz, zm, elevationm, heightm, rl, level, h, höhe, hoehe, cota`,
  ],
  [['intensity'], 'intensity, intensities, i, reflectance, reflectivity'],
  [
    COLOUR_NAMES,
    `red green blue, r g b, diffusered diffusegreen diffuseblue, rf gf bf, colorr colorg colorb,
     colorred colorgreen colorblue, colourred colourgreen colourblue`,
  ],
  [
    NORMAL_NAMES,
    'nx ny nz, normalx normaly normalz, normals0 normals1 normals2, normx normy normz',
  ],
  [['classification'], 'classification, class'],
  [['returnNumber'], 'returnnumber'],
  [['numberOfReturns'], 'numberofreturns'],
  [['pointSourceId'], 'pointsourceid'],
  [['gpsTime'], 'gpstime'],
  [['scanIndex'], 'scanindex'],
];

const SPELLINGS = FAMILIES.map(([standard, spellings]) => ({
  standard,
  sets: spellings.split(',').map((set) => set.trim().split(' ')),
}));

export const withoutUnits = (text: string): string => text.replace(/[([][^()[\]]*[)\]]/g, '');

const keyOf = (name: string): string =>
  withoutUnits(name.toLowerCase())
    .replace(/^scalar_/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Gives each name its standard form, if it has one, and makes the rest unique. */
export function standardNames(names: readonly string[]): string[] {
  const keys = names.map(keyOf);
  const standards = new Map<number, string>();
  for (const { standard, sets } of SPELLINGS) {
    const found = sets.find((set) => set.every((key) => keys.includes(key)));
    found?.forEach((key, index) => standards.set(keys.indexOf(key), standard[index]));
  }
  const taken = [...standards.values()].map((name) => ({ name }));
  const seen = new Set(standards.values());
  return names.map((given, index) => {
    const standard = standards.get(index);
    if (standard) return standard;
    const own = given || `column${index + 1}`;
    const name = seen.has(own) ? uniqueName(`${own}_${index + 1}`, taken) : own;
    taken.push({ name });
    seen.add(name);
    return name;
  });
}

export const hasPosition = (names: readonly string[]): boolean =>
  POSITION_NAMES.every((axis) => names.includes(axis));

export const isLongitude = (name: string): boolean => /^(lon|lng)/.test(keyOf(name));

const ORDER = FAMILIES.flatMap(([standard]) => standard);

const rankOf = (name: string): number =>
  ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length;

/** x, y and z, then the standard attributes, whatever their order in the file; then the others. */
export const inRowOrder = <T extends { name: string }>(columns: readonly T[]): T[] =>
  columns.toSorted((a, b) => rankOf(a.name) - rankOf(b.name));

export const isStandard = (name: string): boolean => ORDER.includes(name);

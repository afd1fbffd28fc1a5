/** PROJ strings by EPSG code. The table is large, so it loads when a code is first looked up. */
import type { Crs } from '../schema.ts';
import { proj4Parameters } from './crs-text.ts';
import { isGeographic } from './units.ts';

const GDA2020_ZONES = { first: 7846, last: 7859, zoneBase: 7800 };

export async function proj4OfCode(code: number | undefined): Promise<string | undefined> {
  if (!code) return undefined;
  if (code >= GDA2020_ZONES.first && code <= GDA2020_ZONES.last) {
    return `+proj=utm +zone=${code - GDA2020_ZONES.zoneBase} +south +ellps=GRS80 +units=m`;
  }
  const { default: table } = await import('proj4-list');
  return table[`EPSG:${code}`]?.[1];
}

/** The systems in degrees that are newer than the table are all centred on the Earth. */
const MODERN_DEGREES = '+proj=longlat +ellps=GRS80';

/** The parameters of the system's PROJ string or code, with `+init` filled in and its stated unit. */
export async function parametersOf(crs: Crs): Promise<Map<string, string> | undefined> {
  const own = crs.proj4 ?? (await proj4OfCode(crs.epsg));
  const text = own ?? (crs.epsg && !crs.wkt && isGeographic(crs) ? MODERN_DEGREES : undefined);
  if (!text) return undefined;
  const init = /^epsg:(\d+)$/i.exec(proj4Parameters(text).get('init') ?? '');
  const inherited = init ? ((await proj4OfCode(Number(init[1]))) ?? '+ellps=GRS80') : '';
  const parameters = proj4Parameters(`${text} ${inherited}`);
  parameters.delete('init');
  // Files often pair the code of a system in metres with a unit key that says feet.
  if (crs.metresPerUnit && parameters.get('proj') !== 'longlat') {
    parameters.delete('units');
    parameters.set('to_meter', String(crs.metresPerUnit));
  }
  return parameters;
}

export const textOfParameters = (parameters: Map<string, string>): string =>
  [...parameters].map(([key, value]) => (value ? `+${key}=${value}` : `+${key}`)).join(' ');

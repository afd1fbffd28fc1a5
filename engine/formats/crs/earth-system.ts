/** Coordinate systems in the form that proj4 computes with. It loads on first use. */
import type { Vec3 } from '../box.ts';
import type { Crs } from '../schema.ts';
import { isOnEarth } from './crs-text.ts';
import { parametersOf, textOfParameters } from './epsg-table.ts';
import { DEGREE, isGeographic, METRE, unitOfSize } from './units.ts';
import type { Unit } from './units.ts';
import { childOf, epsgOf, horizontalSystem, parseWkt } from './wkt.ts';

/** The members of proj4's projection objects that we rely on. */
interface Projection {
  readonly projName: string;
  readonly names: readonly string[];
  readonly a: number;
  readonly b: number;
  readonly x0: number;
  readonly y0: number;
  readonly k0: number;
  readonly to_meter?: number;
  readonly datum_params?: readonly (string | number)[];
  axis: string;
  datum: { readonly datum_type: number; readonly datum_params?: readonly number[] };
}

export interface EarthSystem {
  readonly projection: Projection;
  readonly unit: Unit;
  readonly geocentric: boolean;
  readonly mercator: boolean;
  /** Equal for systems between which no datum shift is needed, as far as we can tell. */
  readonly datum: string;
  /** False when the way from its datum to WGS 84 needs a grid, or is not stated. */
  readonly shiftKnown: boolean;
  /** Its ellipsoid, as PROJ parameters. */
  readonly ellipsoid: string;
}

/** Gives undefined outside the area in which the two systems are defined. */
export type Conversion = (x: number, y: number, z: number) => Vec3 | undefined;

export const WGS84: Crs = { proj4: '+proj=longlat +datum=WGS84', ...DEGREE };

/** proj4's kinds of datum. */
const Datum = { THREE_PARAMETERS: 1, SEVEN_PARAMETERS: 2, NONE: 5 } as const;

const loadProj4 = async (): Promise<typeof import('proj4')> => (await import('proj4')).default;

async function parse(text: string | undefined): Promise<Projection | undefined> {
  if (!text) return undefined;
  const proj4 = await loadProj4();
  try {
    return proj4.Proj(text) as unknown as Projection;
  } catch {
    return undefined;
  }
}

async function projectionOfParameters(crs: Crs): Promise<Projection | undefined> {
  const parameters = await parametersOf(crs);
  return parse(parameters && textOfParameters(parameters));
}

async function projectionOfWkt(wkt: string | undefined): Promise<Projection | undefined> {
  const system = horizontalSystem(parseWkt(wkt ?? ''));
  const projection = await parse(system?.text);
  if (projection?.datum.datum_type === Datum.NONE) {
    const base = childOf(system, /^(GEOGCS|BASEGEO[GD]CRS)$/);
    projection.datum = ((await projectionOfParameters({ epsg: epsgOf(base) })) ?? projection).datum;
  }
  return projection;
}

/** The table knows more datum shifts than WKT states, but edited WKT often keeps its old code. */
async function projectionOf(crs: Crs): Promise<Projection | undefined> {
  const [listed, written] = [await projectionOfParameters(crs), await projectionOfWkt(crs.wkt)];
  if (!listed || !written) return listed ?? written;
  const moved = Math.hypot(listed.x0 - written.x0, listed.y0 - written.y0) > 0.001;
  return moved || Math.abs(listed.k0 - written.k0) > 1e-8 ? written : listed;
}

/** Undefined when `crs` is not tied to the Earth, or is unknown to us. */
export async function earthSystemOf(crs: Crs | undefined): Promise<EarthSystem | undefined> {
  const projection = crs && isOnEarth(crs) ? await projectionOf(crs) : undefined;
  if (!projection) return undefined;
  const { a, b, datum, names, projName } = projection;
  const geographic = projName === 'longlat';
  if (isGeographic(crs) && !geographic) return undefined;
  // Scans hold easting before northing, whatever order their system lists them in.
  if (projection.axis !== 'wsu') projection.axis = 'enu';

  const ellipsoid = `+a=${a} +b=${b.toFixed(4)}`;
  const shifted = datum.datum_type <= Datum.SEVEN_PARAMETERS;
  // Web Mercator names a sphere, but takes latitudes from WGS 84.
  const centred = !shifted && a === 6378137 && (a === b || Math.abs(b - 6356752.314) < 0.01);
  if (centred) projection.datum = (await parse(WGS84.proj4))!.datum;
  const unshifted = centred ? 'WGS 84' : ellipsoid;
  return {
    projection,
    unit: geographic ? DEGREE : (unitOfSize(projection.to_meter) ?? METRE),
    geocentric: names.includes('geocent'),
    mercator: names.includes('merc'),
    datum: shifted ? `${ellipsoid} ${datum.datum_params}` : unshifted,
    shiftKnown: shifted || centred,
    ellipsoid,
  };
}

export async function conversionOf(from: EarthSystem, to: EarthSystem): Promise<Conversion> {
  const proj4 = await loadProj4();
  const shift = from.datum !== to.datum && from.shiftKnown && to.shiftKnown;
  const [source, target] = [from, to].map(({ projection }) =>
    shift ? projection : { ...projection, datum: { ...projection.datum, datum_type: Datum.NONE } },
  ) as unknown as Parameters<typeof proj4.transform>[0][];
  return (x, y, z) => {
    try {
      const point = proj4.transform(source, target, { x, y, z }, true);
      const converted: Vec3 = [point!.x, point!.y, point!.z ?? z];
      return converted.every(Number.isFinite) ? converted : undefined;
    } catch {
      return undefined;
    }
  };
}

/** A bare code does not tell its unit. */
export async function withUnit(crs: Crs | undefined): Promise<Crs | undefined> {
  return crs && !crs.unit ? { ...crs, ...(await earthSystemOf(crs))?.unit } : crs;
}

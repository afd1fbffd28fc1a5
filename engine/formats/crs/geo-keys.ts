/** GeoTIFF keys, in which LAS before 1.4 states its coordinate system. */
import { viewOf } from '../../io/byte-source.ts';
import type { Crs } from '../schema.ts';
import { crsOfCode, definedOnly } from './crs-text.ts';
import { DEGREE, metresOfHeightSystem, unitOfCode, unitOfSize } from './units.ts';
import { USER_DEFINED } from './wkt.ts';

export const GeoTag = { DIRECTORY: 34735, DOUBLES: 34736, TEXTS: 34737 } as const;

export const GeoKey = {
  MODEL: 1024,
  CITATION: 1026,
  GEOGRAPHIC_SYSTEM: 2048,
  GEOGRAPHIC_CITATION: 2049,
  DATUM: 2050,
  SEMI_MAJOR_AXIS: 2057,
  SEMI_MINOR_AXIS: 2058,
  INVERSE_FLATTENING: 2059,
  PROJECTED_SYSTEM: 3072,
  PROJECTED_CITATION: 3073,
  PROJECTION: 3074,
  METHOD: 3075,
  UNIT: 3076,
  UNIT_SIZE: 3077,
  HEIGHT_SYSTEM: 4096,
  HEIGHT_UNIT: 4099,
} as const;

const GEOGRAPHIC_MODEL = 2;
const GEOCENTRIC_MODEL = 3;

/** Writers disagree on which of several keys holds a parameter, so each lists all that may. */
const ANGLES_AND_FACTORS = {
  lat_0: [3081, 3085, 3089],
  lon_0: [3080, 3084, 3088, 3095],
  lat_1: [3078],
  lat_2: [3079],
  k_0: [3092, 3093],
  alpha: [3094],
  gamma: [3096],
};
const FALSE_ORIGIN = { x_0: [3082, 3086, 3090], y_0: [3083, 3087, 3091] };

/** By GeoTIFF's method code: PROJ's name, and the parameters that it calls something else. */
const METHODS: Record<number, [string, Record<string, string>?]> = {
  1: ['tmerc'],
  3: ['omerc +no_uoff', { lon_0: 'lonc' }],
  7: ['merc', { lat_1: 'lat_ts' }],
  8: ['lcc'],
  9: ['lcc'],
  10: ['laea'],
  11: ['aea'],
  12: ['aeqd'],
  13: ['eqdc'],
  14: ['stere'],
  16: ['sterea'],
  18: ['cass'],
  22: ['poly'],
  26: ['nzmg'],
  9815: ['omerc', { lon_0: 'lonc' }],
};

class GeoKeys {
  readonly numbers = new Map<number, number>();
  readonly texts = new Map<number, string>();

  constructor(directory: Uint8Array, doubles: Uint8Array, texts: Uint8Array) {
    const view = viewOf(directory);
    for (let at = 8; at + 8 <= Math.min(directory.length, 8192); at += 8) {
      const [key, tag, count, value] = [0, 2, 4, 6].map((byte) => view.getUint16(at + byte, true));
      if (tag === 0) this.numbers.set(key, value);
      if (tag === GeoTag.DOUBLES && 8 * value + 8 <= doubles.length) {
        const double = viewOf(doubles).getFloat64(8 * value, true);
        if (Number.isFinite(double)) this.numbers.set(key, double);
      }
      if (tag === GeoTag.TEXTS) {
        const text = new TextDecoder().decode(texts.subarray(value, value + count));
        this.texts.set(
          key,
          text
            .split(/[|\0]/)[0]
            .replace(/^\w+ Name = /, '')
            .trim(),
        );
      }
    }
  }

  code(key: number): number | undefined {
    const code = this.numbers.get(key) ?? 0;
    return Number.isInteger(code) && code >= 1024 && code < USER_DEFINED ? code : undefined;
  }

  firstOf(keys: number[]): number | undefined {
    return keys.map((key) => this.numbers.get(key)).find((value) => value !== undefined);
  }
}

function geographicCode(keys: GeoKeys): number | undefined {
  const datum = keys.code(GeoKey.DATUM) ?? 0;
  // EPSG numbers these datums 2000 above their geographic systems.
  const ofDatum = datum > 6000 && datum < 6905 ? datum - 2000 : undefined;
  return keys.code(GeoKey.GEOGRAPHIC_SYSTEM) ?? ofDatum;
}

function datumParameters(keys: GeoKeys): string | undefined {
  const code = geographicCode(keys);
  if (code) return `+init=epsg:${code}`;
  const a = keys.numbers.get(GeoKey.SEMI_MAJOR_AXIS);
  const b = keys.numbers.get(GeoKey.SEMI_MINOR_AXIS);
  const flattening = keys.numbers.get(GeoKey.INVERSE_FLATTENING);
  if (!a) return undefined;
  return flattening ? `+a=${a} +rf=${flattening}` : `+a=${a} +b=${b ?? a}`;
}

function projectionParameters(keys: GeoKeys, metresPerUnit: number): string | undefined {
  const utm = /^16([01])(0[1-9]|[1-5]\d|60)$/.exec(String(keys.code(GeoKey.PROJECTION)));
  if (utm) return `+proj=utm +zone=${Number(utm[2])}${utm[1] === '1' ? ' +south' : ''}`;
  const [method, renamed] = METHODS[keys.numbers.get(GeoKey.METHOD) ?? 0] ?? [];
  if (!method) return undefined;
  const listed = (table: Record<string, number[]>, factor: number): string[] =>
    Object.entries(table).flatMap(([name, candidates]) => {
      const value = keys.firstOf(candidates);
      return value === undefined ? [] : [`+${renamed?.[name] ?? name}=${value * factor}`];
    });
  const parameters = [...listed(ANGLES_AND_FACTORS, 1), ...listed(FALSE_ORIGIN, metresPerUnit)];
  return [`+proj=${method}`, ...parameters].join(' ');
}

function geographicCrs(keys: GeoKeys): Crs {
  const epsg = geographicCode(keys);
  const datum = epsg ? undefined : datumParameters(keys);
  return { epsg, proj4: datum && `+proj=longlat ${datum}`, ...DEGREE };
}

function projectedCrs(keys: GeoKeys): Crs {
  const unit = unitOfCode(keys.code(GeoKey.UNIT)) ?? unitOfSize(keys.numbers.get(GeoKey.UNIT_SIZE));
  const epsg = keys.code(GeoKey.PROJECTED_SYSTEM);
  if (epsg) return { ...crsOfCode(epsg), ...unit };
  const metres = unit?.metresPerUnit ?? 1;
  const [projection, datum] = [projectionParameters(keys, metres), datumParameters(keys)];
  return { ...unit, proj4: projection && datum && `${projection} +to_meter=${metres} ${datum}` };
}

export function crsOfGeoKeys(
  directory: Uint8Array,
  doubles: Uint8Array = new Uint8Array(),
  texts: Uint8Array = new Uint8Array(),
): Crs | undefined {
  const keys = new GeoKeys(directory, doubles, texts);
  const model = keys.numbers.get(GeoKey.MODEL);
  const projected = keys.code(GeoKey.PROJECTED_SYSTEM) ?? keys.numbers.get(GeoKey.METHOD);
  const geographic =
    !projected && (model ? model === GEOGRAPHIC_MODEL : geographicCode(keys) !== undefined);
  const citations = geographic
    ? [GeoKey.GEOGRAPHIC_CITATION, GeoKey.CITATION]
    : [GeoKey.PROJECTED_CITATION, GeoKey.CITATION];
  const crs = definedOnly({
    name: citations.map((key) => keys.texts.get(key)).find(Boolean),
    ...(geographic ? geographicCrs(keys) : projectedCrs(keys)),
    ...(model === GEOCENTRIC_MODEL && geographicCode(keys) === 4326 ? { epsg: 4978 } : {}),
    metresPerVerticalUnit:
      unitOfCode(keys.code(GeoKey.HEIGHT_UNIT))?.metresPerUnit ??
      metresOfHeightSystem(keys.code(GeoKey.HEIGHT_SYSTEM)),
  });
  return (crs.epsg ?? crs.proj4 ?? crs.unit) ? crs : undefined;
}

/** Decides where a scan goes in a scene, from the coordinate systems of the two. */
import { centreOf, cornersOf, grown, isEmpty } from '../box.ts';
import type { Box } from '../box.ts';
import type { Crs, Schema } from '../schema.ts';
import { METRES_PER_DEGREE } from './axis-weights.ts';
import { definedOnly, isOnEarth } from './crs-text.ts';
import { nameOfCrs } from './describe-crs.ts';
import { conversionOf, earthSystemOf, WGS84, withUnit } from './earth-system.ts';
import type { Conversion, EarthSystem } from './earth-system.ts';
import type { Reprojection } from './reprojection.ts';
import { isGeographic, METRE, metresPerHeight } from './units.ts';
import { childOf, parseWkt, verticalSystem } from './wkt.ts';

/** What a scene's coordinates mean. Plain JSON. */
export interface SceneFrame {
  /** The system of the scene's x and y; never one in degrees. */
  readonly crs?: Crs;
  /** For all three axes. Absent when the first scan states no unit. */
  readonly metresPerUnit?: number;
}

/** What a scan says of where it is. */
export type Whereabouts = Pick<Schema, 'crs' | 'metresPerUnit'> & { readonly focus: Box };

export interface Georeference {
  readonly frame: SceneFrame;
  readonly reprojection?: Reprojection;
  /** For the user, without the file's name. */
  readonly warning?: string;
}

const SAME_PLACE_METRES = 0.001;
const UNALIGNED = 'so it keeps its own coordinates and may not line up with the other scans';

const joined = (...warnings: (string | undefined)[]): string | undefined =>
  warnings.filter(Boolean).join('; ') || undefined;

const heightsOnly = (heightScale: number): Reprojection | undefined =>
  heightScale === 1 ? undefined : { heightScale };

async function degreesInLocalMetres(crs: Crs, focus: Box): Promise<Georeference> {
  const [longitude, latitude] = centreOf(focus).map((degrees) => Number(degrees.toFixed(3)));
  if (!(Math.abs(longitude) <= 360 && Math.abs(latitude) <= 90)) {
    const warning =
      'its coordinate system is in degrees but its coordinates are not, so the system is ignored';
    return { frame: {}, warning };
  }
  const system = await earthSystemOf(crs);
  const datum = !system || system.shiftKnown ? '+datum=WGS84' : system.ellipsoid;
  // Stereographic, as it keeps shapes and still has a place for strays on the far side of the Earth.
  const centre = `+lat_0=${Math.max(-89.9, Math.min(89.9, latitude))} +lon_0=${longitude}`;
  const local: Crs = {
    name: `Local grid at latitude ${latitude}, longitude ${longitude}`,
    proj4: `+proj=sterea ${centre} +k=1 +x_0=0 +y_0=0 ${datum} +units=m`,
    ...METRE,
  };
  return {
    frame: { crs: local, metresPerUnit: 1 },
    reprojection: {
      systems: { from: system ? crs : WGS84, to: local },
      heightScale: metresPerHeight(crs),
    },
    warning: system ? undefined : 'the datum of its degrees is unknown, so WGS 84 is assumed',
  };
}

async function mercatorWarning(frame: SceneFrame, focus: Box): Promise<string | undefined> {
  const { wkt = '', proj4 = '', epsg } = frame.crs ?? {};
  const likely =
    epsg === 3857 || /\+proj=merc|(?<!(transverse|oblique).)mercator/i.test(proj4 + wkt);
  const system = likely ? await earthSystemOf(frame.crs) : undefined;
  if (!system?.mercator) return undefined;
  const [x, y] = centreOf(focus);
  const locate = (await toLonLat(frame))!;
  const [[west, latitude], [east]] = [locate(x, y), locate(x + 1, y)];
  const ground = (east - west) * METRES_PER_DEGREE * Math.cos((latitude * Math.PI) / 180);
  const stretch = (frame.metresPerUnit ?? 1) / ground;
  if (!(stretch > 1.01)) return undefined;
  return `its Mercator projection makes horizontal distances here ${stretch.toFixed(2)} times their true length`;
}

/** The frame that a scan has by itself. */
async function alone(crs: Crs | undefined, focus: Box): Promise<Georeference> {
  if (!crs) return { frame: {} };
  if (isGeographic(crs)) return degreesInLocalMetres(crs, focus);
  const { metresPerUnit } = crs;
  return {
    frame: { crs, ...definedOnly({ metresPerUnit }) },
    reprojection: metresPerUnit ? heightsOnly(metresPerHeight(crs) / metresPerUnit) : undefined,
  };
}

function statedAlike(a: Crs, b: Crs): boolean {
  const [first, second] = [a, b].map((crs) => crs.wkt ?? crs.proj4 ?? crs.epsg);
  return first === second && a.metresPerUnit === b.metresPerUnit;
}

/** Why a scan cannot be converted to a frame, when one of their systems is missing or unknown. */
function doubtAbout(
  crs: Crs | undefined,
  scene: Crs | undefined,
  known: boolean,
): string | undefined {
  const [own, others] = [crs, scene].map((stated) =>
    stated && isOnEarth(stated) ? stated : undefined,
  );
  if (own && others && own.epsg && own.epsg === others.epsg && own.unit === others.unit)
    return undefined;
  if (own && others) {
    return `the coordinate system ${nameOfCrs(known ? others : own)} is unknown to Stillpoint`;
  }
  if (own) return `it is in ${nameOfCrs(own)} but the first scan states no coordinate system`;
  if (others) return `it states no coordinate system, while the scene is in ${nameOfCrs(others)}`;
  const differ = crs?.unit && scene?.unit && crs.unit !== scene.unit;
  return differ ? `its unit is the ${crs.unit} and the scene's is the ${scene.unit}` : undefined;
}

function heightWarning(a: Crs, b: Crs): string | undefined {
  const [first, second] = [a, b].map(
    ({ wkt = '' }) => childOf(verticalSystem(parseWkt(wkt)), /DATUM$/)?.values[0],
  );
  const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  if (!first || !second || plain(first) === plain(second)) return undefined;
  if (/^unk/i.test(first) || /^unk/i.test(second)) return undefined;
  return `its heights are above ${first} and the scene's above ${second}; they are not converted`;
}

function datumWarning(from: EarthSystem, to: EarthSystem): string | undefined {
  if (from.datum === to.datum || (from.shiftKnown && to.shiftKnown)) return undefined;
  return "the shift from its datum to the scene's needs a grid or parameters that Stillpoint lacks, so it may be off by up to a few hundred metres";
}

function movesNothing(convert: Conversion, focus: Box, metresPerUnit: number): boolean {
  return cornersOf(grown(focus, 1000 / metresPerUnit)).every(([x, y, z]) => {
    const [east, north] = convert(x, y, z) ?? [NaN, NaN];
    return Math.hypot(east - x, north - y) * metresPerUnit < SAME_PLACE_METRES;
  });
}

async function intoFrame(
  crs: Crs | undefined,
  focus: Box,
  frame: SceneFrame,
): Promise<Georeference> {
  const own = await alone(crs, focus);
  const unconverted = (doubt?: string): Georeference => ({
    frame,
    reprojection: own.reprojection,
    warning: joined(own.warning, doubt && `${doubt}, ${UNALIGNED}`),
  });
  if (!own.frame.crs || !crs || !frame.crs)
    return unconverted(doubtAbout(own.frame.crs && crs, frame.crs, false));
  if (statedAlike(crs, frame.crs)) return unconverted();

  const source = own.reprojection?.systems?.from ?? crs;
  const [from, to] = [await earthSystemOf(source), await earthSystemOf(frame.crs)];
  if (!from || !to) return unconverted(doubtAbout(crs, frame.crs, from !== undefined));
  const convert = await conversionOf(from, to);
  if (!convert(...centreOf(focus))) return unconverted(`it lies outside ${nameOfCrs(frame.crs)}`);

  const { metresPerUnit = 1 } = frame;
  const heightScale = metresPerHeight(crs) / metresPerUnit;
  const spacingScale = (crs.metresPerUnit ?? 1) / metresPerUnit;
  return {
    frame,
    reprojection: movesNothing(convert, focus, metresPerUnit)
      ? heightsOnly(heightScale)
      : { systems: { from: source, to: frame.crs }, heightScale, spacingScale },
    warning: joined(own.warning, datumWarning(from, to), heightWarning(crs, frame.crs)),
  };
}

/** The first scan, with no `scene`, sets the frame. Later ones are converted to it where we can. */
export async function georeference(
  scan: Whereabouts,
  scene: SceneFrame | undefined,
): Promise<Georeference> {
  const crs = await withUnit(scan.crs);
  const focus: Box = isEmpty(scan.focus) ? { min: [0, 0, 0], max: [0, 0, 0] } : scan.focus;
  if (scene) return intoFrame(crs, focus, scene);
  if (!crs) return { frame: definedOnly({ metresPerUnit: scan.metresPerUnit }) };
  const own = await alone(crs, focus);
  return { ...own, warning: joined(own.warning, await mercatorWarning(own.frame, focus)) };
}

/**
 * From a scene's coordinates to WGS 84; NaN outside its system. Undefined if the scene is not on
 * the Earth as far as we know. Only a scene centred on the Earth needs `z`.
 */
export async function toLonLat(
  frame: SceneFrame,
): Promise<((x: number, y: number, z?: number) => [number, number]) | undefined> {
  const from = await earthSystemOf(frame.crs);
  if (!from) return undefined;
  const convert = await conversionOf(from, (await earthSystemOf(WGS84))!);
  return (x, y, z = 0) => {
    const [longitude, latitude] = convert(x, y, from.geocentric ? z : 0) ?? [NaN, NaN];
    return [longitude, latitude];
  };
}

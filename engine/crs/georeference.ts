/** Decides where a scan goes in a scene, from the coordinate systems of the two. */
import { centreOf, cornersOf, grown, isEmpty } from '../base/box.ts';
import type { Box, Vec3 } from '../base/box.ts';
import { metresPerDegreeAt } from './axis-weights.ts';
import { definedOnly, isOnEarth } from './crs-text.ts';
import type { Crs } from './crs.ts';
import { nameOfCrs } from './describe-crs.ts';
import { conversionOf, datumWarning, earthSystemOf, WGS84, withUnit } from './earth-system.ts';
import type { Conversion } from './earth-system.ts';
import { heightDatumOf } from './identify-crs.ts';
import { heightsOnly, ownFrame } from './own-frame.ts';
import { stretchesBetween, UNSTRETCHED } from './horizontal-distortion.ts';
import type { ScanInFrame, Stretch } from './horizontal-distortion.ts';
import { projectorOf } from './reprojection.ts';
import type { Reprojection } from './reprojection.ts';
import { metresPerHeight, unitOfSize } from './units.ts';
import { plainName } from './wkt.ts';

/** What a scene's coordinates mean. Plain JSON. */
export interface SceneFrame {
  /** The system of the scene's x and y; never one in degrees. */
  readonly crs?: Crs;
  /** For all three axes. Absent while no scan states a unit. */
  readonly metresPerUnit?: number;
}

/** The members of a scan that tell where it is. */
export type ScanLocation = {
  readonly crs?: Crs;
  readonly metresPerUnit?: number;
  readonly las?: unknown;
} & { readonly focus: Box };

export interface Georeference {
  readonly frame: SceneFrame;
  readonly reprojection?: Reprojection;
  /** For the user, without the file's name. */
  readonly warning?: string;
}

/** The unit and the distortion of a scan's lengths in the scene. */
export interface Scale {
  /** Absent if the scan states no unit, whatever the scene's. */
  readonly metresPerUnit?: number;
  readonly stretch: Stretch;
}

export interface Placing extends Georeference {
  readonly scale: Scale;
}

export interface PlacingRules {
  /** Keeps an unconverted scan in its own unit, as scenes saved by the first release expect. */
  readonly keepUnit?: boolean;
  /** No scan of the scene is on a map, so this one may give the scene its system and its unit. */
  readonly mayRedefine?: boolean;
}

const SAME_PLACE_METRES = 0.001;
/** A neighbouring zone stays well within this. A projection of another continent does not. */
const MAX_DISTORTION = 0.02;
const UNALIGNED = 'so it keeps its own coordinates and may not line up with the other scans';

const joined = (...warnings: (string | undefined)[]): string | undefined =>
  warnings.filter(Boolean).join('; ') || undefined;

/** The stretch of a Mercator frame at a place; undefined for any other frame. */
async function mercatorStretch(frame: SceneFrame, [x, y]: Vec3): Promise<Stretch | undefined> {
  const { wkt = '', proj4 = '', epsg } = frame.crs ?? {};
  const likely =
    epsg === 3857 || /\+proj=merc|(?<!(transverse|oblique).)mercator/i.test(proj4 + wkt);
  const system = likely ? await earthSystemOf(frame.crs) : undefined;
  if (!system?.mercator) return undefined;
  const locate = (await toLonLat(frame))!;
  const [[west, latitude], [east], [, north]] = [locate(x, y), locate(x + 1, y), locate(x, y + 1)];
  const [alongParallel, alongMeridian] = metresPerDegreeAt(latitude);
  const metres = frame.metresPerUnit ?? 1;
  const stretch: Stretch = [
    metres / ((east - west) * alongParallel),
    metres / ((north - latitude) * alongMeridian),
  ];
  return stretch.every((own) => own > 0 && own < Infinity) ? stretch : undefined;
}

const mercatorWarning = ([alongX, alongY]: Stretch): string | undefined =>
  alongX > 1.01
    ? `its Mercator projection makes horizontal distances here ${((alongX + alongY) / 2).toFixed(2)} times their true length; measurements, scale bars, profiles, comparisons and thinning allow for that`
    : undefined;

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
  return others && `it states no coordinate system, while the scene is in ${nameOfCrs(others)}`;
}

async function heightWarning(a: Crs, b: Crs): Promise<string | undefined> {
  const [first, second] = [await heightDatumOf(a), await heightDatumOf(b)];
  if (!first || !second || plainName(first) === plainName(second)) return undefined;
  if (/^unk/i.test(first) || /^unk/i.test(second)) return undefined;
  return `its heights are above ${first} and the scene's above ${second}; they are not converted`;
}

function movesNothing(convert: Conversion, focus: Box, metresPerUnit: number): boolean {
  return cornersOf(grown(focus, 1000 / metresPerUnit)).every(([x, y, z]) => {
    const [east, north] = convert(x, y, z) ?? [NaN, NaN];
    return Math.hypot(east - x, north - y) * metresPerUnit < SAME_PLACE_METRES;
  });
}

const projectionOf = ({ reprojection, frame }: Georeference): ScanInFrame => ({
  reprojection,
  metresPerUnit: frame.metresPerUnit,
});

/** The reprojection into a scan's own frame, changed to give a unit of `metres`. */
function rescaled({ frame, reprojection }: Georeference, metres: number): Reprojection | undefined {
  const factor = (frame.metresPerUnit ?? metres) / metres;
  if (factor === 1) return reprojection;
  const { systems, heightScale = 1 } = reprojection ?? {};
  const scales = { heightScale: heightScale * factor, spacingScale: factor };
  if (!systems) return { ...scales, planScale: factor };
  const proj4 = systems.to.proj4!.replace('+units=m', `+to_meter=${metres}`);
  return {
    ...scales,
    systems: { ...systems, to: { ...systems.to, proj4, ...unitOfSize(metres) } },
  };
}

/** A scan in the frame's system, or the reason why it cannot be converted to that. */
async function converted(
  crs: Crs | undefined,
  own: Georeference,
  focus: Box,
  frame: SceneFrame,
): Promise<Georeference | { doubt?: string }> {
  if (!own.frame.crs || !crs || !frame.crs)
    return { doubt: doubtAbout(own.frame.crs && crs, frame.crs, false) };
  if (statedAlike(crs, frame.crs)) {
    return {
      frame,
      reprojection: heightsOnly(metresPerHeight(crs) / (crs.metresPerUnit ?? metresPerHeight(crs))),
      warning: await heightWarning(crs, frame.crs),
    };
  }

  const source = own.reprojection?.systems?.from ?? crs;
  const [from, to] = [await earthSystemOf(source), await earthSystemOf(frame.crs)];
  if (!from || !to) return { doubt: doubtAbout(crs, frame.crs, from !== undefined) };
  const convert = await conversionOf(from, to);
  if (!convert(...centreOf(focus))) return { doubt: `it lies outside ${nameOfCrs(frame.crs)}` };

  const { metresPerUnit = 1 } = frame;
  const heightScale = metresPerHeight(crs) / metresPerUnit;
  const spacingScale = (crs.metresPerUnit ?? 1) / metresPerUnit;
  return {
    frame,
    reprojection: movesNothing(convert, focus, metresPerUnit)
      ? heightsOnly(heightScale)
      : { systems: { from: source, to: frame.crs }, heightScale, spacingScale },
    warning: joined(datumWarning(from, to), await heightWarning(crs, frame.crs)),
  };
}

async function shownCentre({ reprojection }: Georeference, focus: Box): Promise<Vec3> {
  const centre = Float64Array.from(centreOf(focus));
  if (reprojection) (await projectorOf(reprojection)).forward(centre);
  return [centre[0], centre[1], centre[2]];
}

/** Leaves a scan in its own frame, scaled to the scene's unit if both state one. */
function unconverted(
  own: Georeference,
  frame: SceneFrame,
  doubt: string | undefined,
  keepUnit: boolean,
): Georeference {
  const { metresPerUnit } = frame;
  const scaled = metresPerUnit !== undefined && !keepUnit;
  const reprojection = scaled ? rescaled(own, metresPerUnit) : own.reprojection;
  const [unit, sceneUnit] = [own.frame, frame].map(
    ({ metresPerUnit: metres, crs }) => unitOfSize(metres, crs?.unit)?.unit,
  );
  const units = `its unit is the ${unit} and the scene's is the ${sceneUnit}`;
  const differ = unit && sceneUnit && unit !== sceneUnit;
  const note = scaled ? `${units}, so its coordinates are scaled` : `${units}; it keeps its own`;
  return {
    frame,
    reprojection,
    warning: joined(doubt && `${doubt}, ${UNALIGNED}`, differ ? note : undefined),
  };
}

async function intoFrame(
  crs: Crs | undefined,
  own: Georeference,
  ownStretch: Stretch,
  focus: Box,
  frame: SceneFrame,
  { keepUnit = false, mayRedefine = false }: PlacingRules,
): Promise<Placing> {
  let outcome = await converted(crs, own, focus, frame);
  if ('frame' in outcome) {
    const placed = outcome;
    const moved = placed.reprojection?.systems !== undefined;
    const alike = JSON.stringify(placed.reprojection) === JSON.stringify(own.reprojection);
    const stretches =
      moved && !alike
        ? await stretchesBetween(projectionOf(own), projectionOf(placed), focus)
        : UNSTRETCHED;
    const stretch: Stretch = [ownStretch[0] * stretches[0], ownStretch[1] * stretches[1]];
    const expected =
      (await mercatorStretch(frame, await shownCentre(placed, focus))) ?? UNSTRETCHED;
    const slight = (along: number, axis: number): boolean =>
      Math.abs(along / expected[axis] - 1) < MAX_DISTORTION;
    if (keepUnit || stretch.every(slight)) {
      const warning = joined(own.warning, placed.warning);
      const scale = { metresPerUnit: own.frame.metresPerUnit && frame.metresPerUnit, stretch };
      return { ...placed, warning, scale };
    }
    outcome = {
      doubt: `it lies so far outside ${nameOfCrs(frame.crs!)} that its shape would change`,
    };
  }

  // While no scan is georeferenced, a later one may set the scene's system and unit.
  const { metresPerUnit } = own.frame;
  const compatible = (frame.metresPerUnit ?? metresPerUnit) === metresPerUnit;
  const redefined = mayRedefine && !keepUnit && compatible && metresPerUnit !== undefined;
  const placed = unconverted(own, redefined ? own.frame : frame, outcome.doubt, keepUnit);
  const shownUnit = keepUnit ? metresPerUnit : (placed.frame.metresPerUnit ?? metresPerUnit);
  return {
    ...placed,
    warning: joined(own.warning, placed.warning, mercatorWarning(ownStretch)),
    scale: { metresPerUnit: metresPerUnit && shownUnit, stretch: ownStretch },
  };
}

/** The first scan, with no `scene`, sets the frame. Later ones are converted to it where we can. */
export async function placing(
  scan: ScanLocation,
  scene: SceneFrame | undefined,
  rules: PlacingRules = {},
): Promise<Placing> {
  const crs = await withUnit(scan.crs);
  const focus: Box = isEmpty(scan.focus) ? { min: [0, 0, 0], max: [0, 0, 0] } : scan.focus;
  const own: Georeference = crs
    ? await ownFrame(crs, focus, !rules.keepUnit)
    : { frame: definedOnly({ metresPerUnit: scan.metresPerUnit }) };
  const stretch = (await mercatorStretch(own.frame, centreOf(focus))) ?? UNSTRETCHED;
  if (scene) return intoFrame(crs, own, stretch, focus, scene, rules);
  const { systems } = own.reprojection ?? {};
  const [from, to] = [await earthSystemOf(systems?.from), await earthSystemOf(systems?.to)];
  const shiftWarning = from?.shiftKnown && to ? datumWarning(from, to) : undefined;
  const warning = joined(own.warning, shiftWarning, mercatorWarning(stretch));
  return { ...own, warning, scale: { metresPerUnit: own.frame.metresPerUnit, stretch } };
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

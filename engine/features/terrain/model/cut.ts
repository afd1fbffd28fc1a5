/** The planes that sections are cut along, and the settings that choose them. */
import type { Vec3 } from '../../../base/box.ts';
import { groundLengthOf } from '../../../base/outline.ts';
import type { Vec2 } from '../../../base/outline.ts';
import { addScaled, cross } from '../../../base/vectors.ts';
import type { Region } from '../../../points/region.ts';

/** What floor plans and cross-sections share. Lengths are in the unit of the coordinates. */
export interface CutSettings {
  /** Of the slice of points. Default: about 0.1 m for a floor plan, and 0.5 m for a cross-section. */
  readonly thickness?: number;
  /** The drawing gets one point for each square of this size. Default: about 0.02 m. */
  readonly cell?: number;
  /** Lines bridge gaps up to this wide. By default it follows from the cell and the points' spacing. */
  readonly maxGap?: number;
}

/** A level cut. */
export interface FloorPlanSettings extends CutSettings {
  /** The z of the middle of the slice. */
  readonly height: number;
}

/** Upright cuts across a line. */
export interface CrossSectionSettings extends CutSettings {
  /** The x and y of each corner. A z is ignored. */
  readonly line: readonly (readonly number[])[];
  /** Between sections, from the start of the line. Default: about 10 m. */
  readonly interval?: number;
  /** Of each section, half to each side. Default: about 20 m. */
  readonly width?: number;
  /** Draws the sections side by side in the plan, with heights along y, and not where they are. */
  readonly flat?: boolean;
}

/** A place in the plane is `origin + u * right + v * up`. */
export interface Plane {
  readonly origin: Vec3;
  readonly right: Vec3;
  readonly up: Vec3;
}

export interface Cut {
  readonly plane: Plane;
  readonly width: number;
  readonly thickness: number;
  readonly cell: number;
  readonly maxGap?: number;
  /** Where it is drawn, if not in its own plane. */
  readonly drawnIn?: Plane;
  /** Of a cross-section: how far along the line it is. */
  readonly chainage?: number;
}

/** Wider than the Earth in any unit that scans use. */
const ENDLESS = 1e12;
const MAX_SECTIONS = 100_000;
/** Between sections that are drawn side by side, in widths. */
const FLAT_STEP = 1.25;
const [EAST, NORTH, UP]: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const placeIn = ({ origin, right, up }: Plane, u: number, v: number): Vec3 =>
  addScaled(addScaled(origin, right, u), up, v);

/** `offset` is where a layout shows the points. */
export function regionOfCut({ plane, width, thickness }: Cut, offset: Vec3): Region {
  const { origin, right, up } = plane;
  return {
    kind: 'oriented',
    centre: addScaled(origin, offset, 1),
    size: [width, ENDLESS, thickness],
    axes: [right, up, cross(right, up)],
  };
}

/** The given length, or a round one near `metres`. */
function lengthOr(name: string, given: number | undefined, metres: number, unit: number): number {
  if (given === undefined) return Number((metres / unit).toPrecision(1));
  if (Number.isFinite(given) && given > 0) return given;
  throw new TypeError(`"${name}" must be a length above 0`);
}

function lengthsOf(
  { thickness, cell, maxGap }: CutSettings,
  usualMetres: number,
  unit: number,
): Pick<Cut, 'thickness' | 'cell' | 'maxGap'> {
  return {
    thickness: lengthOr('thickness', thickness, usualMetres, unit),
    cell: lengthOr('cell', cell, 0.02, unit),
    maxGap: maxGap === undefined ? undefined : lengthOr('maxGap', maxGap, 0, unit),
  };
}

export function floorPlanCuts(settings: FloorPlanSettings, metresPerUnit = 1): Cut[] {
  if (!Number.isFinite(settings?.height)) throw new TypeError('"height" must be a number');
  const plane: Plane = { origin: [0, 0, settings.height], right: EAST, up: NORTH };
  return [{ plane, width: ENDLESS, ...lengthsOf(settings, 0.1, metresPerUnit) }];
}

function checkedLine(line: CrossSectionSettings['line']): Vec2[] {
  const isCorner = (corner: readonly number[]): boolean =>
    Number.isFinite(corner?.[0]) && Number.isFinite(corner[1]);
  const corners = Array.isArray(line) && line.every(isCorner) ? line : [];
  const distinct = corners
    .map(([x, y]): Vec2 => [x, y])
    .filter((own, at, all) => at === 0 || groundLengthOf(all[at - 1], own) > 0);
  if (distinct.length >= 2) return distinct;
  throw new TypeError('"line" must have two or more different corners, each with an x and a y');
}

/** A section is seen looking along the line, so offsets to its right are positive. */
export function crossSectionCuts(settings: CrossSectionSettings, metresPerUnit = 1): Cut[] {
  const line = checkedLine(settings?.line);
  const interval = lengthOr('interval', settings.interval, 10, metresPerUnit);
  const width = lengthOr('width', settings.width, 20, metresPerUnit);
  const lengths = lengthsOf(settings, 0.5, metresPerUnit);
  const cuts: Cut[] = [];
  let start = 0;
  for (let leg = 1; leg < line.length; leg++) {
    const [[x, y], [toX, toY]] = [line[leg - 1], line[leg]];
    const length = groundLengthOf(line[leg - 1], line[leg]);
    const [east, north] = [(toX - x) / length, (toY - y) / length];
    // Rounding must not cost a line its section at the very end.
    while (cuts.length * interval <= start + length + 1e-6 * interval) {
      if (cuts.length === MAX_SECTIONS)
        throw new RangeError(`an interval of ${interval} gives more than ${MAX_SECTIONS} sections`);
      const chainage = Number((cuts.length * interval).toPrecision(12));
      const origin: Vec3 = [x + east * (chainage - start), y + north * (chainage - start), 0];
      const flat: Plane = {
        origin: [cuts.length * FLAT_STEP * width, 0, 0],
        right: EAST,
        up: NORTH,
      };
      cuts.push({
        plane: { origin, right: [north, -east, 0], up: UP },
        drawnIn: settings.flat ? flat : undefined,
        chainage,
        width,
        ...lengths,
      });
    }
    start += length;
  }
  return cuts;
}

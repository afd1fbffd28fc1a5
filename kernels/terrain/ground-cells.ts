/** Judges the lowest point of each cell by the points around it. Lengths are in metres. */
import { Bytes, Floats, Ints } from '../values';
import { length, width, xs, ys, zs } from './cells';

export const OBJECT: u8 = 0;
export const GROUND: u8 = 1;
const OUTLIER: u8 = 2;
export const EMPTY: u8 = 3;

/** A point is no outlier if this many within the spiral are not far above it. */
const SUPPORT_POINTS = 20;
const SUPPORT_METRES: f32 = 1;
const SUPPORT_SLOPE: f32 = 0.3;
/** Planes are fitted to points within this many cells. */
const NEIGHBOUR_CELLS: f32 = 6;
/** Levels a plane in a direction in which the points hardly spread. */
const DAMPING: f32 = 0.3;
const GROWTH_ROUNDS = 4;
const GROWTH_NEIGHBOURS = 4;
const GROWTH_STEP_METRES: f32 = 0.5;
const GROWTH_SLOPE: f32 = 0.8;
/** A deck has such a drop within this many cells on both sides. */
const DECK_CELLS = 8;
const DECK_METRES: f32 = 3;

/** For each cell around any cell, nearest first: the step to it; and its column, row and distance. */
let steps = changetype<Ints>(0);
let places = changetype<Floats>(0);
let spiralCells = 0;
let neighbourCells = 0;
let cellMetres: f32 = 1;

export function useSpiral(cellSteps: Ints, cellPlaces: Floats, count: i32, metres: f32): void {
  steps = cellSteps;
  places = cellPlaces;
  spiralCells = count;
  cellMetres = metres;
  neighbourCells = 0;
  while (places[3 * neighbourCells + 2] <= NEIGHBOUR_CELLS) neighbourCells++;
}

function isLowOutlier(at: i32): bool {
  const z = zs[at];
  let seen = 0;
  let support = 0;
  let quadrants = 0;
  for (let k = 0; k < spiralCells; k++) {
    const rise = zs[at + steps[k]] - z;
    if (isNaN(rise)) continue;
    seen++;
    const distance = places[3 * k + 2];
    const allowed = SUPPORT_METRES + SUPPORT_SLOPE * cellMetres * distance;
    if (rise >= allowed) continue;
    if (++support == SUPPORT_POINTS) return false;
    if (distance <= 3 || rise <= -allowed) continue;
    quadrants |= (places[3 * k + 1] > 0 ? 4 : 1) << (places[3 * k] > 0 ? 1 : 0);
    if (quadrants == 15) return false;
  }
  return 6 * support + 12 < seen;
}

/**
 * Gives each cell its first verdict. Too few points lie as low as a low outlier. Ground under a
 * dense canopy is as rare, but unlike an outlier it has points at its own level on all sides.
 */
export function markLowOutliers(verdicts: Bytes): void {
  for (let at = 0; at < length; at++) {
    verdicts[at] = isNaN(zs[at]) ? EMPTY : isLowOutlier(at) ? OUTLIER : GROUND;
  }
}

/** Of the last fit: the plane's height above the cell's point, and its rise in a metre. */
let planeHeight: f32 = 0;
let planeSlope: f32 = 0;
/** The root mean square of the points' distances from the plane, and the distance to the nearest. */
let roughness: f32 = 0;
let nearest: f32 = 0;

/** Fits a plane to the nearest ground points that no step higher than `step` parts from a cell's. */
function fitPlane(verdicts: Bytes, at: i32, wanted: i32, step: f32): bool {
  const x0 = xs[at];
  const y0 = ys[at];
  const z0 = zs[at];
  // The weighted sums of (1, x, y, z), of x and y times those, and of z squared.
  let sums = f32x4.splat(0);
  let byX = sums;
  let byY = sums;
  let zz: f32 = 0;
  let count = 0;
  for (let k = 0; k < neighbourCells && count < wanted; k++) {
    const other = at + steps[k];
    if (verdicts[other] != GROUND) continue;
    const east = places[3 * k] + xs[other] - x0;
    const north = places[3 * k + 1] + ys[other] - y0;
    const rise = zs[other] - z0;
    const squared = east * east + north * north;
    if (abs(rise) > step && abs(rise) > step + GROWTH_SLOPE * sqrt(squared) * cellMetres) continue;
    if (count++ == 0) nearest = sqrt(squared) * cellMetres;
    const weighted = f32x4.mul(f32x4(1, east, north, rise), f32x4.splat(1 / (0.5 + squared)));
    sums = f32x4.add(sums, weighted);
    byX = f32x4.add(byX, f32x4.mul(weighted, f32x4.splat(east)));
    byY = f32x4.add(byY, f32x4.mul(weighted, f32x4.splat(north)));
    zz += f32x4.extract_lane(weighted, 3) * rise;
  }
  if (count < 3) return false;
  const share: f32 = 1 / f32x4.extract_lane(sums, 0);
  const x = f32x4.extract_lane(sums, 1) * share;
  const y = f32x4.extract_lane(sums, 2) * share;
  const z = f32x4.extract_lane(sums, 3) * share;
  const xx = f32x4.extract_lane(byX, 1) * share - x * x + DAMPING;
  const xy = f32x4.extract_lane(byX, 2) * share - x * y;
  const xz = f32x4.extract_lane(byX, 3) * share - x * z;
  const yy = f32x4.extract_lane(byY, 2) * share - y * y + DAMPING;
  const yz = f32x4.extract_lane(byY, 3) * share - y * z;
  const inverse: f32 = 1 / (xx * yy - xy * xy);
  const slopeX = (xz * yy - yz * xy) * inverse;
  const slopeY = (yz * xx - xz * xy) * inverse;
  const steepness = slopeX * slopeX + slopeY * slopeY;
  const explained = slopeX * xz + slopeY * yz + DAMPING * steepness;
  planeHeight = z - slopeX * x - slopeY * y;
  planeSlope = sqrt(steepness) / cellMetres;
  roughness = sqrt(max<f32>(0, zz * share - z * z - explained));
  return true;
}

/** Takes back the points that stand out from the ground around them, upwards or downwards. */
export function trimGround(verdicts: Bytes, taken: Ints): void {
  let count = 0;
  for (let at = 0; at < length; at++) {
    if (verdicts[at] != GROUND || !fitPlane(verdicts, at, 10, Infinity)) continue;
    const isSpike = -planeHeight > 0.3 + 0.1 * nearest + 1.5 * roughness;
    if (isSpike || planeHeight > 1.5 + 2 * roughness) taken[count++] = at;
  }
  for (let i = 0; i < count; i++) verdicts[taken[i]] = OBJECT;
}

function dropsAway(verdicts: Bytes, surface: Floats, at: i32, step: i32): bool {
  for (let other = at + step, k = 0; k < DECK_CELLS; other += step, k++) {
    if (!(zs[at] - surface[other] <= DECK_METRES)) return true;
    if (verdicts[other] == GROUND) break;
  }
  return false;
}

/** A bridge continues the road, as a roof may a hillside, but it falls away on opposite sides. */
function isOnDeck(verdicts: Bytes, surface: Floats, at: i32): bool {
  let directions = 0;
  for (let line = 0; line < 4; line++) {
    const step = line == 0 ? 1 : width + line - 2;
    if (dropsAway(verdicts, surface, at, step) && dropsAway(verdicts, surface, at, -step))
      directions++;
  }
  return directions >= 2;
}

/**
 * Gives back what the openings cut from ridges and the edges of terraces: points that continue the
 * ground on their own side of a step. `surface` is the lowest heights, with small gaps filled.
 */
export function growGround(verdicts: Bytes, surface: Floats, dueRound: Bytes, added: Ints): void {
  // After the first round, only the neighbours of new ground can have another outcome.
  memory.fill(dueRound.addressOf(0), 0, length);
  for (let round = 0; round < GROWTH_ROUNDS; round++) {
    let count = 0;
    for (let at = 0; at < length; at++) {
      if (verdicts[at] != OBJECT || <i32>dueRound[at] != round) continue;
      if (!fitPlane(verdicts, at, GROWTH_NEIGHBOURS, GROWTH_STEP_METRES)) continue;
      const fits = -planeHeight < 0.15 + 0.15 * nearest + 0.35 * planeSlope && planeHeight < 1;
      if (fits && !isOnDeck(verdicts, surface, at)) added[count++] = at;
    }
    for (let i = 0; i < count; i++) {
      verdicts[added[i]] = GROUND;
      for (let k = 0; k < neighbourCells; k++) dueRound[added[i] + steps[k]] = <u8>(round + 1);
    }
  }
}

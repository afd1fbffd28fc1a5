/** The surfaces between the steps of the ground filter, and the tolerances of the last one. */
import { Bytes, Doubles, Floats } from '../values';
import { counts, length, width, xs, ys, zs } from './cells';
import { EMPTY, GROUND, OBJECT } from './ground-cells';

const TREND_CELLS = 15;

/** Takes the marked `objects` from the ground, and clears the marks. `kept` gets what is left. */
export function keepGround(verdicts: Bytes, objects: Bytes, kept: Floats): void {
  for (let at = 0; at < length; at++) {
    if (objects[at] && verdicts[at] == GROUND) verdicts[at] = OBJECT;
    objects[at] = 0;
    kept[at] = select<f32>(zs[at], NaN, verdicts[at] == GROUND);
  }
}

/** A height in whole millimetres, which add up exactly and so alike in every window, and a count. */
function termOf(ground: Floats, at: i32): v128 {
  if (at < 0 || at >= length || isNaN(ground[at])) return f64x2.splat(0);
  return f64x2(nearest<f64>(1000 * <f64>ground[at]), 1);
}

/** The heights of `surface` above the mean of the `ground` around each cell. `sums` is for one row. */
export function detrend(surface: Floats, ground: Floats, sums: Doubles, heights: Floats): void {
  const reach = TREND_CELLS * width;
  memory.fill(sums.addressOf(0), 0, 16 * width);
  for (let start = -reach; start < length; start += width) {
    for (let column = 0, at = start; column < width; column++, at++) {
      const change = f64x2.sub(termOf(ground, at + reach), termOf(ground, at - reach - width));
      sums.setVector(2 * column, f64x2.add(sums.vector(2 * column), change));
    }
    if (start < 0) continue;
    let sum = f64x2.splat(0);
    for (let column = -TREND_CELLS; column < width; column++) {
      const entering = column + TREND_CELLS;
      const leaving = column - TREND_CELLS - 1;
      if (entering < width) sum = f64x2.add(sum, sums.vector(2 * entering));
      if (leaving >= 0) sum = f64x2.sub(sum, sums.vector(2 * leaving));
      if (column < 0) continue;
      const mean = f64x2.extract_lane(sum, 0) / (1000 * f64x2.extract_lane(sum, 1));
      heights[start + column] = <f32>(surface[start + column] - mean);
    }
  }
}

/** Sparse points and slopes both leave more room between the surface and true ground. */
export function findTolerances(
  verdicts: Bytes,
  heights: Floats,
  cellMetres: f32,
  tolerances: Floats,
): void {
  for (let at = 0; at < length; at++) {
    tolerances[at] = 0;
    if (verdicts[at] == EMPTY) continue;
    let points: f32 = 0;
    for (let row = at - 2 * width; row <= at + 2 * width; row += width) {
      points += counts[row - 2] + counts[row - 1] + counts[row] + counts[row + 1] + counts[row + 2];
    }
    const spacing = cellMetres * min<f32>(1.5, sqrt<f32>(25 / points));
    const east = heights[at + 1] - heights[at - 1];
    const north = heights[at + width] - heights[at - width];
    const slope = sqrt(east * east + north * north) / (2 * cellMetres);
    tolerances[at] = 0.08 + 0.35 * spacing + slope * (0.3 + 0.6 * spacing);
    if (verdicts[at] != GROUND) continue;
    // On the edge of a cliff the surface may miss a point that it was made from.
    const isWest = i32(xs[at] < 0.5);
    const isSouth = i32(ys[at] < 0.5);
    const corner = at - isWest - width * isSouth;
    const u = xs[at] - 0.5 + <f32>isWest;
    const v = ys[at] - 0.5 + <f32>isSouth;
    const lower = heights[corner] + u * (heights[corner + 1] - heights[corner]);
    const above = corner + width;
    const upper = heights[above] + u * (heights[above + 1] - heights[above]);
    const miss = abs(zs[at] - lower - v * (upper - lower));
    tolerances[at] = max<f32>(tolerances[at], miss + 0.01);
  }
}

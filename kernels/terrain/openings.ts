/**
 * Finds what stands on the ground by morphological openings of growing size, as in SMRF (Pingel,
 * Clarke and McBride, 2013). Heights are whole millimetres, and four cells are taken at a time.
 */
import { Bytes, Floats, Ints } from '../values';
import { length, width } from './cells';

/** In cells. */
const RADII = changetype<Ints>(memory.data<i32>([1, 2, 4, 5, 7, 8, 11, 14, 18]));
const RADIUS_COUNT = 9;
const NONE = -(1 << 30);

/** The working array that holds no surface at the moment. */
let spare = changetype<Ints>(0);

/** Dilates by a line that reaches `reach` steps each way, and returns where the result is. */
function dilateAlong(from: Ints, step: i32, reach: i32): Ints {
  for (let done = 0; done < reach;) {
    const stride = min(2 * done + 1, reach - done);
    const apart = step * stride;
    const end = length - apart;
    const to = spare;
    for (let at = apart; at < end; at += 4) {
      const sides = i32x4.max_s(from.vector(at - apart), from.vector(at + apart));
      to.setVector(at, i32x4.max_s(sides, from.vector(at)));
    }
    memory.copy(to.addressOf(0), from.addressOf(0), 4 * apart);
    memory.copy(to.addressOf(end), from.addressOf(end), 4 * apart);
    spare = from;
    from = to;
    done += stride;
  }
  return from;
}

/** An octagon is the sum of four lines. These are their half lengths. */
function dilate(from: Ints, straight: i32, diagonal: i32): Ints {
  const square = dilateAlong(dilateAlong(from, 1, straight), width, straight);
  return dilateAlong(dilateAlong(square, width + 1, diagonal), width - 1, diagonal);
}

/**
 * Sets `objects` to 1 for each cell that an opening lowers more suddenly than it would lower a hill
 * that rises by `riseMetres` a cell. `heights` are in metres and NaN where unknown, as they must be
 * along the border for the largest radius. `last` gets the surface after the last opening, and the
 * three arrays after it are working memory.
 */
export function markObjects(
  heights: Floats,
  riseMetres: f64,
  objects: Bytes,
  last: Ints,
  depths: Ints,
  opened: Ints,
  third: Ints,
): void {
  const none = i32x4.splat(NONE);
  spare = third;
  for (let at = 0; at < length; at += 4) {
    const metres = heights.vector(at);
    const isKnown = f32x4.eq(metres, metres);
    const whole = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(metres, f32x4.splat(1000))));
    const bounded = i32x4.max_s(
      i32x4.splat(-1000000000),
      i32x4.min_s(i32x4.splat(1000000000), whole),
    );
    last.setVector(at, v128.bitselect(bounded, none, isKnown));
    // An erosion is a dilation of the depths.
    depths.setVector(at, v128.bitselect(i32x4.neg(bounded), none, isKnown));
  }
  let straightBefore = 0;
  let diagonalBefore = 0;
  for (let index = 0; index < RADIUS_COUNT; index++) {
    const radius = RADII[index];
    const diagonal = radius < 3 ? 0 : (28 * radius + 50) / 100;
    const straight = radius - 2 * diagonal;
    depths = dilate(depths, straight - straightBefore, diagonal - diagonalBefore);
    straightBefore = straight;
    diagonalBefore = diagonal;
    for (let at = 0; at < length; at += 4) {
      const isUnknown = i32x4.eq(last.vector(at), none);
      opened.setVector(at, v128.bitselect(none, i32x4.neg(depths.vector(at)), isUnknown));
    }
    opened = dilate(opened, straight, diagonal);
    const drop = i32x4.splat(<i32>Math.round(1000 * riseMetres * radius));
    for (let at = 0; at < length; at += 4) {
      const before = last.vector(at);
      const after = v128.bitselect(none, opened.vector(at), i32x4.eq(before, none));
      last.setVector(at, after);
      const lowered = i32x4.bitmask(i32x4.gt_s(i32x4.sub(before, after), drop));
      // The product spreads four bits over four bytes.
      const marks = objects.addressOf(at);
      store<i32>(marks, load<i32>(marks) | ((lowered * 0x204081) & 0x01010101));
    }
  }
}

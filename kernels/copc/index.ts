/** The inner loops of writing COPC. `engine/formats/copc/writer/worker/` describes the steps. */
import { Doubles, Ints, Values } from '../values';

export const HEAP_START: usize = __heap_base;

/** A place in the cube is three whole numbers of this many bits, and then the index of its row. */
const PLACE_BITS = 30;
const CELL_BITS = 7;
const CELL_MASK = (1 << CELL_BITS) - 1;

/** For each cell of a node, the greatest claim of a point on it. All zeros between nodes. */
const CLAIMS = changetype<Values<u64>>(memory.data(8 << (3 * CELL_BITS), 16));

/** `frame` holds what takes a stored x, y and z to its place: three factors, and three addends. */
export function findPlaces(rows: usize, count: i32, stride: i32, frame: Doubles, out: Ints): void {
  const last = i32x4.splat((1 << PLACE_BITS) - 1);
  for (let i = 0; i < count; i++, rows += stride) {
    const xy = f64x2.mul(f64x2.convert_low_i32x4_s(v128.load64_zero(rows)), frame.vector(0));
    const whole = i32x4.trunc_sat_f64x2_s_zero(f64x2.add(xy, frame.vector(3)));
    const place = i32x4.replace_lane(
      whole,
      2,
      <i32>(<f64>load<i32>(rows, 8) * frame[2] + frame[5]),
    );
    const inCube = i32x4.max_s(i32x4.splat(0), i32x4.min_s(last, place));
    out.setVector(4 * i, i32x4.replace_lane(inCube, 3, i));
  }
}

/** Which child of its node at `level` a place is in. */
function octantOf(place: v128, level: i32): i32 {
  const bits = i32x4.bitmask(i32x4.shl(place, 32 - PLACE_BITS + level));
  return ((bits & 1) << 2) | (bits & 2) | ((bits & 4) >> 2);
}

/** Copies whole words of 16 bytes, so it may write a little beyond the row. */
function copyRow(from: usize, to: usize, stride: i32): void {
  for (let at = 0; at < stride; at += 16) v128.store(to + at, v128.load(from + at));
}

/** Fills `out` with the rows at `indices`, in that order. */
export function pickRows(rows: usize, stride: i32, indices: Ints, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) copyRow(rows + indices[i] * stride, out + i * stride, stride);
}

/** Lists the rows by bucket in `order`. `ends` starts as zeros, and gets where each bucket's end. */
export function sortByBucket(
  places: Ints,
  count: i32,
  children: Ints,
  ends: Ints,
  bucketCount: i32,
  order: Ints,
): void {
  for (let i = 0; i < count; i++) {
    const place = places.vector(4 * i);
    let next = 0;
    for (let level = 0; next >= 0; level++) next = children[next + octantOf(place, level)];
    places[4 * i] = ~next;
    ends[~next] += 1;
  }
  for (let bucket = 0, start = 0; bucket < bucketCount; bucket++) {
    const rows = ends[bucket];
    ends[bucket] = start;
    start += rows;
  }
  for (let i = 0; i < count; i++) {
    const bucket = places[4 * i];
    order[ends[bucket]] = i;
    ends[bucket] += 1;
  }
}

/**
 * Lists in `taken` the row nearest to the middle of each cell of a node, and returns their number.
 * The other places go to `out` in their order, with each octant's from `starts` to `ends`.
 */
export function takeNearest(
  places: Ints,
  count: i32,
  level: i32,
  cells: Ints,
  taken: Ints,
  out: Ints,
  starts: Ints,
  ends: Ints,
): i32 {
  const shift = PLACE_BITS - CELL_BITS - level;
  const mask = i32x4((1 << shift) - 1, (1 << shift) - 1, (1 << shift) - 1, 0);
  const half = f32x4.mul(f32x4.convert_i32x4_s(mask), f32x4.splat(0.5));
  memory.fill(ends.addressOf(0), 0, 32);
  for (let i = 0; i < count; i++) {
    const place = places.vector(4 * i);
    const x = (places[4 * i] >> shift) & CELL_MASK;
    const y = (places[4 * i + 1] >> shift) & CELL_MASK;
    const z = (places[4 * i + 2] >> shift) & CELL_MASK;
    // Scans spread more in plan than in height, so the cells of one layer lie together.
    const cell = x | (y << CELL_BITS) | (z << (2 * CELL_BITS));
    const apart = f32x4.sub(f32x4.convert_i32x4_s(v128.and(place, mask)), half);
    const squares = f32x4.mul(apart, apart);
    const distance =
      f32x4.extract_lane(squares, 0) +
      f32x4.extract_lane(squares, 1) +
      f32x4.extract_lane(squares, 2);
    // The nearest point has the greatest claim, and of two that are as near, the first.
    const claim = ~((u64(reinterpret<u32>(distance)) << 32) | u64(i));
    CLAIMS[cell] = max(CLAIMS[cell], claim);
    const octant = octantOf(place, level);
    cells[i] = (cell << 3) | octant;
    ends[octant] += 1;
  }
  for (let octant = 0, start = 0; octant < 8; octant++) {
    starts[octant] = start;
    start += ends[octant];
    ends[octant] = starts[octant];
  }
  let takenCount = 0;
  for (let i = 0; i < count; i++) {
    const cell = cells[i] >> 3;
    if (~i32(CLAIMS[cell]) == i) {
      CLAIMS[cell] = 0;
      taken[takenCount++] = places[4 * i + 3];
    } else {
      const octant = cells[i] & 7;
      out.setVector(4 * ends[octant], places.vector(4 * i));
      ends[octant] += 1;
    }
  }
  return takenCount;
}

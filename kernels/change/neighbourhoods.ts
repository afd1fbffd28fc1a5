/**
 * Sums the points of a moment tree that lie in balls and cylinders: the hot loops of M3C2. Four
 * queries that are close together walk the tree at once, one in each lane. Lanes hold float32
 * lengths from the first of them, in radii, so that neither the place nor the unit costs precision.
 */
import { addShifted, addTo, END, MOST_DEPTH, NODE_BYTES, POINT_BYTES } from './moment-tree';
import { RADIUS, SECOND_CHILD, START, SUMS } from './moment-tree';

const BALL_BYTES: usize = 80;
const CYLINDER_BYTES: usize = 24;
/** Queries walk together if they are within so many radii of the first. */
const PACKET_RADII: f64 = 8;
/** Covers the rounding in the tests of nodes. */
const MARGIN: f64 = 1.0001;

/** Nodes still to visit, each after the mask of the lanes that need it. */
const WAITING: usize = memory.data(32 * (<i32>MOST_DEPTH + 2), 16);
/** Vectors on their way into lanes or out of them. */
const LANES: usize = memory.data(16 * 10, 16);

/** Writes x, y and z of up to four queries to `LANES`, and returns how many walk together. */
function loadPacket(first: usize, end: usize, perRadius: f64): usize {
  let lanes: usize = 0;
  for (let at = first; at < end && lanes < 4; at += POINT_BYTES) {
    for (let axis: usize = 0; axis < 24; axis += 8) {
      const offset = (load<f64>(at + axis) - load<f64>(first + axis)) * perRadius;
      if (abs(offset) > PACKET_RADII) return lanes;
      store<f32>(LANES + 2 * axis + 4 * lanes, f32(offset));
    }
    lanes++;
  }
  return lanes;
}

function firstLanes(lanes: usize): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>lanes));
}

/** From each lane's query to the coordinate at `at`. */
function offsets(at: usize, origin: f64, perRadius: f64, queries: v128): v128 {
  return f32x4.sub(f32x4.splat(f32((load<f64>(at) - origin) * perRadius)), queries);
}

function dot(x: v128, y: v128, z: v128, u: v128, v: v128, w: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(x, u), f32x4.mul(y, v)), f32x4.mul(z, w));
}

/** The squared length of what is left of x, y, z without `along` times the axis u, v, w. */
function squareAcross(x: v128, y: v128, z: v128, along: v128, u: v128, v: v128, w: v128): v128 {
  x = f32x4.sub(x, f32x4.mul(along, u));
  y = f32x4.sub(y, f32x4.mul(along, v));
  z = f32x4.sub(z, f32x4.mul(along, w));
  return inline.always(dot(x, y, z, x, y, z));
}

function squared(value: f64): v128 {
  return f32x4.splat(f32(value * value));
}

/** Pushes both children, and returns the new top. */
function pushChildren(top: usize, node: usize, mask: v128): usize {
  v128.store(top, mask);
  store<usize>(top, load<usize>(node, SECOND_CHILD), 16);
  v128.store(top, mask, 32);
  store<usize>(top, node + NODE_BYTES, 48);
  return top + 64;
}

function addNodeToBalls(node: usize, lanes: i32, query: usize, sums: usize): void {
  for (; lanes != 0; lanes >>= 1, query += POINT_BYTES, sums += BALL_BYTES) {
    if (!(lanes & 1)) continue;
    const x = load<f64>(node) - load<f64>(query);
    const y = load<f64>(node, 8) - load<f64>(query, 8);
    addShifted(sums, node + SUMS, x, y, load<f64>(node, 16) - load<f64>(query, 16));
  }
}

function addBallPacket(root: usize, query: usize, lanes: usize, radius: f64, sums: usize): void {
  const perRadius = 1 / radius;
  const originX = load<f64>(query);
  const originY = load<f64>(query, 8);
  const originZ = load<f64>(query, 16);
  const queryX = v128.load(LANES);
  const queryY = v128.load(LANES, 16);
  const queryZ = v128.load(LANES, 32);
  const one = f32x4.splat(1);
  let count = f32x4.splat(0);
  let sumX = count;
  let sumY = count;
  let sumZ = count;
  let xx = count;
  let xy = count;
  let xz = count;
  let yy = count;
  let yz = count;
  let zz = count;
  v128.store(WAITING, firstLanes(lanes));
  store<usize>(WAITING, root, 16);
  for (let top = WAITING + 32; top > WAITING;) {
    top -= 32;
    const node = load<usize>(top, 16);
    let x = inline.always(offsets(node, originX, perRadius, queryX));
    let y = inline.always(offsets(node + 8, originY, perRadius, queryY));
    let z = inline.always(offsets(node + 16, originZ, perRadius, queryZ));
    const square = inline.always(dot(x, y, z, x, y, z));
    const size = load<f64>(node, RADIUS) * perRadius;
    let mask = v128.andnot(v128.load(top), f32x4.gt(square, squared(MARGIN * (1 + size))));
    if (!v128.any_true(mask)) continue;
    if (load<usize>(node, SECOND_CHILD) != 0) {
      if (size < 1) {
        const inside = v128.and(mask, f32x4.lt(square, squared((1 - size) / MARGIN)));
        addNodeToBalls(node, i32x4.bitmask(inside), query, sums);
        mask = v128.andnot(mask, inside);
      }
      if (v128.any_true(mask)) top = pushChildren(top, node, mask);
      continue;
    }
    for (
      let at = load<usize>(node, START), end = load<usize>(node, END);
      at < end;
      at += POINT_BYTES
    ) {
      x = inline.always(offsets(at, originX, perRadius, queryX));
      y = inline.always(offsets(at + 8, originY, perRadius, queryY));
      z = inline.always(offsets(at + 16, originZ, perRadius, queryZ));
      const inside = v128.and(mask, f32x4.le(inline.always(dot(x, y, z, x, y, z)), one));
      x = v128.and(x, inside);
      y = v128.and(y, inside);
      z = v128.and(z, inside);
      count = i32x4.sub(count, inside);
      sumX = f32x4.add(sumX, x);
      sumY = f32x4.add(sumY, y);
      sumZ = f32x4.add(sumZ, z);
      xx = f32x4.add(xx, f32x4.mul(x, x));
      xy = f32x4.add(xy, f32x4.mul(x, y));
      xz = f32x4.add(xz, f32x4.mul(x, z));
      yy = f32x4.add(yy, f32x4.mul(y, y));
      yz = f32x4.add(yz, f32x4.mul(y, z));
      zz = f32x4.add(zz, f32x4.mul(z, z));
    }
  }
  v128.store(LANES, count);
  v128.store(LANES, sumX, 16);
  v128.store(LANES, sumY, 32);
  v128.store(LANES, sumZ, 48);
  v128.store(LANES, xx, 64);
  v128.store(LANES, xy, 80);
  v128.store(LANES, xz, 96);
  v128.store(LANES, yy, 112);
  v128.store(LANES, yz, 128);
  v128.store(LANES, zz, 144);
  for (let lane = LANES; lane < LANES + 4 * lanes; lane += 4, sums += BALL_BYTES) {
    addTo(sums, f64(load<i32>(lane)));
    for (let field: usize = 8; field < BALL_BYTES; field += 8) {
      addTo(
        sums + field,
        f64(load<f32>(lane + 2 * field)) * (field < 32 ? radius : radius * radius),
      );
    }
  }
}

/** Adds the points within `radius` of each query to its ten sums, which are relative to it. */
export function addBalls(
  root: usize,
  queries: usize,
  count: usize,
  radius: f64,
  sums: usize,
): void {
  for (const end = queries + count * POINT_BYTES; queries < end;) {
    const lanes = loadPacket(queries, end, 1 / radius);
    addBallPacket(root, queries, lanes, radius, sums);
    queries += lanes * POINT_BYTES;
    sums += lanes * BALL_BYTES;
  }
}

/** Adds `count` points whose distances along the axis, less `shift`, have this sum and these squares. */
function addAlong(sums: usize, count: f64, sum: f64, squares: f64, shift: f64): void {
  addTo(sums, count);
  addTo(sums + 8, sum + count * shift);
  addTo(sums + 16, squares + shift * (2 * sum + count * shift));
}

function addNodeToCylinders(node: usize, lanes: i32, query: usize, axis: usize, sums: usize): void {
  const own = node + SUMS;
  for (
    ;
    lanes != 0;
    lanes >>= 1, query += POINT_BYTES, axis += POINT_BYTES, sums += CYLINDER_BYTES
  ) {
    if (!(lanes & 1)) continue;
    const u = load<f64>(axis);
    const v = load<f64>(axis, 8);
    const w = load<f64>(axis, 16);
    let along: f64 = 0;
    for (let at: usize = 0; at < 24; at += 8) {
      along += load<f64>(axis + at) * (load<f64>(node + at) - load<f64>(query + at));
    }
    const sum = u * load<f64>(own, 8) + v * load<f64>(own, 16) + w * load<f64>(own, 24);
    const squares =
      u * (u * load<f64>(own, 32) + 2 * (v * load<f64>(own, 40) + w * load<f64>(own, 48))) +
      v * (v * load<f64>(own, 56) + 2 * w * load<f64>(own, 64)) +
      w * w * load<f64>(own, 72);
    addAlong(sums, load<f64>(own), sum, squares, along);
  }
}

function lanesOf(first: usize): v128 {
  return f32x4(
    f32(load<f64>(first)),
    f32(load<f64>(first, 24)),
    f32(load<f64>(first, 48)),
    f32(load<f64>(first, 72)),
  );
}

function addCylinderPacket(
  root: usize,
  query: usize,
  axis: usize,
  lanes: usize,
  radius: f64,
  halfLength: f64,
  sums: usize,
): void {
  const perRadius = 1 / radius;
  const originX = load<f64>(query);
  const originY = load<f64>(query, 8);
  const originZ = load<f64>(query, 16);
  const queryX = v128.load(LANES);
  const queryY = v128.load(LANES, 16);
  const queryZ = v128.load(LANES, 32);
  const u = lanesOf(axis);
  const v = lanesOf(axis + 8);
  const w = lanesOf(axis + 16);
  const one = f32x4.splat(1);
  const length = f32x4.splat(f32(halfLength * perRadius));
  let count = f32x4.splat(0);
  let sum = count;
  let squares = count;
  // Sums are relative to a cylinder's first point, or a small spread far off would be rounded away.
  let shift = count;
  let seen = count;
  v128.store(WAITING, v128.and(firstLanes(lanes), f32x4.eq(u, u)));
  store<usize>(WAITING, root, 16);
  for (let top = WAITING + 32; top > WAITING;) {
    top -= 32;
    const node = load<usize>(top, 16);
    let x = inline.always(offsets(node, originX, perRadius, queryX));
    let y = inline.always(offsets(node + 8, originY, perRadius, queryY));
    let z = inline.always(offsets(node + 16, originZ, perRadius, queryZ));
    let along = inline.always(dot(x, y, z, u, v, w));
    const across = inline.always(squareAcross(x, y, z, along, u, v, w));
    const size = MARGIN * load<f64>(node, RADIUS) * perRadius;
    const sizes = f32x4.splat(f32(size));
    const isBeyond = f32x4.gt(f32x4.sub(f32x4.abs(along), sizes), length);
    let mask = v128.andnot(
      v128.load(top),
      v128.or(isBeyond, f32x4.gt(across, squared(MARGIN + size))),
    );
    if (!v128.any_true(mask)) continue;
    if (load<usize>(node, SECOND_CHILD) != 0) {
      if (size < 1) {
        const isWithin = f32x4.lt(f32x4.add(f32x4.abs(along), sizes), length);
        const inside = v128.and(
          v128.and(mask, isWithin),
          f32x4.lt(across, squared((1 - size) / MARGIN)),
        );
        addNodeToCylinders(node, i32x4.bitmask(inside), query, axis, sums);
        mask = v128.andnot(mask, inside);
      }
      if (v128.any_true(mask)) top = pushChildren(top, node, mask);
      continue;
    }
    for (
      let at = load<usize>(node, START), end = load<usize>(node, END);
      at < end;
      at += POINT_BYTES
    ) {
      x = inline.always(offsets(at, originX, perRadius, queryX));
      y = inline.always(offsets(at + 8, originY, perRadius, queryY));
      z = inline.always(offsets(at + 16, originZ, perRadius, queryZ));
      along = inline.always(dot(x, y, z, u, v, w));
      const isNear = f32x4.le(inline.always(squareAcross(x, y, z, along, u, v, w)), one);
      const inside = v128.and(v128.and(mask, isNear), f32x4.le(f32x4.abs(along), length));
      shift = v128.bitselect(shift, along, seen);
      seen = v128.or(seen, inside);
      along = v128.and(f32x4.sub(along, shift), inside);
      count = i32x4.sub(count, inside);
      sum = f32x4.add(sum, along);
      squares = f32x4.add(squares, f32x4.mul(along, along));
    }
  }
  v128.store(LANES, count);
  v128.store(LANES, sum, 16);
  v128.store(LANES, squares, 32);
  v128.store(LANES, v128.and(shift, seen), 48);
  for (let lane = LANES; lane < LANES + 4 * lanes; lane += 4, sums += CYLINDER_BYTES) {
    const scatter = f64(load<f32>(lane, 32)) * radius * radius;
    addAlong(
      sums,
      f64(load<i32>(lane)),
      f64(load<f32>(lane, 16)) * radius,
      scatter,
      f64(load<f32>(lane, 48)) * radius,
    );
  }
}

/**
 * Adds the points in each query's cylinder to its count, and to the sums of their distances along
 * its axis and of their squares. One whose axis is NaN stays empty. It reads three axes past the last.
 */
export function addCylinders(
  root: usize,
  queries: usize,
  axes: usize,
  count: usize,
  radius: f64,
  halfLength: f64,
  sums: usize,
): void {
  for (const end = queries + count * POINT_BYTES; queries < end;) {
    const lanes = loadPacket(queries, end, 1 / radius);
    addCylinderPacket(root, queries, axes, lanes, radius, halfLength, sums);
    queries += lanes * POINT_BYTES;
    axes += lanes * POINT_BYTES;
    sums += lanes * CYLINDER_BYTES;
  }
}

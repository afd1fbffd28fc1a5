/**
 * A kd-tree whose nodes know the sums of their points' coordinates and of their products. A node
 * that lies wholly inside a ball or a cylinder is added in one step, so the cost of a query grows
 * with its outline and not with the number of points in it. Nodes are stored depth first.
 */

/** A node's fields, after the centre of its box: */
const HALF_SIZE: usize = 24;
export const RADIUS: usize = 48;
export const START: usize = 56;
export const END: usize = 60;
/** 0 for a leaf. The first child follows its parent. */
export const SECOND_CHILD: usize = 64;
/** The count, x, y, z, xx, xy, xz, yy, yz and zz, relative to the centre. */
export const SUMS: usize = 72;
export const NODE_BYTES: usize = 152;
export const POINT_BYTES: usize = 24;
export const MOST_DEPTH: usize = 96;
const LEAF_POINTS: usize = 16;

let nextNode: usize = 0;

export function addTo(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

/** Adds the sums at `from`, whose origin lies at x, y, z, to those at `to`. */
export function addShifted(to: usize, from: usize, x: f64, y: f64, z: f64): void {
  const count = load<f64>(from);
  const ownX = load<f64>(from, 8);
  const ownY = load<f64>(from, 16);
  const ownZ = load<f64>(from, 24);
  const sumX = ownX + count * x;
  const sumY = ownY + count * y;
  const sumZ = ownZ + count * z;
  addTo(to, count);
  addTo(to + 8, sumX);
  addTo(to + 16, sumY);
  addTo(to + 24, sumZ);
  addTo(to + 32, load<f64>(from, 32) + x * (ownX + sumX));
  addTo(to + 40, load<f64>(from, 40) + x * ownY + y * sumX);
  addTo(to + 48, load<f64>(from, 48) + x * ownZ + z * sumX);
  addTo(to + 56, load<f64>(from, 56) + y * (ownY + sumY));
  addTo(to + 64, load<f64>(from, 64) + y * ownZ + z * sumY);
  addTo(to + 72, load<f64>(from, 72) + z * (ownZ + sumZ));
}

/** Moves the points below `plane` to the front, without a branch, and returns where the others start. */
function partition(start: usize, end: usize, axis: usize, plane: f64): usize {
  let middle = start;
  for (let at = start; at < end; at += POINT_BYTES) {
    const isBelow = load<f64>(at + axis) < plane;
    const xy = v128.load(at);
    const z = load<f64>(at, 16);
    v128.store(at, v128.load(middle));
    store<f64>(at, load<f64>(middle, 16), 16);
    v128.store(middle, xy);
    store<f64>(middle, z, 16);
    middle += usize(isBelow) * POINT_BYTES;
  }
  return middle;
}

function addNode(start: usize, end: usize): usize {
  const node = nextNode;
  nextNode += NODE_BYTES;
  let lowXy = v128.load(start);
  let lowYz = v128.load(start, 8);
  let highXy = lowXy;
  let highYz = lowYz;
  for (let at = start; at < end; at += POINT_BYTES) {
    lowXy = f64x2.pmin(lowXy, v128.load(at));
    highXy = f64x2.pmax(highXy, v128.load(at));
    lowYz = f64x2.pmin(lowYz, v128.load(at, 8));
    highYz = f64x2.pmax(highYz, v128.load(at, 8));
  }
  const half = f64x2.splat(0.5);
  v128.store(node, f64x2.mul(half, f64x2.add(lowXy, highXy)));
  v128.store(node, f64x2.mul(half, f64x2.add(lowYz, highYz)), 8);
  v128.store(node + HALF_SIZE, f64x2.mul(half, f64x2.sub(highXy, lowXy)));
  v128.store(node + HALF_SIZE, f64x2.mul(half, f64x2.sub(highYz, lowYz)), 8);
  let square: f64 = 0;
  for (let at = node + HALF_SIZE; at < node + RADIUS; at += 8)
    square += load<f64>(at) * load<f64>(at);
  store<f64>(node, sqrt(square), RADIUS);
  store<usize>(node, start, START);
  store<usize>(node, end, END);
  for (let at = SECOND_CHILD; at < NODE_BYTES; at += 8) store<f64>(node + at, 0);
  return node;
}

/** The sums of one point at its own origin. */
const ONE_POINT: usize = memory.data<f64>([1, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

/** `place` is a point or a node, both of which start with x, y and z. */
function addPart(node: usize, place: usize, sums: usize): void {
  const x = load<f64>(place) - load<f64>(node);
  const y = load<f64>(place, 8) - load<f64>(node, 8);
  const z = load<f64>(place, 16) - load<f64>(node, 16);
  inline.always(addShifted(node + SUMS, sums, x, y, z));
}

function build(start: usize, end: usize, depth: usize): usize {
  const node = addNode(start, end);
  const sizes = node + HALF_SIZE;
  let axis: usize = load<f64>(sizes, 8) > load<f64>(sizes) ? 8 : 0;
  if (load<f64>(sizes, 16) > load<f64>(sizes + axis)) axis = 16;
  const isLeaf = end - start <= LEAF_POINTS * POINT_BYTES || depth == MOST_DEPTH;
  const middle = isLeaf ? end : partition(start, end, axis, load<f64>(node + axis));
  if (middle == start || middle == end) {
    for (let at = start; at < end; at += POINT_BYTES) addPart(node, at, ONE_POINT);
    return node;
  }
  const first = build(start, middle, depth + 1);
  const second = build(middle, end, depth + 1);
  store<usize>(node, second, SECOND_CHILD);
  addPart(node, first, first + SUMS);
  addPart(node, second, second + SUMS);
  return node;
}

/**
 * Reorders one or more triples of f64. `root` has room for two nodes a point, of which the tree
 * takes a small part: returns its end.
 */
export function buildMomentTree(positions: usize, count: usize, root: usize): usize {
  nextNode = root;
  build(positions, positions + count * POINT_BYTES, 0);
  return nextNode;
}

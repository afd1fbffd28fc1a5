/**
 * A hierarchy of tight boxes over points in Z-order, for neighbour searches. Two siblings share a
 * record, in which each field is a pair of lanes, so that one SIMD step measures to both. A node
 * is the address of its own lane: `node ^ LANE` is its sibling and `node & ~LANE` their record.
 */
import { METRIC, mortonSort } from './morton-sort';

export const LANE: usize = 8;
/** A node's fields, after the least x, y and z and the greatest: */
export const GREATEST: usize = 48;
/** The address of a leaf's first point, or of the record of the node's children. */
export const FIRST: usize = 96;
/** The end of a leaf's points; 0 for any other node. */
export const END: usize = 100;
/** Of a record; 0 for that of the root, which has no sibling. */
export const PARENT: usize = 112;
const RECORD_BYTES: usize = 128;

export const POINT_BYTES: usize = 24;
const LEAF_POINTS: usize = 24;

let source: usize = 0;
let spare: usize = 0;
let nextPoint: usize = 0;
let nextIndex: usize = 0;
let nextRecord: usize = 0;

function sortScaled(entries: usize, count: usize, scale: f64): bool {
  for (let axis: usize = 0; axis < 3; axis++) store<f64>(METRIC + (axis << 3), scale);
  return mortonSort(entries, spare, count, true);
}

function sort(entries: usize, count: usize): void {
  // Some files mark missing points with the largest float, which is too far off to sort unscaled.
  if (sortScaled(entries, count, 1) || sortScaled(entries, count, 1e-30)) return;
  // The points coincide, and any split will do.
  for (let i: usize = 0; i < count; i++) store<usize>(entries + (i << 3), i, 4);
}

/** The first entry whose key has the highest bit in which the sorted keys differ. */
function splitOf(start: usize, end: usize): usize {
  let low = start;
  let high = end - 8;
  const bit = 1 << (31 - clz(load<i32>(low, 4) ^ load<i32>(high, 4)));
  while (high - low > 8) {
    const middle = low + (((high - low) >> 4) << 3);
    const isSet = (load<i32>(middle, 4) & bit) != 0;
    high = select(middle, high, isSet);
    low = select(low, middle, isSet);
  }
  return high;
}

function fillLeaf(node: usize, start: usize, end: usize): void {
  let lowXy = f64x2.splat(Infinity);
  let lowZ = lowXy;
  let highXy = f64x2.neg(lowXy);
  let highZ = highXy;
  store<usize>(node, nextPoint, FIRST);
  for (let at = start; at < end; at += 8) {
    const row = load<usize>(at);
    const xy = v128.load(row);
    const z = v128.load64_splat(row, 16);
    v128.store(nextPoint, xy);
    v128.store64_lane(nextPoint, z, 0, 16);
    store<usize>(nextIndex, (row - source) / POINT_BYTES);
    nextPoint += POINT_BYTES;
    nextIndex += 4;
    lowXy = f64x2.pmin(lowXy, xy);
    lowZ = f64x2.pmin(lowZ, z);
    highXy = f64x2.pmax(highXy, xy);
    highZ = f64x2.pmax(highZ, z);
  }
  store<usize>(node, nextPoint, END);
  storeCorner(node, lowXy, lowZ);
  storeCorner(node + GREATEST, highXy, highZ);
}

function storeCorner(at: usize, xy: v128, z: v128): void {
  v128.store64_lane(at, xy, 0);
  v128.store64_lane(at, xy, 1, 16);
  v128.store64_lane(at, z, 0, 32);
}

function divide(node: usize, start: usize, end: usize): void {
  const count = (end - start) >> 3;
  if (count <= LEAF_POINTS) return fillLeaf(node, start, end);
  // Keys are short, so a dense spot in a large box has to be sorted again by itself.
  if (load<i32>(start, 4) == load<i32>(end - 8, 4)) sort(start, count);
  const split = splitOf(start, end);
  const children = nextRecord;
  nextRecord += RECORD_BYTES;
  store<usize>(node, children, FIRST);
  store<usize>(node, 0, END);
  store<usize>(children, node, PARENT);
  divide(children, start, split);
  divide(children + LANE, split, end);
  for (let low: usize = 0, high = GREATEST; low < GREATEST; low += 16, high += 16) {
    store<f64>(node + low, min(load<f64>(children + low), load<f64>(children + low, LANE)));
    store<f64>(node + high, max(load<f64>(children + high), load<f64>(children + high, LANE)));
  }
}

/**
 * Sorts `count` triples of f64 from `positions` into `sorted`, and notes in `order` where each
 * was. `working` has 16 bytes a point. `root` has 128 a point and 128 more, of which the tree
 * takes a small part: returns its end.
 */
export function buildPointTree(
  positions: usize,
  count: usize,
  working: usize,
  sorted: usize,
  order: usize,
  root: usize,
): usize {
  source = positions;
  spare = working + (count << 3);
  nextPoint = sorted;
  nextIndex = order;
  nextRecord = root + RECORD_BYTES;
  for (let i: usize = 0; i < count; i++) {
    store<u64>(working + (i << 3), u64(positions + i * POINT_BYTES));
  }
  memory.fill(root, 0, RECORD_BYTES);
  divide(root, working, spare);
  return nextRecord;
}

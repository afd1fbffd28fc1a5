/**
 * A selection as a part of space. Each box that is asked about narrows it to the few solids whose
 * surfaces cross that box, so it acts as a selection octree that is exact at any depth.
 */
import { grown, unionAll } from '../formats/box.ts';
import type { Box } from '../formats/box.ts';
import type { Reprojection } from '../formats/crs/reprojection.ts';
import { slackOf } from '../tree/region.ts';
import type { Relation } from '../tree/region.ts';
import { solidsOf } from './shapes.ts';
import type { Shape, Solid, Window } from './shapes.ts';

export type Stroke =
  | { readonly mode: 'add' | 'subtract'; readonly shape: Shape; readonly within?: Window }
  | { readonly mode: 'invert' };

/** Plain, immutable data. */
export interface Volume {
  /** From the scan's own coordinates to those of the strokes. */
  readonly space?: Reprojection;
  /** It starts as the points that the move with this id took, wherever they are, or else empty. */
  readonly moved?: string;
  readonly strokes: readonly Stroke[];
}

/** Solids that decide alike, in what the strokes after them have left of them. */
interface Layer {
  readonly stroke: Stroke;
  readonly selects: boolean;
  readonly bounds: Box;
  readonly solids: readonly Solid[];
}

/** What decides for the points of one box: the first layer that contains each, or else `rest`. */
export interface Cover {
  readonly layers: readonly Layer[];
  /** `moved` and `unmoved`: the points that `Volume.moved` names, or all others. */
  readonly rest: boolean | 'moved' | 'unmoved';
}

/** Splitting a set of points costs about as much as this many tests of each. */
const SPLIT_COST = 8;
const MIN_SPLIT_POINTS = 64;

const compiled = new WeakMap<Stroke, Pick<Layer, 'bounds' | 'solids'>>();
const covers = new WeakMap<Volume, Cover>();

function coverOfVolume(volume: Volume): Cover {
  const layers: Layer[] = [];
  let inverted = false;
  for (const stroke of volume.strokes.toReversed()) {
    if (stroke.mode === 'invert') {
      inverted = !inverted;
      continue;
    }
    if (!compiled.has(stroke)) {
      const solids = solidsOf(stroke.shape, stroke.within);
      compiled.set(stroke, { solids, bounds: unionAll(solids.map((solid) => solid.bounds)) });
    }
    const { bounds, solids } = compiled.get(stroke)!;
    layers.push({ stroke, selects: (stroke.mode === 'add') !== inverted, bounds, solids });
  }
  if (volume.moved === undefined) return { layers, rest: inverted };
  return { layers, rest: inverted ? 'unmoved' : 'moved' };
}

/** Written out, as it runs for every stroke and every node. */
const apart = (a: Box, b: Box): boolean =>
  a.min[0] > b.max[0] ||
  b.min[0] > a.max[0] ||
  a.min[1] > b.max[1] ||
  b.min[1] > a.max[1] ||
  a.min[2] > b.max[2] ||
  b.min[2] > a.max[2];

function narrowed(cover: Cover, tight: Box): Cover {
  const box = grown(tight, slackOf(tight));
  const layers: Layer[] = [];
  let { rest } = cover;
  search: for (const { stroke, selects, bounds, solids: all } of cover.layers) {
    if (apart(bounds, box)) continue;
    const solids: Solid[] = [];
    for (const solid of all) {
      const relation = solid.relate(box);
      if (relation === 'partly') solids.push(solid);
      if (relation !== 'inside') continue;
      rest = selects;
      break search;
    }
    if (solids.length > 0) layers.push({ stroke, selects, bounds, solids });
  }
  while (layers.at(-1)?.selects === rest) layers.pop();
  return { layers, rest };
}

/** `box` is in the volume's space, and `moved` says which of its points `volume.moved` names. */
export function coverOf(volume: Volume, box: Box, moved: Relation): Cover {
  if (!covers.has(volume)) covers.set(volume, coverOfVolume(volume));
  const { layers, rest } = covers.get(volume)!;
  if (typeof rest === 'boolean' || moved === 'partly') return narrowed({ layers, rest }, box);
  return narrowed({ layers, rest: (moved === 'inside') === (rest === 'moved') }, box);
}

export function relationOf({ layers, rest }: Cover): Relation {
  if (layers.length > 0 || typeof rest !== 'boolean') return 'partly';
  return rest ? 'inside' : 'outside';
}

/** Contains all that a cover selects; undefined if that is not confined to its solids. */
export const boundsOfCover = ({ layers, rest }: Cover): Box | undefined =>
  rest === false
    ? unionAll(layers.filter((layer) => layer.selects).map((layer) => layer.bounds))
    : undefined;

function boxOfSubset(positions: Float64Array, subset: Uint32Array): Box {
  const box: Box = { min: [0, 0, 0], max: [0, 0, 0] };
  for (let axis = 0; axis < 3; axis++) {
    let min = Infinity;
    let max = -Infinity;
    for (let i = 0; i < subset.length; i++) {
      const value = positions[3 * subset[i] + axis];
      if (value < min) min = value;
      if (value > max) max = value;
    }
    box.min[axis] = min;
    box.max[axis] = max;
  }
  return box;
}

/** Reorders `subset` about the middle of its longest axis, and returns where the halves meet. */
function halve(positions: Float64Array, subset: Uint32Array, { min, max }: Box): number {
  const lengths = max.map((end, axis) => end - min[axis]);
  const axis = lengths.indexOf(Math.max(...lengths));
  const middle = (min[axis] + max[axis]) / 2;
  let low = 0;
  for (let i = 0; i < subset.length; i++) {
    const point = subset[i];
    if (positions[3 * point + axis] >= middle) continue;
    subset[i] = subset[low];
    subset[low++] = point;
  }
  return low;
}

function decide(layers: readonly Layer[], x: number, y: number, z: number): boolean | undefined {
  for (const layer of layers) {
    for (const solid of layer.solids) if (solid.contains(x, y, z)) return layer.selects;
  }
  return undefined;
}

/** 1 for each point that `cover` selects. `moved` marks the points that its volume names. */
export function markPoints(cover: Cover, positions: Float64Array, moved?: Uint8Array): Uint8Array {
  const marks = new Uint8Array(positions.length / 3);

  function test({ layers, rest }: Cover, subset: Uint32Array): void {
    for (let i = 0; i < subset.length; i++) {
      const point = subset[i];
      const at = 3 * point;
      const own = decide(layers, positions[at], positions[at + 1], positions[at + 2]) ?? rest;
      const named = typeof own === 'boolean' ? own : (moved?.[point] === 1) === (own === 'moved');
      marks[point] = named ? 1 : 0;
    }
  }

  function visit(outer: Cover, subset: Uint32Array): void {
    let cost = 0;
    for (const { solids } of outer.layers) cost += solids.length * solids[0].cost;
    if (cost <= SPLIT_COST || subset.length < MIN_SPLIT_POINTS) return test(outer, subset);
    const box = boxOfSubset(positions, subset);
    const own = narrowed(outer, box);
    const low = own.layers.length > 0 ? halve(positions, subset, box) : 0;
    if (low === 0 || low === subset.length) return test(own, subset);
    visit(own, subset.subarray(0, low));
    visit(own, subset.subarray(low));
  }

  const all = new Uint32Array(marks.length);
  for (let i = 0; i < all.length; i++) all[i] = i;
  visit(cover, all);
  return marks;
}

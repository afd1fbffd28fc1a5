/** Which scans belong together, and where the arranged layout sets each lot. Pure geometry. */
import RBush from 'rbush';
import {
  centreOf,
  contains,
  diagonalOf,
  distanceToBox,
  grown,
  intersection,
  isEmpty,
  unionAll,
} from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { footprintOf } from '../../scene/layer-index.ts';

export interface Footprint {
  /** In true coordinates. */
  readonly box: Box;
  /** With its stray points, which `box` leaves out. By default, the same. */
  readonly bounds?: Box;
  readonly group?: string;
  readonly georeferenced: boolean;
}

/** Why scans would be better seen arranged. */
export type Crowding = 'overlapping' | 'distant';

/** Shares of a scan's diagonal. */
const SEAM = 0.03;
const GAP = 0.1;
/** Tiles are often cut with a margin, so they may share this much of the smaller one. */
const MAX_SHARED_AREA = 0.3;
const DISTANT_METRES = 1000;
/** Scans are lost in a view this many times as wide as they are together. */
const DISTANT_RATIO = 5;

const lengthOf = (box: Box, axis: number): number => box.max[axis] - box.min[axis];
const areaOf = (box: Box): number => lengthOf(box, 0) * lengthOf(box, 1);
const plan = ({ min, max }: Box): Box => ({ min: [min[0], min[1], 0], max: [max[0], max[1], 0] });

/** Whether two boxes, seen from above, cover much the same ground. */
export function areStacked(a: Box, b: Box): boolean {
  const shared = intersection(plan(a), plan(b));
  if (isEmpty(shared)) return false;
  const smaller = plan(areaOf(a) < areaOf(b) ? a : b);
  return (
    contains(shared, ...centreOf(smaller)) || areaOf(shared) > MAX_SHARED_AREA * areaOf(smaller)
  );
}

/** Indices of the scans, in lots: tiles that adjoin are one lot, and no lot covers ground twice. */
function lotsOf(scans: readonly Footprint[]): number[][] {
  const bush = new RBush<ReturnType<typeof footprintOf> & { index: number }>();
  bush.load(scans.map(({ box }, index) => ({ ...footprintOf(box), index })));
  const near = (box: Box): number[] =>
    bush.search(footprintOf(grown(box, SEAM * diagonalOf(box)))).map(({ index }) => index);

  const lotOf = new Map<number, number[]>();
  scans.forEach(({ group }, first) => {
    if (lotOf.has(first)) return;
    const lot = [first];
    lotOf.set(first, lot);
    // The loop reaches the members that it adds.
    for (const member of lot) {
      for (const index of near(scans[member].box).sort((a, b) => a - b)) {
        const { box } = scans[index];
        if (lotOf.has(index) || scans[index].group !== group) continue;
        const covers = (other: number): boolean =>
          lotOf.get(other) === lot && areStacked(box, scans[other].box);
        if (covers(member) || near(box).some(covers)) continue;
        lot.push(index);
        lotOf.set(index, lot);
      }
    }
  });
  return [...new Set(lotOf.values())];
}

const boxOfLot = (scans: readonly Footprint[], lot: readonly number[]): Box =>
  unionAll(lot.map((index) => scans[index].box));

export function crowdingOf(
  scans: readonly Footprint[],
  metresPerUnit: number,
): Crowding | undefined {
  const lots = lotsOf(scans);
  if (lots.length < 2) return undefined;
  const boxes = lots.map((lot) => boxOfLot(scans, lot));
  const span = diagonalOf(unionAll(boxes));
  const together = boxes.reduce((sum, box) => sum + diagonalOf(box), 0);
  if (span * metresPerUnit > DISTANT_METRES && span > DISTANT_RATIO * together) return 'distant';
  // Scans that meet far from the origin, or on a map, are of one site and meant to.
  const atOrigin = boxes
    .map((box, index) => ({ box, onMap: scans[lots[index][0]].georeferenced }))
    .filter(({ box }) => distanceToBox(box, [0, 0, 0]) <= diagonalOf(box));
  const stacked = atOrigin.some(
    (own) =>
      !own.onMap && atOrigin.some((other) => other !== own && areStacked(own.box, other.box)),
  );
  return stacked ? 'overlapping' : undefined;
}

/** For each scan, the shift that stands the lots in rows on one floor. The first lot stays put. */
export function arrangedOffsets(scans: readonly Footprint[]): Vec3[] {
  const found = lotsOf(scans);
  // Whoever arranges a single lot wants to see its tiles apart.
  const lots = found.length > 1 ? found : scans.map((_, index) => [index]);
  // Stray points get room too, or they would lie in the next scan. They do not decide the floor.
  const boxes = lots.map((lot) => unionAll(lot.map((at) => scans[at].bounds ?? scans[at].box)));
  const cores = lots.map((lot) => boxOfLot(scans, lot));
  const columns = lots.length <= 3 ? lots.length : Math.ceil(Math.sqrt(lots.length));
  const offsets: Vec3[] = [];
  let north: number | undefined;
  for (let start = 0; start < lots.length; start += columns) {
    const row = boxes.slice(start, start + columns);
    const depth = Math.max(...row.map((box) => lengthOf(box, 1)));
    const gap = GAP * Math.max(...cores.slice(start, start + columns).map(diagonalOf)) || 1;
    const middle = north === undefined ? centreOf(boxes[0])[1] : north - gap - depth / 2;
    let west = boxes[0].min[0];
    row.forEach((box, column) => {
      const offset: Vec3 = [
        west - box.min[0],
        middle - centreOf(box)[1],
        cores[0].min[2] - cores[start + column].min[2],
      ];
      for (const index of lots[start + column]) offsets[index] = offset;
      west += lengthOf(box, 0) + gap;
    });
    north = middle - depth / 2;
  }
  return offsets;
}

/** Which layers show one place, and so belong in one picture. Pure geometry. */
import RBush from 'rbush';
import { diagonalOf, grown } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { distance } from '../../base/vectors.ts';
import { footprintOf } from '../../scene/layer-index.ts';
import { areStacked } from './arrangement.ts';
import type { Footprint } from './arrangement.ts';

export interface Site extends Footprint {
  /** Equal for scans with the same attributes, as the tiles of one survey have. */
  readonly kind: string;
  /** It was made to lie where it does: it is a model, a result, or a scan that has been moved. */
  readonly deliberate?: boolean;
  /** Layers with one number stay together, and are never joined to those with another. */
  readonly pane?: number;
}

/** In one picture with something this many times its size, a scan is a speck. */
const MAX_SIZE_RATIO = 20;
/** The stations or dates of a site that come in one folder are no more unequal than this. */
const MAX_FOLDER_RATIO = 4;
/** The gap that tiles may have between them, as a share of the larger one's diagonal. */
const SEAM = 0.1;
/** Coordinates this far from zero, in diagonals or in units, are not a scanner's own. */
const GRID_DIAGONALS = 5;
const GRID_UNITS = 1000;

const ORIGIN: Box = { min: [0, 0, 0], max: [0, 0, 0] };

const gapAlong = (a: Box, b: Box, axis: number): number =>
  Math.max(0, a.min[axis] - b.max[axis], b.min[axis] - a.max[axis]);

const gapInPlan = (a: Box, b: Box): number => Math.hypot(gapAlong(a, b, 0), gapAlong(a, b, 1));

const isOnGrid = ({ box, georeferenced }: Site): boolean =>
  georeferenced || gapInPlan(box, ORIGIN) > Math.min(GRID_UNITS, GRID_DIAGONALS * diagonalOf(box));

function sharePlace(a: Site, b: Site): boolean {
  const [smaller, larger] = [a, b].map(({ box }) => diagonalOf(box)).sort((x, y) => x - y);
  const gap = gapInPlan(a.box, b.box);
  if (gap > larger) return false;
  const inOneFolder = a.group !== undefined && a.group === b.group;
  const isComparable = larger <= MAX_SIZE_RATIO * smaller;
  const deliberate = a.deliberate || b.deliberate;
  if (isOnGrid(a) && isOnGrid(b) && (isComparable || inOneFolder || deliberate)) return true;
  if (deliberate && gap === 0 && (isComparable || smaller === 0)) return true;
  // Any two scans at their own origins meet, so meeting alone proves nothing.
  if (a.kind !== b.kind) return false;
  if (areStacked(a.box, b.box)) return inOneFolder && larger <= MAX_FOLDER_RATIO * smaller;
  return Math.hypot(gap, gapAlong(a.box, b.box, 2)) <= Math.min(SEAM * larger, smaller);
}

const mismatchOf = (a: Box, b: Box): number => distance(a.min, b.min) + distance(a.max, b.max);

/** The indices of the sites, by place, in the order of each place's first site. */
export function placesOf(sites: readonly Site[]): number[][] {
  const parents = sites.map((_, index) => index);
  const panes = sites.map(({ pane }) => pane);
  function rootOf(index: number): number {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  }
  function join(first: number, second: number): void {
    const [a, b] = [rootOf(first), rootOf(second)];
    if (panes[a] !== undefined && panes[b] !== undefined && panes[a] !== panes[b]) return;
    parents[b] = a;
    panes[a] ??= panes[b];
  }

  const bush = new RBush<ReturnType<typeof footprintOf> & { index: number }>();
  bush.load(sites.map(({ box }, index) => ({ ...footprintOf(box), index })));
  const firstOfPane = new Map<number, number>();
  sites.forEach(({ pane }, index) => {
    if (pane === undefined) return;
    if (!firstOfPane.has(pane)) firstOfPane.set(pane, index);
    join(firstOfPane.get(pane)!, index);
  });
  // Each site searches as far as its own diagonal, so the larger of a pair finds the smaller.
  const pairs = sites.flatMap((site, index) =>
    bush
      .search(footprintOf(grown(site.box, diagonalOf(site.box))))
      .filter((other) => other.index !== index && sharePlace(site, sites[other.index]))
      .map((other) => [index, other.index, mismatchOf(site.box, sites[other.index].box)]),
  );
  // A site that would fit into several panes goes to the one that it matches best.
  for (const [a, b] of pairs.sort((x, y) => x[2] - y[2])) join(a, b);

  const places = new Map<number, number[]>();
  sites.forEach((_, index) => {
    if (!places.has(rootOf(index))) places.set(rootOf(index), []);
    places.get(rootOf(index))!.push(index);
  });
  return [...places.values()];
}

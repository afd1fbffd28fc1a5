/**
 * Traces lines through scattered points in a plane. The points are gathered into evenly spaced
 * nodes, a minimum spanning forest joins those, and its spurs are cut and its loops closed.
 */
import Delaunator from 'delaunator';
import type { Vec2 } from '../../../base/outline.ts';

export interface Chain {
  readonly nodes: readonly Vec2[];
  /** Its last node is then its first. */
  readonly isClosed: boolean;
}

type Edge = readonly [from: number, to: number, length: number];
type Neighbours = Set<number>[];

/** A node gathers the points within this many cells, or this many of their usual distances. */
const RADIUS = { cells: 2.5, distances: 3 };
/** Of points that lie along a line at random, one in 4,000 leaves a wider gap than this. */
const GAP = { radii: 4, distances: 24 };
/** A branch or a line with no more nodes than this is noise. */
const SPUR_NODES = 2;
/** A loop has more nodes than this. */
const LOOP_NODES = 6;

/** Shortest first. */
function delaunayEdges(places: Float64Array): Edge[] {
  const { triangles, halfedges, hull } = new Delaunator(places);
  const edges: Edge[] = [];
  const add = (a: number, b: number): number =>
    edges.push([
      a,
      b,
      Math.hypot(places[2 * a] - places[2 * b], places[2 * a + 1] - places[2 * b + 1]),
    ]);
  // Points on one straight line have no triangles, and their hull lists them in order.
  for (let at = 1; triangles.length === 0 && at < hull.length; at++) add(hull[at - 1], hull[at]);
  for (let at = 0; at < triangles.length; at++) {
    if (halfedges[at] < at) add(triangles[at], triangles[at % 3 === 2 ? at - 2 : at + 1]);
  }
  return edges.sort((a, b) => a[2] - b[2]);
}

/** The median distance from a point to its nearest neighbour. */
function usualDistance(places: Float64Array): number {
  const nearest = new Float64Array(places.length / 2).fill(Infinity);
  for (const [a, b, length] of delaunayEdges(places)) {
    for (const end of [a, b]) nearest[end] = Math.min(nearest[end], length);
  }
  const median = nearest.sort()[nearest.length >> 1];
  return Number.isFinite(median) ? median : 0;
}

/** Each node is the mean of the points around one that no earlier node has gathered. */
function gatherNodes(places: Float64Array, radius: number): Float64Array {
  const squares = new Map<string, number[]>();
  const keyOf = (at: number, east = 0, north = 0): string =>
    `${Math.floor(places[at] / radius) + east} ${Math.floor(places[at + 1] / radius) + north}`;
  for (let at = 0; at < places.length; at += 2) {
    if (!squares.get(keyOf(at))?.push(at)) squares.set(keyOf(at), [at]);
  }
  const isGathered = new Uint8Array(places.length);
  const nodes: number[] = [];
  for (let seed = 0; seed < places.length; seed += 2) {
    if (isGathered[seed]) continue;
    let [u, v, count] = [0, 0, 0];
    for (let square = 0; square < 9; square++) {
      const key = keyOf(seed, (square % 3) - 1, Math.floor(square / 3) - 1);
      for (const at of squares.get(key) ?? []) {
        if (Math.hypot(places[at] - places[seed], places[at + 1] - places[seed + 1]) > radius)
          continue;
        isGathered[at] = 1;
        u += places[at];
        v += places[at + 1];
        count++;
      }
    }
    nodes.push(u / count, v / count);
  }
  return Float64Array.from(nodes);
}

function link(neighbours: Neighbours, a: number, b: number): void {
  neighbours[a].add(b);
  neighbours[b].add(a);
}

function unlink(neighbours: Neighbours, path: readonly number[]): void {
  for (let at = 1; at < path.length; at++) {
    neighbours[path[at]].delete(path[at - 1]);
    neighbours[path[at - 1]].delete(path[at]);
  }
}

function spanningForest(count: number, edges: readonly Edge[]): Neighbours {
  const neighbours = Array.from({ length: count }, () => new Set<number>());
  const parents = Int32Array.from(neighbours.keys());
  function rootOf(node: number): number {
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  }
  for (const [a, b] of edges) {
    if (rootOf(a) === rootOf(b)) continue;
    parents[rootOf(a)] = rootOf(b);
    link(neighbours, a, b);
  }
  return neighbours;
}

/** From a node by way of a neighbour, to the next end or junction, or round to the start. */
function pathFrom(neighbours: Neighbours, start: number, next: number): number[] {
  const path = [start, next];
  while (next !== start && neighbours[next].size === 2) {
    const [a, b] = neighbours[next];
    path.push((next = a === path.at(-2) ? b : a));
  }
  return path;
}

/** The shortest go first, so that one prong of a forked end stays. */
function cutSpurs(neighbours: Neighbours): void {
  for (let nodes = 1; nodes <= SPUR_NODES; nodes++) {
    neighbours.forEach((own, end) => {
      if (own.size !== 1) return;
      const path = pathFrom(neighbours, end, [...own][0]);
      if (path.length <= nodes + 1) unlink(neighbours, path);
    });
  }
}

function isNear(neighbours: Neighbours, a: number, b: number): boolean {
  const reached = new Set([a]);
  for (let step = 0; step < LOOP_NODES; step++) {
    for (const node of [...reached]) for (const other of neighbours[node]) reached.add(other);
  }
  return reached.has(b);
}

/** Joins ends to each other first, and then to lines. */
function closeLoops(neighbours: Neighbours, edges: readonly Edge[]): void {
  for (const ends of [2, 1]) {
    for (const [a, b] of edges) {
      const degrees = [neighbours[a].size, neighbours[b].size];
      if (degrees.includes(0) || degrees.filter((own) => own === 1).length < ends) continue;
      if (!isNear(neighbours, a, b)) link(neighbours, a, b);
    }
  }
}

/** Lines that end somewhere first. What is left are rings. */
function pathsOf(neighbours: Neighbours): number[][] {
  const paths: number[][] = [];
  const taken = new Set<number>();
  const keyOf = (from: number, to: number): number => from * neighbours.length + to;
  for (const isRing of [false, true]) {
    neighbours.forEach((own, start) => {
      for (const next of (own.size === 2) === isRing ? own : []) {
        if (taken.has(keyOf(start, next))) continue;
        const path = pathFrom(neighbours, start, next);
        path.slice(1).forEach((to, at) => taken.add(keyOf(path[at], to)).add(keyOf(to, path[at])));
        paths.push(path);
      }
    });
  }
  return paths;
}

/** `places` are u, v pairs, at most one for each `cell`. `radius` is how far each node gathers. */
export function traceLines(
  places: Float64Array,
  cell: number,
  maxGap?: number,
): { chains: Chain[]; radius: number } {
  const distance = places.length > 2 ? usualDistance(places) : 0;
  const radius = Math.max(RADIUS.cells * cell, RADIUS.distances * distance);
  const nodes = gatherNodes(places, radius);
  if (nodes.length <= 2 * SPUR_NODES) return { chains: [], radius };
  // Nodes lie up to a radius inside the points on each side of a gap.
  const longest =
    maxGap === undefined
      ? Math.max(GAP.radii * radius, GAP.distances * distance)
      : Math.max(maxGap + radius, 2 * radius);
  const edges = delaunayEdges(nodes).filter(([, , length]) => length <= longest);
  const neighbours = spanningForest(nodes.length / 2, edges);
  cutSpurs(neighbours);
  closeLoops(neighbours, edges);
  const chains = pathsOf(neighbours).map((path) => ({
    nodes: path.map((node): Vec2 => [nodes[2 * node], nodes[2 * node + 1]]),
    isClosed: path[0] === path.at(-1),
  }));
  return { chains, radius };
}

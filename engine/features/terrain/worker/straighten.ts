/** Turns a traced chain into few straight segments that meet in sharp corners. */
import { groundLengthOf } from '../../../base/outline.ts';
import type { Vec2 } from '../../../base/outline.ts';
import type { Chain } from './trace-lines.ts';

interface Line {
  readonly through: Vec2;
  /** Of length 1. */
  readonly along: Vec2;
}

/** A run with fewer nodes between its ends has no direction of its own. */
const FITTED_NODES = 3;
/** The nodes beside a corner lie up to this many radii from it. */
const CORNER_RADII = 3;

function distanceToSegment([u, v]: Vec2, from: Vec2, to: Vec2): number {
  const [du, dv] = [to[0] - from[0], to[1] - from[1]];
  const share = ((u - from[0]) * du + (v - from[1]) * dv) / (du * du + dv * dv) || 0;
  const within = Math.max(0, Math.min(1, share));
  return Math.hypot(from[0] + within * du - u, from[1] + within * dv - v);
}

/** The indices of the nodes that Douglas and Peucker's method keeps. */
function keptNodes(nodes: readonly Vec2[], tolerance: number): number[] {
  const kept = [0];
  for (const ends = [nodes.length - 1]; ends.length > 0;) {
    const [first, last] = [kept.at(-1)!, ends.at(-1)!];
    let [farthest, most] = [-1, tolerance];
    for (let at = first + 1; at < last; at++) {
      const distance = distanceToSegment(nodes[at], nodes[first], nodes[last]);
      if (distance > most) [farthest, most] = [at, distance];
    }
    if (farthest < 0) kept.push(ends.pop()!);
    else ends.push(farthest);
  }
  // Where a wall runs along the segment that is being split, the method may keep any node of it.
  for (let at = kept.length - 2; at > 0; at--) {
    const [first, last] = [kept[at - 1], kept[at + 1]];
    const isNear = (node: Vec2): boolean =>
      distanceToSegment(node, nodes[first], nodes[last]) <= tolerance;
    if (nodes.slice(first + 1, last).every(isNear)) kept.splice(at, 1);
  }
  return kept;
}

/** By total least squares. */
function lineThrough(nodes: readonly Vec2[]): Line {
  const mean = (term: (node: Vec2) => number): number =>
    nodes.reduce((sum, node) => sum + term(node), 0) / nodes.length;
  const [u, v] = [mean(([own]) => own), mean(([, own]) => own)];
  const spread = mean(([a, b]) => (a - u) ** 2 - (b - v) ** 2);
  const angle = Math.atan2(2 * mean(([a, b]) => (a - u) * (b - v)), spread) / 2;
  return { through: [u, v], along: [Math.cos(angle), Math.sin(angle)] };
}

/** Not finite for parallel lines. */
function crossingOf({ through: a, along: p }: Line, { through: b, along: q }: Line): Vec2 {
  const share = ((b[0] - a[0]) * q[1] - (b[1] - a[1]) * q[0]) / (p[0] * q[1] - p[1] * q[0]);
  return [a[0] + share * p[0], a[1] + share * p[1]];
}

/** Starts a ring at its node farthest from any other, which is a corner if it has one. */
function fromCorner(nodes: readonly Vec2[]): Vec2[] {
  const away = nodes.map((node) => groundLengthOf(nodes[0], node));
  const start = away.reduce((best, own, at) => (own > away[best] ? at : best), 0);
  return [...nodes.slice(start, -1), ...nodes.slice(0, start + 1)];
}

/** The vertices. Those of a ring do not repeat the first. */
export function straighten(
  { nodes: given, isClosed }: Chain,
  tolerance: number,
  radius: number,
): Vec2[] {
  const nodes = isClosed ? fromCorner(given) : given;
  const kept = keptNodes(nodes, tolerance);
  const runs = kept.slice(1).flatMap((last, at) => {
    const inner = nodes.slice(kept[at] + 1, last);
    return inner.length < FITTED_NODES ? [] : { start: at, line: lineThrough(inner) };
  });
  const vertices = kept
    .slice(0, isClosed ? -1 : undefined)
    .map((at): Vec2 | undefined => nodes[at]);
  // The vertices between two long runs give way to the place where those runs cross, if it is near.
  for (let index = isClosed && runs.length > 1 ? 0 : 1; index < runs.length; index++) {
    const [before, after] = [runs.at(index - 1)!, runs[index]];
    const count = (after.start - before.start + vertices.length) % vertices.length;
    const between = Array.from(
      { length: count },
      (_, at) => (before.start + 1 + at) % vertices.length,
    );
    const corner = crossingOf(before.line, after.line);
    if (!between.every((at) => groundLengthOf(vertices[at]!, corner) <= CORNER_RADII * radius))
      continue;
    between.forEach((at, order) => (vertices[at] = order === 0 ? corner : undefined));
  }
  return vertices.filter((vertex) => vertex !== undefined);
}

import type { Vec3 } from '../../../base/box.ts';

/** Corners nearer than this to the line between their neighbours are on it, up to rounding. */
const ON_LINE = 1e-7;

function distanceInPlan([x, y]: Vec3, [ax, ay]: Vec3, [bx, by]: Vec3): number {
  const [dx, dy] = [bx - ax, by - ay];
  const share = Math.max(
    0,
    Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0),
  );
  return Math.hypot(x - ax - share * dx, y - ay - share * dy);
}

/**
 * Keeps at most `most` corners of a line, as Douglas and Peucker choose them from above. It also
 * drops those that lie on straight runs. `deviation` is how far a dropped corner lies from the rest.
 */
export function simplify(
  line: readonly Vec3[],
  most: number,
): { corners: Vec3[]; deviation: number } {
  function spanOf(
    from: number,
    to: number,
  ): { from: number; to: number; farthest: number; distance: number } {
    const span = { from, to, farthest: from, distance: 0 };
    for (let at = from + 1; at < to; at++) {
      const distance = distanceInPlan(line[at], line[from], line[to]);
      if (distance > span.distance) [span.farthest, span.distance] = [at, distance];
    }
    return span;
  }
  if (line.length < 3) return { corners: [...line], deviation: 0 };
  const spans = [spanOf(0, line.length - 1)];
  for (;;) {
    const worst = spans.reduce((a, b) => (b.distance > a.distance ? b : a));
    if (worst.distance < ON_LINE || spans.length + 1 >= most) {
      const corners = [line[0], ...spans.map(({ to }) => line[to])];
      return { corners, deviation: worst.distance < ON_LINE ? 0 : worst.distance };
    }
    const halves = [spanOf(worst.from, worst.farthest), spanOf(worst.farthest, worst.to)];
    spans.splice(spans.indexOf(worst), 1, ...halves);
  }
}

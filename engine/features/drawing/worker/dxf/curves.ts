/** The curves of DXF as polylines. */
import type { Vec3 } from '../../../../base/box.ts';
import { addScaled } from '../../../../base/vectors.ts';

const TURN = 2 * Math.PI;
/** A chord then lies within 0.00015 radii of its arc. */
const STEP_RADIANS = TURN / 180;
const STEPS_A_SPAN = 16;
const MAX_DEGREE = 11;

/** Anticlockwise from `start` to `end`. Equal angles make a whole turn. */
export function sweepBetween(start: number, end: number): number {
  const sweep = (((end - start) % TURN) + TURN) % TURN;
  return sweep < 1e-9 || sweep > TURN - 1e-9 ? TURN : sweep;
}

export function ellipseArc(
  centre: Vec3,
  major: Vec3,
  minor: Vec3,
  start: number,
  sweep: number,
): Vec3[] {
  const steps = Math.max(1, Math.ceil(Math.abs(sweep) / STEP_RADIANS));
  return Array.from({ length: steps + 1 }, (_, step) => {
    // A whole turn ends exactly where it began, and so counts as closed.
    const angle =
      start + (((sweep * step) / steps) % TURN) * Number(step < steps || sweep !== TURN);
    return addScaled(addScaled(centre, major, Math.cos(angle)), minor, Math.sin(angle));
  });
}

export const circleArc = (centre: Vec3, radius: number, start: number, sweep: number): Vec3[] =>
  ellipseArc(centre, [radius, 0, 0], [0, radius, 0], start, sweep);

/** A bulge is the tangent of a quarter of the angle of the arc to the next vertex. */
export function bulgedLine(
  vertices: readonly { at: Vec3; bulge: number }[],
  closed: boolean,
): Vec3[] {
  const line = vertices.flatMap(({ at, bulge }, index) => {
    const next = (vertices[index + 1] ?? (closed ? vertices[0] : undefined))?.at;
    if (!next || Math.abs(bulge) < 1e-6) return [at];
    const [dx, dy] = [next[0] - at[0], next[1] - at[1]];
    const across = (1 - bulge * bulge) / (4 * bulge);
    const [toX, toY] = [dx / 2 - across * dy, dy / 2 + across * dx];
    const centre: Vec3 = [at[0] + toX, at[1] + toY, at[2]];
    const arc = circleArc(
      centre,
      Math.hypot(toX, toY),
      Math.atan2(-toY, -toX),
      4 * Math.atan(bulge),
    );
    return [at, ...arc.slice(1, -1)];
  });
  return closed ? [...line, ...line.slice(0, 1)] : line;
}

/** A NURBS curve, by de Boor's algorithm. Empty if its knots do not fit its control points. */
export function spline(
  controls: readonly Vec3[],
  weights: readonly number[],
  knots: readonly number[],
  degree: number,
): Vec3[] {
  if (!(degree >= 1 && degree <= MAX_DEGREE) || knots.length !== controls.length + degree + 1)
    return [];
  function pointAt(span: number, t: number): Vec3 {
    const points = controls.slice(span - degree, span + 1).map((control, index) => {
      const weight = weights[span - degree + index] ?? 1;
      return [...control.map((value) => value * weight), weight];
    });
    for (let round = 1; round <= degree; round++) {
      for (let j = degree; j >= round; j--) {
        const from = knots[span - degree + j];
        const share = (t - from) / (knots[span + 1 + j - round] - from);
        points[j] = points[j].map(
          (value, axis) => (1 - share) * points[j - 1][axis] + share * value,
        );
      }
    }
    const [x, y, z, weight] = points[degree];
    return [x / weight, y / weight, z / weight];
  }
  const line: Vec3[] = [];
  for (let span = degree; span < controls.length; span++) {
    const [from, to] = [knots[span], knots[span + 1]];
    for (let step = line.length > 0 ? 1 : 0; to > from && step <= STEPS_A_SPAN; step++)
      line.push(pointAt(span, from + ((to - from) * step) / STEPS_A_SPAN));
  }
  return line;
}

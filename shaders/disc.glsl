// Where a fragment lies in a round point.

flat in vec2 v_disc;

// Even the smallest disc holds the centre of the pixel that it falls in.
const float LEAST_RADIUS = 0.85;

// The squared distance from the middle: 1 at the rim.
float squaredRadius() {
  vec2 arm = (gl_PointCoord - 0.5) * v_disc.x / max(0.5 * v_disc.x, LEAST_RADIUS);
  return dot(arm, arm);
}

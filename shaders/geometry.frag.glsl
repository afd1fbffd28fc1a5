// Squares neither discard nor write a depth, either of which would defeat the early depth test.

flat in uvec4 v_position;
flat in uvec4 v_surface;

layout(location = 0) out uvec4 o_position;
layout(location = 1) out uvec4 o_surface;

void main() {
#ifdef ROUND
  float squared = squaredRadius();
  if (squared > 1.0) discard;
#endif
#ifdef PARABOLOID
  // It only ever curves away from the eye, as occlusion culling needs.
  gl_FragDepth = depthCode(v_disc.y + 2.0 * squared * v_disc.x * unitsPerPixel(v_disc.y));
#endif
  o_position = v_position;
  o_surface = v_surface;
}

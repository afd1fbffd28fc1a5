// Like `writeSurface`, but it counts as nearer by `lift`, so that the surface that a line or a label
// lies on does not hide it. Clips still cut it where it is.
void writeNearer(vec3 colour, float lift) {
  writeSurface(colour, vec3(0.0));
  float depth = dot(v_fromEye, u_forward);
  depth = u_orthographic ? depth - lift : max(depth - lift, max(0.5 * depth, u_near));
  gl_FragDepth = depthCode(depth);
  o_sample.x = floatBitsToUint(depth);
}

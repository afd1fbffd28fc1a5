// Puts one point into the G-buffer. Needs camera, g-buffer and clip.

uniform vec2 u_pointPixels; // The least and the greatest size.
uniform float u_sizePerSpacing;
// While moving: the gaps between the points drawn, in scene units, and the size that closes them.
uniform float u_gap;
uniform float u_maxGapPixels;

flat out uvec4 v_position;
flat out uvec4 v_surface;

void discardPoint() {
  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
  gl_PointSize = 1.0;
}

void splat(vec3 fromEye, uint scalarBits, uvec4 surface) {
  vec3 view = u_viewFromScene * fromEye;
  if ((!u_orthographic && view.z < u_near) || !passesClips(fromEye, surface)) {
    discardPoint();
    return;
  }
  float divisor = perspectiveDivisor(view.z);
  float pixelsPerUnit = u_focal / divisor;
  float own = spacingOf(surface) * u_sizePerSpacing * pixelsPerUnit;
  own = clamp(own, u_pointPixels.x, u_pointPixels.y);
  float size = max(own, min(u_gap * pixelsPerUnit, u_maxGapPixels));
  // A widened point steps back, so that it fills gaps without covering finer points.
  float depth = view.z + 2.0 * (size - own) / pixelsPerUnit;

  gl_Position = vec4(view.xy * u_clipScale / divisor + u_clipShift, 2.0 * depthCode(depth) - 1.0, 1.0);
  gl_PointSize = size;
  v_position = uvec4(floatBitsToUint(fromEye), scalarBits);
  v_surface = surface;
}

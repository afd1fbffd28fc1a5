// Places one point. Needs camera, g-buffer and clip; and paint, when BLENDED.

uniform vec2 u_pointPixels; // The least and the greatest size.
uniform vec2 u_pointSize; // A factor on the spacing, plus a length.
uniform vec2 u_setBack; // How far its depth is put back: a factor on its size, plus pixels.
uniform float u_maxGapPixels;

#ifdef BLENDED
flat out vec4 v_paint; // The value, and the group of the points that it may be blended with.
flat out vec3 v_normal;
#else
flat out uvec4 v_position;
flat out uvec4 v_surface;
#endif
#ifdef ROUND
flat out vec2 v_disc; // Its size in pixels, and its depth.
#endif

void discardPoint() {
  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
  gl_PointSize = 1.0;
}

// `gap` is the distance between the points that a moving frame draws, which they widen to close.
void splat(vec3 fromEye, uint scalarBits, uvec4 surface, float gap) {
  vec3 view = u_viewFromScene * fromEye;
  if ((!u_orthographic && view.z < u_near) || !passesClips(fromEye, surface)) {
    discardPoint();
    return;
  }
  float pixelsPerUnit = u_focal / perspectiveDivisor(view.z);
  float own = (spacingOf(surface) * u_pointSize.x + u_pointSize.y) * pixelsPerUnit;
  own = clamp(own, u_pointPixels.x, u_pointPixels.y);
  float size = max(own, min(gap * pixelsPerUnit, u_maxGapPixels));
  // A widened point steps back, so that it fills gaps without covering finer points.
  float depth = view.z + (2.0 * (size - own) + u_setBack.x * own + u_setBack.y) / pixelsPerUnit;

  vec2 pixel = u_centre + view.xy * pixelsPerUnit;
  // Rasterisers round positions, which would move some one-pixel points into the next pixel.
  if (size == 1.0) pixel = floor(pixel) + 0.5;
  gl_Position = vec4(pixel * u_clipPerPixel - 1.0, 2.0 * depthCode(depth) - 1.0, 1.0);
  gl_PointSize = size;
  uvec4 position = uvec4(floatBitsToUint(fromEye), scalarBits);
#ifdef BLENDED
  v_paint = blendableOf(position, surface);
  v_normal = normalOf(position, surface);
#else
  v_position = position;
  v_surface = uvec4(surface.x, withSize(surface.y, size), surface.zw);
#endif
#ifdef ROUND
  v_disc = vec2(size, depth);
#endif
}

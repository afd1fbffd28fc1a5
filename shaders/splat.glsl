// Places one point. Needs camera, g-buffer and clip; and paint, when BLENDED or for PIXEL_SUMS.
// `kernels/raster/points.ts` does the same without a GPU.

uniform vec2 u_pointPixels; // The least and the greatest size.
uniform vec2 u_pointSize; // A factor on the spacing, plus a length.
uniform vec2 u_setBack; // How far its depth is put back: a factor on its size, plus pixels.
uniform float u_maxGapPixels;

#if defined(BLENDED) || defined(PIXEL_SUMS)
flat out vec4 v_paint;
#else
flat out uvec4 v_sample;
flat out uvec3 v_source;
#endif
#ifdef BLENDED
flat out vec3 v_normal;
#endif
#ifdef ROUND
flat out vec2 v_disc; // Its size in pixels, and its depth.
#endif

void discardPoint() {
  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
  gl_PointSize = 1.0;
}

#ifdef PIXEL_SUMS
uniform vec2 u_blendPixels; // The falloff and the reach of `BLEND_PIXELS`.

// How many pixels a depth lies behind the front of a pixel, where both have been set back.
float pixelsBehind(ivec2 pixel, float depth) {
  uvec4 words = texelFetch(u_sample, withinPicture(pixel), 0);
  float front = uintBitsToFloat(words.x);
  front += u_setBack.x * sizeIn(words.w) * unitsPerPixel(front);
  return u_focal * (u_orthographic ? depth - front : log(depth / front));
}
#endif

// `gap` is the distance between the points that a moving frame draws, which they widen to close.
void splat(Point point, float gap) {
  vec3 view = u_viewFromScene * point.fromEye;
  if (view.z < u_near || !passesClips(point.fromEye, point.surface)) {
    discardPoint();
    return;
  }
  float pixelsPerUnit = u_focal / perspectiveDivisor(view.z);
  float own = (spacingOf(point.surface) * u_pointSize.x + u_pointSize.y) * pixelsPerUnit;
  own = clamp(own, u_pointPixels.x, u_pointPixels.y);
  float size = max(own, min(gap * pixelsPerUnit, u_maxGapPixels));
  // A widened point steps back, so that it fills gaps without covering finer points.
  float depth = view.z + (2.0 * (size - own) + u_setBack.x * own + u_setBack.y) / pixelsPerUnit;
  vec2 place = u_centre + view.xy * pixelsPerUnit;

#ifdef PIXEL_SUMS
  float behind = pixelsBehind(ivec2(floor(place)), depth);
  v_paint = blendableOf(point) * exp(min(2.0, -behind / u_blendPixels.x));
  if (behind > u_blendPixels.y || mappingOf(point).x == FROM_NORMAL) {
    discardPoint();
    return;
  }
  size = 1.0;
#elif defined(BLENDED)
  v_paint = blendableOf(point);
  v_normal = normalOf(point);
#ifdef SEE_THROUGH
  // It weighs as many pixels as it stands for, so that each surface adds about 1 to a pixel's weight.
  float spacingPixels = min(spacingOf(point.surface) * pixelsPerUnit, size);
  v_paint *= spacingPixels * spacingPixels;
#endif
#else
  v_sample = uvec4(floatBitsToUint(view.z), point.scalar, point.colour, withSize(point.surface, size));
  v_source = uvec3(point.source, floatBitsToUint(place));
#endif
#ifdef ROUND
  v_disc = vec2(size, depth);
#endif
  // Rasterisers round positions, which would move some one-pixel points into the next pixel.
  if (size == 1.0) place = floor(place) + 0.5;
  gl_Position = vec4(place * u_clipPerPixel - 1.0, 2.0 * depthCode(depth) - 1.0, 1.0);
  gl_PointSize = size;
}

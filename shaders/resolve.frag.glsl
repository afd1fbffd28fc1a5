// Makes a closed, unlit surface of the G-buffer.
// Needs camera, g-buffer, paint, fill, resolved and reconstruct.

uniform sampler2D u_sums[2];
uniform vec4 u_background;
uniform float u_opacity;

layout(location = 0) out uvec4 o_resolved;
#ifdef NORMALS
layout(location = 1) out uvec4 o_normal;
#endif

const float LEAST_WEIGHT = 1e-6;
// A reconstructed surface is smooth, so lighting need not reach to the next point, and its
// outlines can be thinner.
const float LIT_SHARE_OF_SIZE = 0.4;

// What the points that were summed in a pixel show, or else its nearest point.
Surface surfaceAt(ivec2 pixel, out Point point) {
  Surface surface;
  point = pointAt(pixel, surface.depth);
  vec4 mapping = mappingOf(point);
  bool painted = point.scalar >= PAINTED_BY_NORMAL;
  bool byNormal = painted ? point.scalar == PAINTED_BY_NORMAL : mapping.x == FROM_NORMAL;
  surface.lacksNormal = byNormal && (point.surface & (HAS_NORMAL | HIGHLIGHTED)) == 0u;
  surface.albedo = albedoOf(mapping, point);
  surface.normal = vec3(0.0);
#ifdef NORMALS
  surface.normal = normalOf(point);
#endif

#ifdef SMOOTH_SUMS
  vec4 values = texelFetch(u_sums[0], pixel, 0);
  if (values.w > LEAST_WEIGHT && !painted) {
    vec4 shape = texelFetch(u_sums[1], pixel, 0) / values.w;
    surface.albedo = albedoOfMean(mapping, values.xyz / values.w, point);
    surface.normal = shape.xyz;
    surface.depth += shape.w * unitsPerPixel(surface.depth);
  }
#ifdef SEE_THROUGH
  // The weight is the number of surfaces along the line of sight.
  if (!painted) surface.albedo = mix(surface.albedo, u_background.rgb, pow(1.0 - u_opacity, values.w));
#endif
#endif
#ifdef PIXEL_SUMS
  // The front weighs 1 in the sums. If it only reaches in from another pixel, it makes up to that.
  vec4 values = texelFetch(u_sums[0], pixel, 0);
  vec4 front = blendableOf(point);
  values += max(0.0, 1.0 - values.w) * front;
  bool summed = front.w > 0.0 && !painted && !byNormal && sizeIn(point.surface) < LEAST_WIDE_SIZE;
  // The offset keeps a mean that lies halfway between two bytes from being rounded by chance.
  if (summed) surface.albedo = min(albedoOfMean(mapping, values.xyz / values.w, point) + 1e-4, 1.0);
#endif
  surface.albedo = highlighted(surface.albedo, point);
  return surface;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  ivec2 source = pixel;
#ifdef FILL
  source = filledFrom(pixel);
#endif
  Point point;
  Surface surface = surfaceAt(source, point);
  float size = sizeIn(point.surface);
#ifdef RECONSTRUCT
  // Loops, as software renderers run both sides of a branch but skip a turn that no pixel takes.
  for (bool wide = size >= LEAST_WIDE_SIZE; wide; wide = false) {
    ivec2 beyond = source;
    reconstruct(pixel, beyond, point, surface);
    for (; beyond != source; source = beyond) surface = surfaceAt(beyond, point);
  }
  size = max(1.0, LIT_SHARE_OF_SIZE * sizeIn(point.surface));
#endif

  uint word = withSize(packColour(surface.albedo), size) | (surface.lacksNormal ? PAINT_NORMAL : 0u);
  if (point.scalar == PAINTED) word |= SOLID;
  o_resolved = uvec4(floatBitsToUint(surface.depth), word, 0, 0);
#ifdef NORMALS
  o_normal = uvec4(packNormal(surface.normal));
#endif
}

// Makes a closed, unlit surface of the G-buffer. Needs camera, g-buffer, paint, fill and resolved.

uniform sampler2D u_sums[2];

out uvec4 o_resolved;

const float LEAST_WEIGHT = 1e-6;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
#ifdef FILL
  pixel = filledFrom(pixel);
#endif
  uvec4 surface = texelFetch(u_surface, pixel, 0);
  if (isEmpty(surface)) {
    o_resolved = uvec4(floatBitsToUint(FAR), 0, 0, 0);
    return;
  }

  uvec4 position = texelFetch(u_position, pixel, 0);
  float depth = depthOf(position);
  vec4 mapping = mappingOf(surface);
  vec3 albedo = albedoOf(mapping, position, surface);
  vec3 normal = vec3(0.0);
#ifdef NORMALS
  normal = normalOf(position, surface);
#endif
#ifdef SUMS
  vec4 values = texelFetch(u_sums[0], pixel, 0);
  if (values.w > LEAST_WEIGHT) {
    vec4 shape = texelFetch(u_sums[1], pixel, 0) / values.w;
    albedo = albedoOfMean(mapping, values.xyz / values.w, surface);
    normal = shape.xyz;
    depth += shape.w * unitsPerPixel(depth);
  }
#endif

  uint word = packColour(highlighted(albedo, surface)) | ((surface.y >> SIZE_SHIFT) << SIZE_SHIFT);
  bool bare = (surface.y & (HAS_NORMAL | HIGHLIGHTED)) == 0u;
  if (bare && mapping.x == FROM_NORMAL) word |= PAINT_NORMAL;
  vec2 arm = pixelOf(u_viewFromScene * positionOf(position)) - gl_FragCoord.xy;
  o_resolved = uvec4(floatBitsToUint(depth), word, packNormal(normal), packArm(arm));
}

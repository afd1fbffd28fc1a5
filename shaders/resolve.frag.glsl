// Makes a closed, unlit surface of the G-buffer. Needs camera, g-buffer, paint, fill and resolved.

uniform bool u_fill;
uniform bool u_blended;
uniform sampler2D u_sums[2];

out uvec4 o_resolved;

const float LEAST_WEIGHT = 1e-6;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  if (u_fill) pixel = filledFrom(pixel);
  uvec4 surface = texelFetch(u_surface, pixel, 0);
  if (isEmpty(surface)) {
    o_resolved = uvec4(floatBitsToUint(FAR), 0, 0, 0);
    return;
  }

  uvec4 position = texelFetch(u_position, pixel, 0);
  float depth = depthOf(position);
  vec3 albedo;
  vec3 normal;
  vec4 values = u_blended ? texelFetch(u_sums[0], pixel, 0) : vec4(0.0);
  if (values.w > LEAST_WEIGHT) {
    vec4 shape = texelFetch(u_sums[1], pixel, 0) / values.w;
    albedo = albedoOfMean(values.xyz / values.w, surface);
    normal = shape.xyz;
    depth += shape.w * unitsPerPixel(depth);
  } else {
    albedo = albedoOf(position, surface);
    normal = normalOf(position, surface);
  }

  uint word = packColour(highlighted(albedo, surface)) | ((surface.y >> SIZE_SHIFT) << SIZE_SHIFT);
  bool bare = (surface.y & (HAS_NORMAL | HIGHLIGHTED)) == 0u;
  if (bare && paintRow(surface, MAPPING).x == FROM_NORMAL) word |= PAINT_NORMAL;
  vec2 arm = pixelOf(u_viewFromScene * positionOf(position)) - gl_FragCoord.xy;
  o_resolved = uvec4(floatBitsToUint(depth), word, packNormal(normal), packHalf2x16(arm));
}

// Lights what `resolve.frag.glsl` made. Needs camera, g-buffer, resolved, eye-dome and sun.

uniform vec3 u_background;
uniform float u_occlusion;
uniform float u_occlusionPixels;

out vec4 o_colour;

float depthAt(ivec2 pixel) {
  return uintBitsToFloat(resolvedAt(pixel).x);
}

#ifdef NORMALS
uniform vec2 u_taps[24]; // Within the unit disc.

// Right, up and depth.
vec3 viewPoint(ivec2 pixel, float depth) {
  return vec3((vec2(pixel) + 0.5 - u_centre) * unitsPerPixel(depth), depth);
}

// The surface along `step`. At an edge, only the side that goes on from this pixel counts.
vec3 tangent(ivec2 pixel, float depth, ivec2 step) {
  float ahead = depthAt(pixel + step);
  float behind = depthAt(pixel - step);
  float edge = 3.0 * min(abs(ahead - depth), abs(behind - depth)) + 2.0 * length(vec2(step)) * unitsPerPixel(depth);
  bool useAhead = ahead != FAR && abs(ahead - depth) <= edge;
  bool useBehind = behind != FAR && abs(behind - depth) <= edge;
  if (!useAhead && !useBehind) return vec3(step, 0.0) * unitsPerPixel(depth);
  return (useAhead ? viewPoint(pixel + step, ahead) : viewPoint(pixel, depth))
    - (useBehind ? viewPoint(pixel - step, behind) : viewPoint(pixel, depth));
}

// In view axes. Two crosses, turned by 45 degrees, halve the noise of one.
vec3 estimatedNormal(ivec2 pixel, float depth, float size) {
  int reach = neighbourDistance(size) + int(u_pixelRatio + 0.5);
  float scale = 1.0 / unitsPerPixel(depth);
  vec3 straight = cross(scale * tangent(pixel, depth, ivec2(0, reach)), scale * tangent(pixel, depth, ivec2(reach, 0)));
  vec3 turned = cross(scale * tangent(pixel, depth, ivec2(-reach, reach)), scale * tangent(pixel, depth, ivec2(reach)));
  return normalize(normalize(straight) + normalize(turned));
}

// How much of the sky above the surface is open.
float openness(ivec2 pixel, vec3 point, vec3 normal) {
  float radius = u_occlusionPixels * unitsPerPixel(point.z);
  float covered = 0.0;
  for (int i = 0; i < u_taps.length(); i++) {
    // Drawn inwards, as what is near covers the most.
    ivec2 other = pixel + ivec2(round(u_occlusionPixels * u_taps[i] * sqrt(length(u_taps[i]))));
    float depth = depthAt(other);
    if (depth == FAR) continue;
    vec3 arm = (viewPoint(other, depth) - point) / radius;
    float squared = dot(arm, arm);
    // Something far in front covers little, and a shallow rise is noise.
    covered += max(0.0, dot(arm, normal) * inversesqrt(squared) - 0.15) / (1.0 + 0.15 * squared);
  }
  return exp(-2.5 * u_occlusion * covered / float(u_taps.length()));
}

vec3 lit(vec3 albedo, ivec2 pixel, uvec4 resolved) {
  vec3 point = viewPoint(pixel, uintBitsToFloat(resolved.x));
  vec3 stored = unpackNormal(resolved.z);
  vec3 inView = dot(stored, stored) > 0.01
    ? u_viewFromScene * normalize(stored)
    : estimatedNormal(pixel, point.z, sizeIn(resolved.y));
  vec3 normal = inView * u_viewFromScene;
  if ((resolved.y & PAINT_NORMAL) != 0u) albedo = 0.5 + 0.5 * normal;
#ifdef SUN
  albedo = sunlit(albedo, normal, u_orthographic ? -u_forward : -normalize(point * u_viewFromScene));
#endif
#ifdef OCCLUSION
  albedo *= openness(pixel, point, inView);
#endif
  return albedo;
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 resolved = texelFetch(u_resolved, pixel, 0);
  float depth = uintBitsToFloat(resolved.x);
  vec3 colour = u_background;
  if (depth != FAR) {
    colour = unpackColour(resolved.y);
#ifdef NORMALS
    colour = lit(colour, pixel, resolved);
#endif
    colour *= eyeDome(pixel, depth, sizeIn(resolved.y));
  }
  o_colour = vec4(colour, 1.0);
}

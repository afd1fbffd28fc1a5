// Blends neighbouring wide points by their distance from the pixel, and rounds their outlines.
// It makes a surface of squares without drawing any of them again. Needs resolved.

uniform vec2 u_taps[12]; // Within the unit disc.

out uvec4 o_resolved;

const float LEAST_SIZE = 2.2;
const float TAP_RADIUS = 0.75; // These three are in sizes of the point.
const float BLEND_RADIUS = 0.95;
const float BLEND_DEPTH = 2.0;

// Depth is blended more widely than colour, or lighting would bring out each square on a slope.
const float DEPTH_SPREAD = 0.5;

// The squared distance to a point's middle, in sizes.
float squaredDistance(vec2 arm, float perSize) {
  return dot(arm, arm) * perSize * perSize;
}

float weightOf(float squared) {
  float inside = max(0.0, 1.0 - squared / (BLEND_RADIUS * BLEND_RADIUS));
  return inside * inside * inside;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 own = o_resolved = texelFetch(u_resolved, pixel, 0);
  float size = sizeIn(own.y);
  if (size < LEAST_SIZE) return;

  float depth = uintBitsToFloat(own.x);
  float limit = BLEND_DEPTH * size * unitsPerPixel(depth);
  float perSize = 1.0 / size;
  float closest = squaredDistance(unpackArm(own.w), perSize);
  float weights = weightOf(closest) + 1e-3;
  vec3 colour = weights * unpackColour(own.y);
  vec3 normal = weights * unpackNormal(own.z);
  vec2 behind = vec2(0.0, weights + DEPTH_SPREAD); // A sum, and its weights.
  uvec4 beyond = own;
  int tapsBeyond = 0;

  for (int i = 0; i < u_taps.length(); i++) {
    vec2 step = round(TAP_RADIUS * size * u_taps[i]);
    uvec4 other = resolvedAt(pixel + ivec2(step));
    float apart = uintBitsToFloat(other.x) - depth;
    if (apart > limit && tapsBeyond++ == 0) beyond = other;
    if (abs(apart) > limit) continue;
    float squared = squaredDistance(step + unpackArm(other.w), perSize);
    float weight = weightOf(squared);
    closest = min(closest, squared);
    weights += weight;
    colour += weight * unpackColour(other.y);
#ifdef NORMALS
    normal += weight * unpackNormal(other.z);
#endif
    behind += (weight + DEPTH_SPREAD) * vec2(apart, 1.0);
  }

  // The corner of a square that juts out of a silhouette shows what lies beside it instead.
  if (closest > 0.25 * (1.0 + perSize * perSize) && tapsBeyond >= u_taps.length() / 3) {
    o_resolved = beyond;
    return;
  }
  o_resolved.x = floatBitsToUint(depth + behind.x / behind.y);
  o_resolved.y = (own.y & 0xff000000u) | packColour(colour / weights);
  o_resolved.z = packNormal(normal / weights);
}

// Blends neighbouring wide points by their distance from the pixel, and rounds their outlines.
// It makes a surface of squares without drawing any of them again. Needs resolved.

uniform vec2 u_taps[14]; // Within the unit disc.

out uvec4 o_resolved;

const float LEAST_SIZE = 2.2;
const float TAP_RADIUS = 0.75; // These three are in sizes of the point.
const float BLEND_RADIUS = 0.95;
const float BLEND_DEPTH = 2.0;

// Depth is blended more widely than colour, or lighting would bring out each square on a slope.
const float DEPTH_SPREAD = 0.5;

float weightOf(vec2 arm, float size) {
  float inside = max(0.0, 1.0 - dot(arm, arm) / (BLEND_RADIUS * BLEND_RADIUS * size * size));
  return inside * inside * inside;
}

bool covers(vec2 arm, float size) {
  return 4.0 * dot(arm, arm) <= size * size + 1.0;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 own = o_resolved = texelFetch(u_resolved, pixel, 0);
  float size = sizeIn(own.y);
  if (size < LEAST_SIZE) return;

  float depth = uintBitsToFloat(own.x);
  float limit = BLEND_DEPTH * size * unitsPerPixel(depth);
  bool covered = covers(unpackHalf2x16(own.w), size);
  float weights = weightOf(unpackHalf2x16(own.w), size) + 1e-3;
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
    vec2 arm = step + unpackHalf2x16(other.w);
    float weight = weightOf(arm, size);
    covered = covered || covers(arm, sizeIn(other.y));
    weights += weight;
    colour += weight * unpackColour(other.y);
    normal += weight * unpackNormal(other.z);
    behind += (weight + DEPTH_SPREAD) * vec2(apart, 1.0);
  }

  // The corner of a square that juts out of a silhouette shows what lies beside it instead.
  if (!covered && tapsBeyond >= u_taps.length() / 3) {
    o_resolved = beyond;
    return;
  }
  o_resolved.x = floatBitsToUint(depth + behind.x / behind.y);
  o_resolved.y = (own.y & 0xff000000u) | packColour(colour / weights);
  o_resolved.z = packNormal(normal / weights);
}

in vec3 surfaceNormal;
in float level;
in float missing;

const vec3 LOWLAND = vec3(0.45, 0.66, 0.42);
const vec3 HILLS = vec3(0.92, 0.85, 0.58);
const vec3 PEAKS = vec3(0.72, 0.52, 0.38);
const vec3 TOWARDS_LIGHT = vec3(-0.5, 0.5, 0.7071);

void main() {
  // A triangle with a corner that has no height is not drawn at all.
  if (missing > 0.0) discard;
  vec3 normal = normalize(surfaceNormal);
  vec3 tint = level < 0.5 ? mix(LOWLAND, HILLS, 2.0 * level) : mix(HILLS, PEAKS, 2.0 * level - 1.0);
  writeSurface(tint * min(1.0, 0.15 + max(0.0, dot(normal, TOWARDS_LIGHT))), normal);
}

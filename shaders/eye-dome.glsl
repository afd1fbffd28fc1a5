// Darkens a pixel by how steeply its neighbours rise towards the eye. Slopes, unlike differences
// of depth, are the same at any distance, on any screen and in either projection.

uniform float u_eyeDome;
uniform float u_pixelRatio;

float depthAt(ivec2 pixel);

// Far enough to reach the next point, or else each wide point would get an outline.
int neighbourDistance(float size) {
  return int(max(u_pixelRatio, 0.9 * size) + 0.5);
}

float eyeDome(ivec2 pixel, float depth, float size) {
  if (u_eyeDome == 0.0) return 1.0;
  int reach = neighbourDistance(size);
  vec4 around = vec4(
    depthAt(pixel + ivec2(reach, 0)), depthAt(pixel - ivec2(reach, 0)),
    depthAt(pixel + ivec2(0, reach)), depthAt(pixel - ivec2(0, reach)));
  vec4 rise = 1.0 + max(depth - around, 0.0) / (float(reach) * unitsPerPixel(depth));
  return mix(0.25, 1.0, pow(rise.x * rise.y * rise.z * rise.w, -0.2 * u_eyeDome));
}

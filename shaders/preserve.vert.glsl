// Copies the G-buffer into a vertex buffer, a vertex a pixel, by transform feedback.
// Vertices take one pixel from every 8 x 8 tile in turn, so any prefix covers the whole picture.

uniform ivec2 u_tiles;

flat out uvec4 o_position;
flat out uvec4 o_surface;

// The order of an ordered dither: each pixel is as far as it can be from those before.
ivec2 pixelOfTurn(int turn) {
  ivec2 pixel = ivec2(0);
  for (int step = 4; step > 0; step >>= 1, turn >>= 2) {
    pixel += step * ivec2((turn ^ (turn >> 1)) & 1, turn & 1);
  }
  return pixel;
}

bool showsSamePoint(ivec2 pixel, uvec4 surface) {
  bool inside = all(greaterThanEqual(pixel, ivec2(0))) && all(lessThan(pixel, textureSize(u_surface, 0)));
  return inside && texelFetch(u_surface, pixel, 0).zw == surface.zw;
}

// A wide point fills many pixels, and would be drawn wide from each. Only the earliest is kept.
bool isRepeat(ivec2 pixel, uvec4 surface) {
  if ((surface.y >> SIZE_SHIFT) == 0u) return false;
  int bits = pixel.x | pixel.y | 8;
  int step = bits & -bits;
  if (step == 8) {
    return showsSamePoint(pixel - ivec2(8, 0), surface) || showsSamePoint(pixel - ivec2(0, 8), surface);
  }
  ivec2 arm = pixel & step;
  ivec2 across = ivec2(arm.x, -arm.y);
  if (showsSamePoint(pixel - arm, surface) || showsSamePoint(pixel + arm, surface)) return true;
  return arm.x == arm.y && (showsSamePoint(pixel - across, surface) || showsSamePoint(pixel + across, surface));
}

void main() {
  int tileCount = u_tiles.x * u_tiles.y;
  int tile = gl_VertexID % tileCount;
  ivec2 pixel = 8 * ivec2(tile % u_tiles.x, tile / u_tiles.x) + pixelOfTurn(gl_VertexID / tileCount);
  bool inside = all(lessThan(pixel, textureSize(u_surface, 0)));
  uvec4 surface = inside ? texelFetch(u_surface, pixel, 0) : uvec4(0);
  bool kept = !isEmpty(surface) && !isRepeat(pixel, surface);
  o_position = kept ? texelFetch(u_position, pixel, 0) : uvec4(0);
  o_surface = kept ? surface : uvec4(0);
  gl_Position = vec4(0.0);
  gl_PointSize = 1.0;
}

// Copies the G-buffer into a vertex buffer, a vertex a pixel, by transform feedback.
// Vertices take one pixel from every 8 x 8 tile in turn, so any prefix covers the whole picture.

uniform usampler2D u_position;
uniform usampler2D u_surface;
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

void main() {
  int tileCount = u_tiles.x * u_tiles.y;
  int tile = gl_VertexID % tileCount;
  ivec2 pixel = 8 * ivec2(tile % u_tiles.x, tile / u_tiles.x) + pixelOfTurn(gl_VertexID / tileCount);
  bool inside = all(lessThan(pixel, textureSize(u_surface, 0)));
  o_position = inside ? texelFetch(u_position, pixel, 0) : uvec4(0);
  o_surface = inside ? texelFetch(u_surface, pixel, 0) : uvec4(0);
  gl_Position = vec4(0.0);
  gl_PointSize = 1.0;
}

// Finds the pixel to show instead of one that looks through a gap. Needs gaps.
//
// A pixel is replaced only by something nearer, so no wire is erased; and only if nearer points
// surround it, so no silhouette grows.

uniform usampler2D u_tiles;

// A quarter of the neighbours, nearest first, each with its direction in sixteenths of a turn.
const int ARM_COUNT = 21;
const ivec3 ARMS[ARM_COUNT] = ivec3[](
  ivec3(1, 0, 0), ivec3(1, 1, 2), ivec3(2, 0, 0), ivec3(2, 1, 1), ivec3(1, 2, 3), ivec3(2, 2, 2),
  ivec3(3, 0, 0), ivec3(3, 1, 1), ivec3(1, 3, 3), ivec3(3, 2, 1), ivec3(2, 3, 3), ivec3(3, 3, 2),
  ivec3(5, 0, 0), ivec3(5, 2, 1), ivec3(2, 5, 3), ivec3(5, 5, 2), ivec3(8, 0, 0), ivec3(9, 4, 1),
  ivec3(4, 9, 3), ivec3(9, 9, 2), ivec3(15, 0, 0));

// Whether no half turn is free of the directions that are set.
bool surrounds(uint directions) {
  uint free = ~(directions | (directions << 16));
  free &= free >> 1;
  free &= free >> 2;
  return (free & (free >> 3)) == 0u;
}

ivec2 filledFrom(ivec2 pixel) {
  vec2 tile = uintBitsToFloat(texelFetch(u_tiles, pixel / TILE, 0).xy);
  if (tile.x == FAR) return pixel;
  float own = drawnDepthAt(pixel);
  float limit = min(tile.y, (own - tile.x) / (STEEP * unitsPerPixel(tile.x)));

  ivec2 source = pixel;
  uint directions = 0u;
  for (int i = 0; i < ARM_COUNT; i++) {
    ivec3 arm = ARMS[i];
    float away = length(vec2(arm.xy));
    if (away > limit) break;
    for (int turn = 0; turn < 4; turn++, arm = ivec3(-arm.y, arm.x, arm.z + 4)) {
      ivec2 other = withinPicture(pixel + arm.xy);
      float depth = drawnDepthAt(other);
      if (depth == FAR || own - depth < STEEP * away * unitsPerPixel(depth)) continue;
      uvec4 surface = texelFetch(u_surface, other, 0);
      if (away > reachOf(surface, depth) || own - depth < STEEP * spacingOf(surface)) continue;
      if (directions == 0u) source = other;
      directions |= 1u << arm.z;
    }
    if (surrounds(directions)) return source;
  }
  return pixel;
}

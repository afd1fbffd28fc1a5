// The nearest depth and the longest reach in each tile; or, when SPREAD, of all that reach it.
// They spare most pixels the search for a gap, and never change its outcome.

uniform usampler2D u_tiles;

out uvec2 o_tile;

void main() {
  ivec2 tile = ivec2(gl_FragCoord.xy);
  float nearest = FAR;
  float reach = 0.0;
#ifdef SPREAD
  for (int i = 0; i < 25; i++) {
    ivec2 step = ivec2(i % 5, i / 5) - 2;
    ivec2 other = clamp(tile + step, ivec2(0), textureSize(u_tiles, 0) - 1);
    vec2 found = uintBitsToFloat(texelFetch(u_tiles, other, 0).xy);
    if (found.y <= float(TILE * (max(abs(step.x), abs(step.y)) - 1))) continue;
    nearest = min(nearest, found.x);
    reach = max(reach, found.y);
  }
#else
  for (int i = 0; i < TILE * TILE; i++) {
    ivec2 pixel = withinPicture(TILE * tile + ivec2(i & 7, i >> 3));
    float depth = depthOf(texelFetch(u_position, pixel, 0));
    if (depth == FAR) continue;
    nearest = min(nearest, depth);
    reach = max(reach, reachOf(texelFetch(u_surface, pixel, 0), depth));
  }
#endif
  o_tile = floatBitsToUint(vec2(nearest, reach));
}

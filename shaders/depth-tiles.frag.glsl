// The farthest depth in each 8 x 8 tile, for occlusion culling.

uniform sampler2D u_depth;

out uvec4 o_farthest;

void main() {
  ivec2 first = 8 * ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(u_depth, 0) - 1;
  float farthest = 0.0;
  for (int i = 0; i < 64 && farthest < 1.0; i++) {
    farthest = max(farthest, texelFetch(u_depth, min(first + ivec2(i & 7, i >> 3), last), 0).r);
  }
  o_farthest = uvec4(floatBitsToUint(farthest));
}

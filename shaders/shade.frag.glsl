// Colours and lights the G-buffer. Needs camera and g-buffer.

uniform usampler2D u_position;
uniform usampler2D u_surface;
uniform sampler2D u_depth;
uniform sampler2D u_styles; // A texel a slot: the colouring, and the two ends of its range.
uniform vec3 u_background;
uniform float u_eyeDome;
uniform int u_eyeDomePixels;

out vec4 o_colour;

vec3 albedo(uvec4 position, uvec4 surface) {
  vec4 style = texelFetch(u_styles, ivec2(slotOf(surface), 0), 0);
  if (style.x == 0.0) return colourOf(surface);
  if (style.x == 2.0) {
    return 0.6 + 0.3 * cos(float(classOf(surface)) * 2.4 + vec3(0.0, 2.1, 4.2));
  }
  float value = uintBitsToFloat(style.x == 1.0 ? position.w : position.z);
  float share = clamp((value - style.y) / (style.z - style.y), 0.0, 1.0);
  if (style.x == 1.0) return vec3(0.2 + 0.8 * share);
  return mix(vec3(0.2, 0.35, 0.65), vec3(0.99, 0.9, 0.3), share);
}

// Darkens a pixel by how far its neighbours stand in front of it.
float eyeDome(ivec2 pixel) {
  ivec2 last = textureSize(u_depth, 0) - 1;
  float own = texelFetch(u_depth, pixel, 0).r;
  float sum = 0.0;
  for (int i = 0; i < 4; i++) {
    ivec2 side = (i < 2 ? ivec2(1, 0) : ivec2(0, 1)) * ((i & 1) * 2 - 1) * u_eyeDomePixels;
    sum += max(0.0, own - texelFetch(u_depth, clamp(pixel + side, ivec2(0), last), 0).r);
  }
  return 0.3 + 0.7 * exp(-sum * DEPTH_OCTAVES * 40.0 * u_eyeDome);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 surface = texelFetch(u_surface, pixel, 0);
  if (isEmpty(surface)) {
    o_colour = vec4(u_background, 1.0);
    return;
  }
  o_colour = vec4(albedo(texelFetch(u_position, pixel, 0), surface) * eyeDome(pixel), 1.0);
}

// Colours and lights the G-buffer in one lean pass. Needs camera, g-buffer, paint and eye-dome.

uniform vec3 u_background;

out vec4 o_colour;

float depthAt(ivec2 pixel) {
  return drawnDepthAt(pixel);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 surface = texelFetch(u_surface, pixel, 0);
  vec3 colour = u_background;
  if (!isEmpty(surface)) {
    uvec4 position = texelFetch(u_position, pixel, 0);
    colour = highlighted(albedoOf(position, surface), surface);
    colour *= eyeDome(pixel, depthOf(position), sizeIn(surface.y));
  }
  o_colour = vec4(colour, 1.0);
}

// Colours and lights the G-buffer in one lean pass. Needs camera, g-buffer, paint and eye-dome.
// The depth test keeps it from empty pixels.

out vec4 o_colour;

float depthAt(ivec2 pixel) {
  return drawnDepthAt(pixel);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 surface = texelFetch(u_surface, pixel, 0);
  uvec4 position = texelFetch(u_position, pixel, 0);
  vec3 colour = highlighted(albedoOf(mappingOf(surface), position, surface), surface);
  o_colour = vec4(colour * eyeDome(pixel, depthOf(position), sizeIn(surface.y)), 1.0);
}

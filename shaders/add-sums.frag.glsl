// Adds a batch of half-float sums to the float totals, for devices that cannot blend the latter.

uniform sampler2D u_totals[2];
uniform sampler2D u_batch[2];

layout(location = 0) out vec4 o_values;
layout(location = 1) out vec4 o_shapes;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  o_values = texelFetch(u_totals[0], pixel, 0) + texelFetch(u_batch[0], pixel, 0);
  o_shapes = texelFetch(u_totals[1], pixel, 0) + texelFetch(u_batch[1], pixel, 0);
}

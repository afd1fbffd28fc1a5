// Cross-fades between the two display targets.

uniform sampler2D u_from;
uniform sampler2D u_to;
uniform float u_share;
uniform ivec2 u_origin; // Of the pane, in the canvas.

out vec4 o_colour;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - u_origin;
  vec4 to = texelFetch(u_to, pixel, 0);
  o_colour = u_share >= 1.0 ? to : mix(texelFetch(u_from, pixel, 0), to, u_share);
}

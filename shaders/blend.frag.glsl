// Cross-fades between the two display targets.

uniform sampler2D u_from;
uniform sampler2D u_to;
uniform float u_share;
uniform ivec2 u_origin; // Of the pane, in the canvas.

out vec4 o_colour;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - u_origin;
  o_colour = texelFetch(u_to, pixel, 0);
#ifdef FADING
  o_colour = mix(texelFetch(u_from, pixel, 0), o_colour, u_share);
#endif
}

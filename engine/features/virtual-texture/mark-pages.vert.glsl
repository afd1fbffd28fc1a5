// One point for each pixel of the feedback target, sent to the byte of the page that it wants.

uniform usampler2D u_wanted;
uniform ivec2 u_marksSize;

flat out vec4 v_mark;

void main() {
  int width = textureSize(u_wanted, 0).x;
  ivec2 pixel = ivec2(gl_VertexID % width, gl_VertexID / width);
  uint wanted = texelFetch(u_wanted, pixel, 0).x;
  bool repeats = pixel.x > 0 && wanted == texelFetch(u_wanted, pixel - ivec2(1, 0), 0).x;
  int page = int(wanted) - 1;
  vec2 texel = vec2((page >> 2) % u_marksSize.x, (page >> 2) / u_marksSize.x) + 0.5;
  v_mark = vec4(equal(ivec4(page & 3), ivec4(0, 1, 2, 3)));
  gl_PointSize = 1.0;
  gl_Position = page < 0 || repeats
    ? vec4(2.0, 2.0, 2.0, 1.0)
    : vec4(2.0 * texel / vec2(u_marksSize) - 1.0, 0.0, 1.0);
}

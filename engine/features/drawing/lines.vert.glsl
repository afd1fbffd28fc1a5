// Six vertices for each vertex of a drawing: the band to the next one, or the square of a point.
// `model/vertex-layout.ts` describes the texture. The program's origin is the eye.

const uint NOTHING = 0u;
const uint POINT = 2u;
const float POINT_WIDTHS = 3.0;

uniform highp usampler2D u_vertices;
uniform vec3 u_eyeHigh;
uniform vec3 u_eyeLow;
uniform float u_widthPixels;
uniform int u_colour; // Negative for each path's own.

flat out vec3 v_colour;

uvec4 wordsAt(int texel) {
  int width = textureSize(u_vertices, 0).x;
  return texelFetch(u_vertices, ivec2(texel % width, texel / width), 0);
}

// Right, up and depth.
vec3 viewOf(int vertex) {
  vec3 high = uintBitsToFloat(wordsAt(2 * vertex).xyz) - u_eyeHigh;
  vec3 low = uintBitsToFloat(wordsAt(2 * vertex + 1).xyz) - u_eyeLow;
  return u_viewFromScene * (u_sceneFromLayer * (high + low));
}

void main() {
  int vertex = gl_VertexID / 6;
  int corner = gl_VertexID % 6;
  uint role = wordsAt(2 * vertex + 1).w;
  int colour = u_colour < 0 ? int(wordsAt(2 * vertex).w) : u_colour;
  v_colour = vec3(ivec3(colour >> 16, colour >> 8, colour) & 255) / 255.0;

  vec3 start = viewOf(vertex);
  vec3 end = role == NOTHING || role == POINT ? start : viewOf(vertex + 1);
  // What lies behind the eye has no place on the screen, so it is cut off first.
  float near = 1.001 * u_near;
  bool behind = !u_orthographic && max(start.z, end.z) <= near;
  if (!u_orthographic && !behind) {
    if (start.z < near) start = mix(end, start, (end.z - near) / (end.z - start.z));
    if (end.z < near) end = mix(start, end, (start.z - near) / (start.z - end.z));
  }
  vec2 run = end.xy / perspectiveDivisor(end.z) - start.xy / perspectiveDivisor(start.z);
  vec2 along = dot(run, run) > 1e-20 ? normalize(run) : vec2(1.0, 0.0);

  bool atEnd = (corner & 1) == 1;
  float side = corner < 2 || corner == 5 ? -1.0 : 1.0;
  vec3 place = atEnd ? end : start;
  float reach = 0.5 * u_widthPixels * (role == POINT ? POINT_WIDTHS : 1.0) * unitsPerPixel(place.z);
  place.xy += reach * ((atEnd ? along : -along) + side * vec2(-along.y, along.x));
  placeVertex(place * u_viewFromScene * u_sceneFromLayer);
  if (role == NOTHING || behind) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
}

// Lays a photograph over the picture, as seen from where it was taken. It mirrors model/lens.ts.

const int PINHOLE = 0;
const int SPHERICAL = 1;
const int FLAT = 3;

uniform int u_projection;
// From a pixel of the target, as (x, y, 1), to its direction in the camera's coordinates.
// For a flat image, to its place in the image.
uniform mat3 u_directions;
uniform vec2 u_centre;
uniform vec2 u_focal;
uniform vec3 u_numerator; // k1, k2 and k3.
uniform vec3 u_denominator; // k4, k5 and k6.
uniform vec2 u_tangential;
uniform float u_widest;
uniform bool u_wraps;
uniform float u_opacity;
uniform sampler2D u_whole;
uniform sampler2D u_detail;
uniform vec4 u_detailRegion; // Left, top, width and height.

out vec4 o_colour;

// Some drivers' own is off by more than a pixel of a large panorama. One step of Newton's method mends that.
float angleOf(float y, float x) {
  float angle = atan(y, x);
  float squared = angle * angle;
  // The series of the sine and the cosine, as the drivers' own are no better.
  float sine = 1.0;
  float cosine = 1.0;
  for (float n = 16.0; n > 0.0; n -= 2.0) {
    sine = 1.0 - sine * squared / (n * (n + 1.0));
    cosine = 1.0 - cosine * squared / (n * (n - 1.0));
  }
  sine *= angle;
  return angle + (y * cosine - x * sine) / (x * cosine + y * sine);
}

// Outside 0 to 1 for a direction that the photograph does not show.
vec2 placeOf(vec2 pixel) {
  vec3 direction = u_directions * vec3(pixel, 1.0);
  if (u_projection == FLAT) return direction.xy;
  vec2 offset;
  if (u_projection == PINHOLE) {
    vec2 ideal = vec2(-direction.x, direction.y) / direction.z;
    float squared = dot(ideal, ideal);
    if (direction.z >= 0.0 || squared >= u_widest) return vec2(-1.0);
    vec3 powers = vec3(1.0, squared, squared * squared) * squared;
    offset = ideal * (1.0 + dot(u_numerator, powers)) / (1.0 + dot(u_denominator, powers));
    offset += 2.0 * ideal.x * ideal.y * u_tangential + u_tangential.yx * (squared + 2.0 * ideal * ideal);
  } else {
    float level = length(direction.xy);
    float rise = u_projection == SPHERICAL ? angleOf(direction.z, level) : direction.z / level;
    offset = -vec2(angleOf(direction.y, direction.x), rise);
  }
  return u_centre + u_focal * offset;
}

// With its alpha multiplied in.
vec4 colourAt(vec2 place) {
  vec2 inDetail = place - u_detailRegion.xy;
  if (u_wraps) {
    place.x = fract(place.x);
    inDetail.x = fract(inDetail.x);
  }
  if (place != clamp(place, 0.0, 1.0)) return vec4(0.0);
  bool isDetailed = all(greaterThan(inDetail, vec2(0.0))) && all(lessThan(inDetail, u_detailRegion.zw));
  vec4 colour = isDetailed
    ? textureLod(u_detail, inDetail / u_detailRegion.zw, 0.0)
    : textureLod(u_whole, place, 0.0);
  return vec4(colour.rgb, 1.0) * colour.a;
}

void main() {
  // Four samples keep an image that is finer than the screen from shimmering.
  vec2 place = placeOf(gl_FragCoord.xy);
  vec2 across = dFdx(place);
  vec2 up = dFdy(place);
  if (max(length(across), length(up)) > 0.05) across = up = vec2(0.0);
  vec2 first = (across + up) / 4.0;
  vec2 second = (across - up) / 4.0;
  vec4 sum = colourAt(place + first) + colourAt(place - first);
  o_colour = (sum + colourAt(place + second) + colourAt(place - second)) * u_opacity / 4.0;
}

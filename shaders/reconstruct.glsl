// Makes a surface of wide points without drawing any of them again. Each tap finds a point that
// shows near the pixel. Their colours are blended by their distance from it, and a plane through
// them gives the depth, so that a slope is lit as a slope and not as a flight of steps.
// Needs camera, g-buffer, paint and fill.

uniform vec2 u_taps[16]; // Within the unit disc.
uniform float u_hardness;

const float LEAST_WIDE_SIZE = 2.0;
// These are in sizes of the point.
const float TAP_RADIUS = 1.1;
const float COLOUR_RADIUS = 0.95;
const float PLANE_RADIUS = 2.0;
// Another point is on the same surface within this depth, and this much more for each size aside.
const float SURFACE_DEPTH = 1.0;
const float SURFACE_SLOPE = 4.0;

struct Surface {
  vec3 albedo;
  float depth;
  vec3 normal;
  bool lacksNormal;
};

float falloff(float squared, float radius) {
  float inside = max(0.0, 1.0 - squared / (radius * radius));
  return inside * inside * inside;
}

float colourFalloff(float squared) {
#ifdef HARDNESS
  return pow(max(1e-20, 1.0 - squared / (COLOUR_RADIUS * COLOUR_RADIUS)), u_hardness);
#else
  return falloff(squared, COLOUR_RADIUS);
#endif
}

// `surface` is that of `point` alone, which is the nearest at `source`. The corner of a square that
// juts out of a silhouette should show what lies beside it: `source` is then moved there instead.
void reconstruct(ivec2 pixel, inout ivec2 source, Point point, inout Surface surface) {
  float size = sizeIn(point.surface);
  float perSize = 1.0 / size;
  float perDepth = perSize / unitsPerPixel(surface.depth);

  vec2 own = (vec2(source - pixel) + armOf(point)) * perSize;
  float closest = dot(own, own);
  float weights = colourFalloff(closest) + 1e-3;
  vec3 albedo = weights * surface.albedo;
  vec3 normal = weights * surface.normal;
  // The sums of least squares: of 1, x and y; of their squares and product; and of each times depth.
  float ownWeight = falloff(closest, PLANE_RADIUS) + 1e-3;
  vec3 linear = ownWeight * vec3(1.0, own);
  vec3 squares = ownWeight * vec3(own * own, own.x * own.y);
  vec3 depths = vec3(0.0);
  ivec2 beyond = source;
  int tapsBeyond = 0;

  for (int i = 0; i < u_taps.length(); i++) {
    ivec2 tap = withinPicture(pixel + ivec2(round(TAP_RADIUS * size * u_taps[i])));
    float depth;
    Point other = pointAt(tap, depth);
    vec2 place = (vec2(tap - pixel) + armOf(other)) * perSize;
    float behind = (depth - surface.depth) * perDepth;
    float limit = SURFACE_DEPTH + SURFACE_SLOPE * distance(place, own);
    if (behind > limit && tapsBeyond++ == 0) beyond = tap;
    if (abs(behind) > limit) continue;

    float squared = dot(place, place);
    closest = min(closest, squared);
    float weight = colourFalloff(squared);
    weights += weight;
    albedo += weight * highlighted(albedoOf(mappingOf(other), other), other);
#ifdef NORMALS
    normal += weight * normalOf(other);
#endif
    vec3 terms = falloff(squared, PLANE_RADIUS) * vec3(1.0, place);
    linear += terms;
    squares += vec3(terms.yz * place, terms.y * place.y);
    depths += terms * behind;
  }
  bool juts = closest > 0.25 * (1.0 + perSize * perSize) && tapsBeyond >= u_taps.length() / 3;
  for (juts = juts && source == pixel; juts; juts = false) {
#ifdef FILL
    // A hole that is filled is no silhouette.
    if (filledFrom(beyond) != beyond) break;
#endif
    source = beyond;
    return;
  }

  // The small addition keeps the plane level along a direction in which the points do not spread.
  vec2 centre = linear.yz / linear.x;
  float meanDepth = depths.x / linear.x;
  vec3 spread = squares / linear.x - vec3(centre * centre, centre.x * centre.y) + vec3(0.01, 0.01, 0.0);
  vec2 rise = depths.yz / linear.x - centre * meanDepth;
  vec2 slope = (spread.yx * rise - spread.z * rise.yx) / (spread.x * spread.y - spread.z * spread.z);
  surface.depth += (meanDepth - dot(slope, centre)) / perDepth;
  surface.albedo = albedo / weights;
  surface.normal = normal / weights;
}

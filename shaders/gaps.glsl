// What counts as a gap in a surface. Needs camera and g-buffer.

uniform float u_leastReach;

const int TILE = 8;
const float MAX_REACH = 16.0;

// A point is in front of a pixel, and not just on the same slope, when this much nearer than aside.
const float STEEP = 5.0;

// How far a point may fill, in pixels: a wider opening than its spacing explains is real.
float reachOf(float spacing, float depth) {
  return clamp(3.0 * spacing / unitsPerPixel(depth), u_leastReach, MAX_REACH);
}

// A closed, unlit surface, one texel a pixel. Needs g-buffer.
//   x: the depth, as float bits
//   y: red, green, blue, a flag, and the size drawn
//   z: the stored normal, ten bits an axis; or zero
//   w: from the pixel to the middle of its point, as half floats

uniform usampler2D u_resolved;

// Its colour is to come from the normal that lighting estimates.
const uint PAINT_NORMAL = 1u << 24;

uvec4 resolvedAt(ivec2 pixel) {
  return texelFetch(u_resolved, withinPicture(pixel), 0);
}

uint packColour(vec3 colour) {
  uvec3 bytes = uvec3(255.0 * colour + 0.5);
  return bytes.r | (bytes.g << 8) | (bytes.b << 16);
}

uint packNormal(vec3 normal) {
  uvec3 parts = uvec3(ivec3(round(511.0 * normal))) & 1023u;
  return parts.x | (parts.y << 10) | (parts.z << 20);
}

vec3 unpackNormal(uint bits) {
  return vec3(ivec3(uvec3(bits) << uvec3(22, 12, 2)) >> 22) / 511.0;
}

// A closed, unlit surface, one texel a pixel. Needs g-buffer.
//   x: the depth, as float bits
//   y: red, green, blue, a flag, and the size drawn
//   z: the stored normal, ten bits an axis; or zero
//   w: from the pixel to the middle of its point, in sixteen bits an axis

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
  return vec3(ivec3(bits << 22, bits << 12, bits << 2) >> 22) * (1.0 / 511.0);
}

const float ARM_STEPS_PER_PIXEL = 64.0;

uint packArm(vec2 arm) {
  uvec2 parts = uvec2(ivec2(round(ARM_STEPS_PER_PIXEL * arm))) & 0xffffu;
  return parts.x | (parts.y << 16);
}

vec2 unpackArm(uint bits) {
  return vec2(ivec2(bits << 16, bits) >> 16) * (1.0 / ARM_STEPS_PER_PIXEL);
}

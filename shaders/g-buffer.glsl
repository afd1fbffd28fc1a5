// The G-buffer is two integer targets, which every WebGL2 can render to, and a depth texture.
//   position: x, y, z from the eye, and the scalar, all as float bits
//   surface:  x: red, green, blue, class
//             y: octahedral normal (two bytes), spacing level, two flags, and the size drawn
//             z: the dataset's slot in the low 12 bits, and above them the number of the draw
//             w: the point's place in its block
// An empty pixel has every bit of its position set, and no bit of its surface.
// The depth texture is never nearer than the point, which is what occlusion culling relies on.

uniform usampler2D u_position;
uniform usampler2D u_surface;

const uint SLOT_BITS = 12u;
const uint HIGHLIGHTED = 1u << 24;
const uint HAS_NORMAL = 2u << 24;
const uint SIZE_SHIFT = 26u;
const float SIZES_PER_OCTAVE = 8.0;

// The depth of an empty pixel.
const float FAR = 1e30;

bool isEmpty(uvec4 surface) {
  return surface.z == 0u;
}

vec3 positionOf(uvec4 position) {
  return uintBitsToFloat(position.xyz);
}

float depthOf(uvec4 position) {
  return position.x == ~0u ? FAR : dot(positionOf(position), u_forward);
}

int slotOf(uvec4 surface) {
  return int(surface.z & ((1u << SLOT_BITS) - 1u));
}

vec3 unpackColour(uint bits) {
  return vec3(ivec3(bits, bits >> 8, bits >> 16) & 255) * (1.0 / 255.0);
}

// Mirrors `lengthOfLevel`.
float spacingOf(uvec4 surface) {
  return exp2((float((surface.y >> 16) & 255u) - 125.0) / 3.0);
}

uint withSize(uint word, float pixels) {
  uint code = uint(min(63.0, SIZES_PER_OCTAVE * log2(pixels) + 0.5));
  return (word & ((1u << SIZE_SHIFT) - 1u)) | (code << SIZE_SHIFT);
}

float sizeIn(uint word) {
  return exp2(float(word >> SIZE_SHIFT) / SIZES_PER_OCTAVE);
}

ivec2 withinPicture(ivec2 pixel) {
  return clamp(pixel, ivec2(0), u_lastPixel);
}

float drawnDepthAt(ivec2 pixel) {
  return depthOf(texelFetch(u_position, withinPicture(pixel), 0));
}

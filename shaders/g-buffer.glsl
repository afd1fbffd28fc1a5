// The G-buffer is two integer targets, which every WebGL2 can render to, and a depth texture.
//   position: x, y, z from the eye, and the scalar, all as float bits
//   surface:  x: red, green, blue, class
//             y: octahedral normal (two bytes), spacing level, flags
//             z: the dataset's slot in the low 12 bits, and above them the number of the draw
//             w: the point's place in its block
// Draws are numbered from 1, so an empty pixel has z = 0.

const uint SLOT_BITS = 12u;
const uint HIGHLIGHTED = 1u << 24;
const uint HAS_NORMAL = 2u << 24;

bool isEmpty(uvec4 surface) {
  return surface.z == 0u;
}

int slotOf(uvec4 surface) {
  return int(surface.z & ((1u << SLOT_BITS) - 1u));
}

vec3 colourOf(uvec4 surface) {
  return vec3((uvec3(surface.x) >> uvec3(0, 8, 16)) & 255u) / 255.0;
}

int classOf(uvec4 surface) {
  return int(surface.x >> 24);
}

// Mirrors `lengthOfLevel`.
float spacingOf(uvec4 surface) {
  return exp2((float((surface.y >> 16) & 255u) - 125.0) / 3.0);
}

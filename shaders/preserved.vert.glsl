// Points kept from an earlier picture.

layout(location = 0) in uvec4 a_position;
layout(location = 1) in uvec4 a_surface;

uniform vec3 u_oldEye; // From the present one.

void main() {
  if (isEmpty(a_surface)) discardPoint();
  else splat(uintBitsToFloat(a_position.xyz) + u_oldEye, a_position.w, a_surface);
}

// Points kept from an earlier picture.

layout(location = 0) in uvec4 a_position;
layout(location = 1) in uvec4 a_surface;

uniform vec3 u_oldEye; // From the present one.
uniform vec4 u_oldGap; // The gaps between the pixels drawn: linear in the old position.

void main() {
  vec3 fromOldEye = positionOf(a_position);
  if (isEmpty(a_surface)) discardPoint();
  else splat(fromOldEye + u_oldEye, a_position.w, a_surface, dot(vec4(fromOldEye, 1.0), u_oldGap));
}

layout(location = 0) in vec3 a_position;
layout(location = 1) in vec4 a_normal;
layout(location = 2) in vec4 a_colour;
layout(location = 3) in vec2 a_uv;

out vec3 meshNormal;
out vec3 meshColour;
out vec2 meshUv;

void main() {
  meshNormal = a_normal.xyz;
  meshColour = a_colour.rgb;
  meshUv = a_uv;
  placeVertex(a_position);
}

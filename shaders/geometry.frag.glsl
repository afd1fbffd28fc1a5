flat in uvec4 v_position;
flat in uvec4 v_surface;

layout(location = 0) out uvec4 o_position;
layout(location = 1) out uvec4 o_surface;

void main() {
  o_position = v_position;
  o_surface = v_surface;
}

// Adds one point to the sums of the smooth picture. The depth test keeps only the front surface.

uniform float u_hardness;

flat in vec4 v_paint;
flat in vec3 v_normal;

layout(location = 0) out vec4 o_values; // The value, and the weight.
layout(location = 1) out vec4 o_shapes; // The normal, and the depth behind the front point in pixels.

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float front = drawnDepthAt(pixel);
  float inside = max(0.0, 1.0 - squaredRadius());
  if (front == FAR || v_paint.w == 0.0) {
    o_values = o_shapes = vec4(0.0);
    return;
  }
  // Points smaller than a pixel count alike; wider ones fade out towards their rims.
  float weight = mix(step(1e-6, inside), pow(inside + 1e-20, u_hardness), smoothstep(1.0, 2.0, v_disc.x));
#ifdef SEE_THROUGH
  // The weights of one point then add up to 1 over its disc.
  weight /= max(1.0, 0.7854 * v_disc.x * v_disc.x / (u_hardness + 1.0));
#endif
  o_values = weight * v_paint;
  o_shapes = weight * vec4(v_normal, (v_disc.y - front) / unitsPerPixel(front));
}

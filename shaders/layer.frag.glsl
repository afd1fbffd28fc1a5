// Comes before the fragment shader of a layer that is not a scan. Needs camera, g-buffer and clip.

uniform mat3 u_sceneFromLayer;
uniform uint u_drawSource;

in vec3 v_fromEye;

#ifdef SEE_THROUGH
layout(location = 0) out vec4 o_blended;
#else
layout(location = 0) out uvec4 o_sample;
layout(location = 1) out uvec4 o_source;
#endif

// The inverse of `storedNormalOf`.
uint octahedralBits(vec3 normal) {
  vec2 code = normal.xy / dot(abs(normal), vec3(1.0));
  if (normal.z < 0.0) code = (1.0 - abs(code.yx)) * (step(0.0, code) * 2.0 - 1.0);
  uvec2 bytes = uvec2(127.0 * (code + 1.0) + 0.5);
  return bytes.x | (bytes.y << 8);
}

// The colour is unlit. The normal is in the layer's axes; for zero, lighting estimates one.
// The opacity counts only in a see-through pass, whose `u_sample` holds all that is opaque.
void writeSurface(vec3 colour, vec3 normal, float opacity) {
  uint surface = normal == vec3(0.0) ? 0u : HAS_NORMAL | octahedralBits(u_sceneFromLayer * normal);
  float depth = dot(v_fromEye, u_forward);
  if (depth < u_near || !passesClips(v_fromEye, surface)) discard;
#ifdef SEE_THROUGH
  if (depth > drawnDepthAt(ivec2(gl_FragCoord.xy))) discard;
  o_blended = vec4(clamp(colour, 0.0, 1.0), 1.0) * opacity;
#else
  gl_FragDepth = depthCode(depth);
  o_sample = uvec4(floatBitsToUint(depth), PAINTED, packColour(clamp(colour, 0.0, 1.0)), surface);
  o_source = uvec4(withArm(u_drawSource, vec2(0.0), surface));
#endif
}

void writeSurface(vec3 colour, vec3 normal) {
  writeSurface(colour, normal, 1.0);
}

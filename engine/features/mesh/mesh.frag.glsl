// Needs `sampleImage`.

uniform vec4 materialColour;
uniform float cutoff;
uniform float shading; // How much a face's direction darkens it.

in vec3 meshNormal;
in vec3 meshColour;
in vec2 meshUv;

// Fixed in the scene, and oblique, so that the three sides of a box differ from any viewpoint.
const vec3 LIGHT = vec3(0.25, 0.55, 0.8);

void main() {
  vec4 texel = sampleImage(meshUv);
  vec3 face = cross(normalize(dFdx(v_fromEye)), normalize(dFdy(v_fromEye)));
  if (texel.a < cutoff) discard;
  // A line has no face, and then this is not a number.
  if (!(dot(face, face) > 1e-12)) face = -u_forward;
  vec3 normal = dot(meshNormal, meshNormal) > 0.01 ? u_sceneFromLayer * meshNormal : face;
  // Both sides of a face are drawn, so its normal is turned to the side that is seen.
  normal = normalize(dot(normal, face) < 0.0 ? -normal : normal);
  float light = 1.0 - shading * (1.0 - abs(dot(normal, LIGHT)));
  vec3 colour = light * materialColour.rgb * meshColour * texel.rgb;
  writeSurface(colour, normal * u_sceneFromLayer, materialColour.a);
}

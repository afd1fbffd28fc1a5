// One distant light and a sky, on a rough dielectric: Lambert plus GGX, in linear light.

uniform float u_sun;
uniform vec3 u_towardsSun;

const float ROUGHNESS = 0.36; // GGX's alpha.
const float REFLECTANCE = 0.04;
const float SUNLIGHT = 0.9;
const float SKYLIGHT = 0.3;
const float GROUNDLIGHT = 0.1;

// Times pi, as is the diffuse term.
float gloss(vec3 normal, vec3 towardsEye, float lit) {
  vec3 halfway = normalize(u_towardsSun + towardsEye + 1e-6);
  float aligned = max(dot(normal, halfway), 0.0);
  float seen = max(dot(normal, towardsEye), 0.0);
  float squared = ROUGHNESS * ROUGHNESS;
  float spread = aligned * aligned * (squared - 1.0) + 1.0;
  float visibility = 0.5 / max(mix(2.0 * lit * seen, lit + seen, ROUGHNESS), 1e-3);
  float fresnel = mix(REFLECTANCE, 1.0, pow(clamp(1.0 - dot(towardsEye, halfway), 0.0, 1.0), 5.0));
  return fresnel * visibility * squared / (spread * spread);
}

vec3 sunlit(vec3 albedo, vec3 normal, vec3 towardsEye) {
  vec3 linear = pow(albedo, vec3(2.2));
  float lit = max(dot(normal, u_towardsSun), 0.0);
  float ambient = mix(GROUNDLIGHT, SKYLIGHT, 0.5 + 0.5 * normal.z);
  vec3 radiance = linear * ambient + (linear + gloss(normal, towardsEye, lit)) * SUNLIGHT * lit;
  return pow(mix(linear, radiance, u_sun), vec3(1.0 / 2.2));
}

// Each instance is a strip of triangles between two rows of the grid.
uniform highp usampler2D steps;
uniform int stride;
uniform vec3 unit;
out vec3 surfaceNormal;
out float level;
out float missing;

// A cell that has no height, or lies outside the grid, gives `otherwise`.
float stepsAt(ivec2 cell, float otherwise) {
  uint own = texelFetch(steps, clamp(cell, ivec2(0), textureSize(steps, 0) - 1), 0).r;
  return own == 0u ? otherwise : float(own);
}

void main() {
  ivec2 cell = stride * ivec2(gl_VertexID / 2, gl_InstanceID + 1 - gl_VertexID % 2);
  float own = stepsAt(cell, 0.0);
  vec2 rise = vec2(
    stepsAt(cell + ivec2(1, 0), own) - stepsAt(cell - ivec2(1, 0), own),
    stepsAt(cell + ivec2(0, 1), own) - stepsAt(cell - ivec2(0, 1), own)
  );
  surfaceNormal = normalize(vec3(-rise * unit.z, 2.0 * unit.x));
  level = own / 65535.0;
  missing = float(own == 0.0);
  placeVertex(vec3(cell, own) * unit);
}

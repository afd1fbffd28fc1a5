// Whether the clips keep a point. One that they highlight gets that flag in `surface`.
bool passesClips(vec3 fromEye, inout uvec4 surface) {
  return true;
}

// Samples an image through its page table. `model/pyramid.ts` describes the tiles.

#define IMAGE_SAMPLING

const int TILE_TEXELS = 128;
const int BORDER_TEXELS = 4;
const int TAIL_TEXELS = 64;
const int PAGE_TABLE_WIDTH = 512;
const int WRAP_REPEAT = 0;
const int WRAP_MIRROR = 2;
// More would reach beyond a tile's border.
const float MOST_TAPS = 4.0;

uniform usampler2D u_pageTable; // For each tile, its slot plus one, or zero.
uniform sampler2D u_physical;
uniform ivec2 u_imageSize; // Zero for no image.
uniform ivec2 u_imageWrap;
uniform vec4 u_imageMean;
uniform int u_tailLevel;
uniform int u_firstPages[10]; // Of each level, up to that of the tail.
uniform float u_pixelScale; // The width of this target over that of the picture.

// The page of the finest tile that this fragment wants, plus one.
int g_wantedPage = 0;

// Also gives where the level's texel (0, 0) would lie in that tile's slot.
int pageAt(vec2 texel, int level, out vec2 origin) {
  if (level >= u_tailLevel) {
    int before = level - u_tailLevel - 1;
    ivec2 corner = before < 0 ? ivec2(0) : ivec2(
      TAIL_TEXELS + 2 * BORDER_TEXELS,
      TAIL_TEXELS - (TAIL_TEXELS >> before) + 2 * BORDER_TEXELS * before);
    origin = vec2(corner + BORDER_TEXELS);
    return u_firstPages[u_tailLevel];
  }
  ivec2 last = ((u_imageSize - 1) >> level) / TILE_TEXELS;
  ivec2 tile = min((ivec2(texel) >> level) / TILE_TEXELS, last);
  origin = vec2(BORDER_TEXELS - tile * TILE_TEXELS);
  return u_firstPages[level] + tile.y * (last.x + 1) + tile.x;
}

// Averages taps along `footprint`, in the finest tile from `level` up that is there. Lengths are in
// texels of level 0.
vec4 sampleLevel(vec2 texel, int level, vec2 footprint, float taps) {
  vec2 origin;
  int slot;
  for (;; level++) {
    int page = pageAt(texel, level, origin);
    ivec2 entry = ivec2(page % PAGE_TABLE_WIDTH, page / PAGE_TABLE_WIDTH);
    slot = int(texelFetch(u_pageTable, entry, 0).x) - 1;
    if (slot >= 0 || level >= u_tailLevel) break;
  }
  if (slot < 0) return u_imageMean;

  const int SLOT_TEXELS = TILE_TEXELS + 2 * BORDER_TEXELS;
  ivec2 physicalSize = textureSize(u_physical, 0);
  int columns = physicalSize.x / SLOT_TEXELS;
  origin += vec2(ivec2(slot % columns, slot / columns) * SLOT_TEXELS);
  float scale = 1.0 / float(1 << level);
  vec2 lastCentre = max(vec2(u_imageSize) * scale - 0.5, 0.5);
  vec4 sum = vec4(0.0);
  for (float tap = 0.5; tap < taps; tap++) {
    vec2 at = texel * scale + clamp(footprint * scale * (tap / taps - 0.5), -3.0, 3.0);
    // Borders hold the opposite edge, which only a repeating image may read.
    at = mix(clamp(at, vec2(0.5), lastCentre), at, equal(u_imageWrap, ivec2(WRAP_REPEAT)));
    sum += textureLod(u_physical, (origin + at) / vec2(physicalSize), 0.0);
  }
  return sum / taps;
}

// Filters as a mipmapped, anisotropic texture does. (0, 0) is the image's top left corner.
vec4 sampleImage(vec2 uv) {
  vec2 size = vec2(u_imageSize);
  vec2 across = dFdx(uv) * size * u_pixelScale;
  vec2 along = dFdy(uv) * size * u_pixelScale;
  if (u_imageSize.x == 0) return vec4(1.0);

  vec2 mirrored = 1.0 - abs(mod(uv, 2.0) - 1.0);
  vec2 wrapped = mix(clamp(uv, 0.0, 1.0), fract(uv), equal(u_imageWrap, ivec2(WRAP_REPEAT)));
  vec2 texel = size * mix(wrapped, mirrored, equal(u_imageWrap, ivec2(WRAP_MIRROR)));

  vec2 footprint = dot(across, across) > dot(along, along) ? across : along;
  float major = max(length(footprint), 1.0);
  float minor = abs(across.x * along.y - across.y * along.x) / major;
  float width = max(max(minor, major / MOST_TAPS), 1.0);
  float taps = clamp(ceil(major / width - 0.1), 1.0, MOST_TAPS);
  float lod = clamp(log2(width), 0.0, ceil(log2(max(size.x, size.y)) - 1e-5));
  int level = int(lod);

  vec2 origin;
  g_wantedPage = pageAt(texel, level, origin) + 1;
  vec4 colour = sampleLevel(texel, level, footprint, taps);
  if (fract(lod) < 1.0 / 256.0) return colour;
  return mix(colour, sampleLevel(texel, level + 1, footprint, taps), fract(lod));
}

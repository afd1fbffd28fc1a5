/**
 * A vertex on the GPU is two texels of four words. The first is its position as float32, and its
 * colour. The second is what float32 lost of the position, and its `Role`.
 */
export const VERTEX_WORDS = 8;
export const TEXTURE_WIDTH = 2048;

/** `lines.vert.glsl` has the same. */
export const Role = { NOTHING: 0, SEGMENT_START: 1, POINT: 2 } as const;

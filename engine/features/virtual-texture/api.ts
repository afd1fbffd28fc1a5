/** Images of any size on a layer's surfaces, within a fixed share of the memory budget. */
import sampling from './sampling.glsl?raw';

export { ImageSet } from './image-set.ts';
export type { ImageSetOptions, Wrap } from './image-set.ts';
export type { ImageFile } from './virtual-image.ts';

/** Goes before a layer's fragment shader, which then calls `vec4 sampleImage(vec2 uv)` once. */
export const IMAGE_SAMPLING: string = sampling;

import type { Sight } from '../view/sight.ts';
import type { Gpu, Uniforms } from './gpu.ts';

/** The uniforms of `shaders/clip.glsl`. */
export function clipUniforms(gpu: Gpu, sight: Sight): Uniforms {
  void [gpu, sight];
  return {};
}

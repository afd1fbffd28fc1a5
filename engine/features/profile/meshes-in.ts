import { FileLayer } from '../../opening/file-layer.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { Scene } from '../../scene/scene.ts';

/** The visible meshes, each with the layer that the user knows it as. */
export const meshesIn = (scene: Scene): (readonly [FileLayer, SceneLayer])[] =>
  scene.layers.flatMap((layer) => {
    const drawn = layer.drawnAs ?? layer;
    const isMesh = drawn instanceof FileLayer && drawn.drawable && drawn.content?.cut;
    return isMesh && layer.visible ? [[drawn, layer] as const] : [];
  });

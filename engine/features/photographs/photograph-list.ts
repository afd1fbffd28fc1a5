import type { Vec3 } from '../../base/box.ts';
import { isCalibrated } from '../../formats/photographs.ts';
import { photographsOfTree } from '../../reading/photograph-refs.ts';
import type { PhotographRef } from '../../reading/photograph-refs.ts';
import type { Layer } from '../../scene/layer.ts';
import { poseInScene } from '../../scene/pose-in-scene.ts';
import { SceneDataset } from '../../scene/scene-dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';

/** A photograph as it is now. The list makes a new one after each change to its layer. */
export interface Photograph {
  /** The scan or the set of panoramas that it came with. */
  readonly layer: Layer;
  /** Its place among the layer's photographs. */
  readonly index: number;
  readonly name: string;
  /** `'none'` if its file does not say where its pixels look. It can then only be looked at. */
  readonly projection: 'pinhole' | 'spherical' | 'cylindrical' | 'none';
  /** Where it was taken, in true scene coordinates. Absent without a projection. */
  readonly position?: Vec3;
  /** The `index` of the station that it belongs to. */
  readonly station?: number;
}

/** The photographs of the layers that are not scans. */
export const photographsOfLayers = new WeakMap<object, readonly PhotographRef[]>();

/** In the layer's own coordinates. */
export const photographsIn = (layer: SceneLayer): readonly PhotographRef[] =>
  layer instanceof SceneDataset
    ? layer.facts.trees.flatMap(({ ref }) => photographsOfTree(ref))
    : (photographsOfLayers.get(layer) ?? []);

export const listPhotographs = (layer: SceneLayer): Photograph[] =>
  photographsIn(layer).map(({ name, station, camera, pose }, index) => {
    if (!isCalibrated(camera)) return { layer, index, name, station, projection: 'none' };
    const position = poseInScene(layer.facts, pose).translation;
    return { layer, index, name, station, projection: camera.projection, position };
  });

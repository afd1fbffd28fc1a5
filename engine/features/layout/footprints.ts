import { isEmpty } from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { isIdentity } from '../../base/matrices.ts';
import { subtract } from '../../base/vectors.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { Site } from './places.ts';

const unshifted = ({ min, max }: Box, by: Vec3): Box => ({
  min: subtract(min, by),
  max: subtract(max, by),
});

/** Where the layers truly lie. Those that show nothing yet are left out. */
export const footprintsOf = (layers: readonly SceneLayer[]): (Site & { layer: SceneLayer })[] =>
  layers
    .map((layer) => ({
      layer,
      box: layer.focusUnder(layer.facts.transform),
      bounds: unshifted(layer.derived.bounds, layer.facts.layoutOffset),
      group: layer.origin.group,
      georeferenced: layer.derived.georeferenced,
      kind: layer.attributes.join(),
      deliberate: layer.type !== 'points' || !isIdentity(layer.facts.transform),
    }))
    .filter(({ box }) => !isEmpty(box));

import { transformPositions } from '../base/matrices.ts';
import type { Projector } from '../crs/reprojection.ts';
import { mappedPose } from '../formats/poses.ts';
import type { Pose } from '../formats/schema.ts';
import type { LayerFacts } from './scene-layer.ts';

/** Takes a pose from a layer's own coordinates to the scene's true ones. */
export const poseInScene = (
  { projector, transform }: LayerFacts & { readonly projector?: Projector },
  pose: Pose,
): Pose =>
  mappedPose(pose, (positions) => {
    projector?.forward(positions);
    transformPositions(transform, positions);
  });

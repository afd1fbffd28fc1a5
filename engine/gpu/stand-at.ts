import type { Vec3 } from '../base/box.ts';
import { centreOf, diagonalOf } from '../base/box.ts';
import { addScaled, normalise, subtract } from '../base/vectors.ts';
import { fly } from '../frame/flight.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import { steeredCamera } from './steered-camera.ts';
import type { Steering } from './steered-camera.ts';

/** The distance to the target sets the near plane and the pace of the keys, so it is kept short. */
const TARGET_SHARE = 1 / 20;
const LARGEST_SITE = 100;

/**
 * Flies to a place at which a layer is shown, from where a drag looks around and the wheel zooms the
 * lens. Without a `direction`, it faces the layer at first, and keeps its heading from place to place.
 */
export function standAt(
  core: Steering & { readonly signal: AbortSignal },
  layer: SceneLayer,
  position: Vec3,
  view: { direction?: Vec3; fieldOfView?: number } = {},
): Promise<boolean> {
  const camera = steeredCamera(core, layer);
  const { focus } = layer.derived;
  const stands = core.controls?.standsStill(camera);
  const [x, y] = subtract(
    stands ? camera.target : centreOf(focus),
    stands ? camera.position : position,
  );
  const level: Vec3 = Math.hypot(x, y) > 0 ? [x, y, 0] : [0, 1, 0];
  const { direction = level, fieldOfView = 60 } = view;
  const away = TARGET_SHARE * Math.min(diagonalOf(focus), LARGEST_SITE) || 1;
  const target = addScaled(position, normalise(direction), away);
  if (core.controls) core.controls.standpoint = position;
  return fly(camera, { position, target, fieldOfView, projection: 'perspective' }, core.signal);
}

/** The camera's motions, as pure functions. Distances on screen are in device pixels. */
import type { Vec3 } from '../formats/box.ts';
import { basisOf } from './camera.ts';
import type { CameraState } from './camera.ts';
import { addScaled, distance, dot, rotateAbout, subtract } from './vectors.ts';
import { pixelsPerUnit } from './viewpoint.ts';
import type { Viewpoint } from './viewpoint.ts';

/** Just short of straight down, where the heading would be lost. */
const MAX_PITCH = Math.PI / 2 - 1e-4;
const NEAREST = 1e-4;
const FARTHEST = 1e9;

/** Turns about `pivot`: `yaw` anticlockwise seen from above, `pitch` upwards. */
export function orbited(camera: CameraState, pivot: Vec3, yaw: number, pitch: number): CameraState {
  const { right, forward } = basisOf(camera);
  const before = Math.asin(Math.max(-1, Math.min(1, forward[2])));
  const tilt = Math.max(-MAX_PITCH, Math.min(MAX_PITCH, before + pitch)) - before;
  const turn = (point: Vec3): Vec3 =>
    rotateAbout(rotateAbout(point, pivot, right, tilt), pivot, [0, 0, 1], yaw);
  return { ...camera, position: turn(camera.position), target: turn(camera.target) };
}

export const shifted = (camera: CameraState, by: Vec3): CameraState => ({
  ...camera,
  position: addScaled(camera.position, by, 1),
  target: addScaled(camera.target, by, 1),
});

/** Slides sideways so that `anchor` follows the pointer. */
export function panned(
  camera: CameraState,
  view: Viewpoint,
  anchor: Vec3,
  dx: number,
  dy: number,
): CameraState {
  const scale = pixelsPerUnit(view, dot(subtract(anchor, view.eye), view.forward));
  return shifted(camera, addScaled(addScaled([0, 0, 0], view.right, -dx / scale), view.up, dy / scale));
}

/** Moves towards `anchor`, which stays where it is on screen. A factor below 1 zooms in. */
export function zoomed(camera: CameraState, anchor: Vec3, factor: number): CameraState {
  const { forward } = basisOf(camera);
  const position = addScaled(anchor, subtract(camera.position, anchor), factor);
  // In perspective the target moves to the anchor's depth, so that the next orbit is about it.
  const away =
    camera.projection === 'perspective'
      ? dot(subtract(anchor, position), forward)
      : distance(camera.position, camera.target) * factor;
  if (!(away > NEAREST && away < FARTHEST)) return camera;
  return { ...camera, position, target: addScaled(position, forward, away) };
}

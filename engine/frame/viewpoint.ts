/** A camera and a picture size, frozen: all that culling and drawing need to know of them. */
import type { Box, Vec3 } from '../base/box.ts';
import { addScaled, distance, dot, subtract } from '../base/vectors.ts';
import { basisOf, halfTangent } from './camera.ts';
import type { CameraState } from './camera.ts';

/** Pixels are device pixels, from the top left of the picture. */
export interface Viewpoint {
  readonly eye: Vec3;
  readonly right: Vec3;
  readonly up: Vec3;
  readonly forward: Vec3;
  readonly orthographic: boolean;
  readonly width: number;
  readonly height: number;
  /** Where the line of sight meets the picture: its middle, unless it is a tile of a larger one. */
  readonly centre: readonly [number, number];
  /** Pixels a unit: at depth 1 in perspective, at any depth otherwise. */
  readonly focal: number;
  /** Device pixels a CSS pixel. */
  readonly pixelRatio: number;
  readonly targetDepth: number;
  /** Nothing nearer is drawn. The viewer's own orthographic view sees behind its eye too. */
  readonly near: number;
}

const NEAR_SHARE = 1 / 512;

export function viewpointOf(
  camera: CameraState,
  width: number,
  height: number,
  pixelRatio: number,
): Viewpoint {
  const orthographic = camera.projection === 'orthographic';
  const targetDepth = distance(camera.position, camera.target);
  return {
    ...basisOf(camera),
    eye: camera.position,
    orthographic,
    width,
    height,
    centre: [width / 2, height / 2],
    focal: height / 2 / halfTangent(camera) / (orthographic ? targetDepth : 1),
    pixelRatio,
    targetDepth,
    near: orthographic ? -Infinity : targetDepth * NEAR_SHARE,
  };
}

export const pixelsPerUnit = (view: Viewpoint, depth: number): number =>
  view.orthographic ? view.focal : view.focal / Math.max(depth, view.near);

/** x and y in pixels, and the depth. x and y mean nothing for a depth below `near`. */
export function project(view: Viewpoint, point: Vec3): Vec3 {
  const arm = subtract(point, view.eye);
  const depth = dot(arm, view.forward);
  const scale = pixelsPerUnit(view, depth);
  const [x, y] = view.centre;
  return [x + dot(arm, view.right) * scale, y - dot(arm, view.up) * scale, depth];
}

export function unproject(view: Viewpoint, x: number, y: number, depth: number): Vec3 {
  const scale = pixelsPerUnit(view, depth);
  const ahead = addScaled(view.eye, view.forward, depth);
  const across = addScaled(ahead, view.right, (x - view.centre[0]) / scale);
  return addScaled(across, view.up, (view.centre[1] - y) / scale);
}

/** The least and greatest of `dot(point - origin, direction)` over a box. */
export function extentAlong({ min, max }: Box, origin: Vec3, direction: Vec3): [number, number] {
  let least = 0;
  let greatest = 0;
  for (let axis = 0; axis < 3; axis++) {
    const a = (min[axis] - origin[axis]) * direction[axis];
    const b = (max[axis] - origin[axis]) * direction[axis];
    least += Math.min(a, b);
    greatest += Math.max(a, b);
  }
  return [least, greatest];
}

export const nearestDepth = (view: Viewpoint, box: Box): number =>
  extentAlong(box, view.eye, view.forward)[0];

/** The picture, widened by `margin` pixels, is where `dot(point - eye, normal) >= least` for each. */
export function frustumPlanes(view: Viewpoint, margin: number): { normal: Vec3; least: number }[] {
  const { right, up, forward, centre, focal } = view;
  const sides: [Vec3, number, number][] = [
    [right, 1, centre[0]],
    [right, -1, view.width - centre[0]],
    [up, -1, centre[1]],
    [up, 1, view.height - centre[1]],
  ];
  const planes = sides.map(([axis, sign, pixels]) => {
    const reach = (pixels + margin) / focal;
    const normal = addScaled([0, 0, 0], axis, sign);
    return view.orthographic
      ? { normal, least: -reach }
      : { normal: addScaled(normal, forward, reach), least: 0 };
  });
  return [...planes, { normal: forward, least: view.near }];
}

/** A test that fails only for boxes wholly outside the picture, widened by `margin` pixels. */
export function frustumTest(view: Viewpoint, margin: number): (box: Box) => boolean {
  const { eye } = view;
  const planes = frustumPlanes(view, margin);
  return (box) => planes.every(({ normal, least }) => extentAlong(box, eye, normal)[1] >= least);
}

/** The pixels that a box covers, as left, top, right and bottom; undefined if it is too near. */
export function screenRect(
  view: Viewpoint,
  box: Box,
): [number, number, number, number] | undefined {
  if (nearestDepth(view, box) <= view.near) return undefined;
  // This is `project` with no arrays, as every block of a picture is tested several times.
  const { eye, right, up, forward, centre } = view;
  const rect: [number, number, number, number] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let corner = 0; corner < 8; corner++) {
    const x = (corner & 1 ? box.max : box.min)[0] - eye[0];
    const y = (corner & 2 ? box.max : box.min)[1] - eye[1];
    const z = (corner & 4 ? box.max : box.min)[2] - eye[2];
    const scale = pixelsPerUnit(view, x * forward[0] + y * forward[1] + z * forward[2]);
    const column = centre[0] + (x * right[0] + y * right[1] + z * right[2]) * scale;
    const row = centre[1] - (x * up[0] + y * up[1] + z * up[2]) * scale;
    rect[0] = Math.min(rect[0], column);
    rect[1] = Math.min(rect[1], row);
    rect[2] = Math.max(rect[2], column);
    rect[3] = Math.max(rect[3], row);
  }
  return rect;
}

/** The depth buffer spans this many doublings of distance, so it needs no far plane. */
export const DEPTH_OCTAVES = 40;

/** What the depth buffer holds for a depth, from 0 to 1. Mirrors `shaders/camera.glsl`. */
export function depthCode(view: Viewpoint, depth: number): number {
  if (!view.orthographic) return Math.log2(depth / view.near) / DEPTH_OCTAVES;
  const behind = (depth - view.targetDepth) / view.targetDepth;
  return 0.5 + (Math.sign(behind) * Math.log2(1 + Math.abs(behind))) / DEPTH_OCTAVES;
}

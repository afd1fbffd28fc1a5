/** Where a direction falls in a photograph. `photograph.frag.glsl` does the same on the GPU. */
import { mat3 } from 'gl-matrix';
import { axesOf } from '../../../formats/poses.ts';
import type { PhotographCamera, Projection } from '../../../formats/photographs.ts';
import type { Pose } from '../../../formats/schema.ts';

/** A place in an image runs from 0 to 1, from its top left corner, whatever size it is decoded at. */
export interface Lens {
  readonly projection: Projection;
  readonly centre: readonly [number, number];
  /** The image's widths and heights in a radian, at the centre. */
  readonly focal: readonly [number, number];
  /** OpenCV's k1 to k6, p1 and p2. */
  readonly distortion: readonly number[];
  /** The squared tangent beyond which the distortion would fold other directions back into the image. */
  readonly widest: number;
  /** Whether its left and right edges meet. */
  readonly wraps: boolean;
}

const NO_DISTORTION = [0, 0, 0, 0, 0, 0, 0, 0];

const radialFactor = (k: readonly number[], squared: number): number =>
  (1 + squared * (k[0] + squared * (k[1] + squared * k[2]))) /
  (1 + squared * (k[3] + squared * (k[4] + squared * k[5])));

function widestOf(distortion: readonly number[]): number {
  const distorted = (tangent: number): number => tangent * radialFactor(distortion, tangent ** 2);
  let tangent = 0;
  while (tangent < 20 && distorted(tangent + 0.01) > distorted(tangent)) tangent += 0.01;
  return tangent ** 2;
}

/** For a camera that is calibrated. */
export function lensOf(camera: PhotographCamera): Lens {
  const { projection, width, height, pixelWidth = 0, pixelHeight = 0, distortion: cv } = camera;
  const { focalLength = 1, radius = 1, principalPointX, principalPointY } = camera;
  if (projection === 'pinhole' && cv?.FX && cv.FY) {
    const [columns, rows] = [cv.WIDTH || width, cv.HEIGHT || height];
    const distortion = [cv.K1, cv.K2, cv.K3, cv.K4, cv.K5, cv.K6, cv.P1, cv.P2].map((k) => k ?? 0);
    // OpenCV counts from the middle of the first pixel.
    const centre = [((cv.CX ?? 0) + 0.5) / columns, ((cv.CY ?? 0) + 0.5) / rows] as const;
    const focal = [cv.FX / columns, cv.FY / rows] as const;
    return { projection, centre, focal, distortion, widest: widestOf(distortion), wraps: false };
  }
  return {
    projection,
    centre: [(principalPointX ?? width / 2) / width, (principalPointY ?? height / 2) / height],
    focal: [focalLength / pixelWidth / width, (focalLength * radius) / pixelHeight / height],
    distortion: NO_DISTORTION,
    widest: 1e6,
    wraps: projection !== 'pinhole' && pixelWidth * (width + 1) > 2 * Math.PI,
  };
}

/**
 * Writes the place of a direction in the camera's coordinates to `out`, and third how much larger
 * than at the centre the image shows things there. False if the lens cannot see that way at all.
 */
export function project(lens: Lens, x: number, y: number, z: number, out: Float64Array): boolean {
  let right: number;
  let down: number;
  if (lens.projection === 'pinhole') {
    const k = lens.distortion;
    const a = -x / z;
    const b = y / z;
    const squared = a * a + b * b;
    if (!(z < 0 && squared < lens.widest)) return false;
    const factor = radialFactor(k, squared);
    right = a * factor + 2 * k[6] * a * b + k[7] * (squared + 2 * a * a);
    down = b * factor + 2 * k[7] * a * b + k[6] * (squared + 2 * b * b);
    out[2] = 1 + squared;
  } else {
    const rise = z / Math.sqrt(x * x + y * y);
    const isSpherical = lens.projection === 'spherical';
    right = -Math.atan2(y, x);
    down = isSpherical ? -Math.atan(rise) : -rise;
    out[2] = isSpherical ? Math.sqrt(1 + rise * rise) : 1 + rise * rise;
  }
  out[0] = lens.centre[0] + lens.focal[0] * right;
  out[1] = lens.centre[1] + lens.focal[1] * down;
  return !Number.isNaN(out[1]);
}

/** Turns directions into the camera's coordinates. Column by column. */
export const cameraFromScene = (pose: Pose): number[] =>
  (mat3.invert([], axesOf(pose).flat()) ?? new Array(9).fill(0)) as number[];

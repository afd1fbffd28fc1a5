/** Photographs that come with a scan, described as E57 describes them. Plain JSON: manifests store it. */
import type { Pose } from './schema.ts';

/** `none` is for an image that is only to be looked at, and cannot be laid over the points. */
export const PROJECTIONS = ['pinhole', 'spherical', 'cylindrical', 'none'] as const;
export type Projection = (typeof PROJECTIONS)[number];

/** Pixel sizes are in radians where a projection measures angles, and otherwise in metres. */
export const CAMERA_NUMBERS = {
  pinhole: ['focalLength', 'pixelWidth', 'pixelHeight', 'principalPointX', 'principalPointY'],
  spherical: ['pixelWidth', 'pixelHeight'],
  cylindrical: ['radius', 'pixelWidth', 'pixelHeight', 'principalPointY'],
  none: [],
} as const;

export type CameraNumber = (typeof CAMERA_NUMBERS)[Projection][number];

/** The numbers of Leica's extension of E57, which follows OpenCV's rational model. */
export const DISTORTION_NUMBERS = [
  ...['K1', 'K2', 'K3', 'K4', 'K5', 'K6', 'P1', 'P2'],
  ...['CX', 'CY', 'FX', 'FY', 'WIDTH', 'HEIGHT'],
] as const;

export const PHOTOGRAPH_NOTES = [
  'description',
  'sensorVendor',
  'sensorModel',
  'sensorSerialNumber',
] as const;

export interface PhotographCamera extends Readonly<Partial<Record<CameraNumber, number>>> {
  readonly projection: Projection;
  readonly width: number;
  readonly height: number;
  readonly distortion?: Readonly<Partial<Record<(typeof DISTORTION_NUMBERS)[number], number>>>;
}

/** A JPEG or a PNG. */
export interface ImageFile {
  /** In an E57 file, the logical offset of its section; beside a stored tree, its segment. */
  readonly at: number;
  readonly byteLength: number;
  /** Of a segment. */
  readonly checksum?: number;
}

export interface PhotographInfo {
  readonly name: string;
  /** The `scanIndex` of the station that it was taken from. */
  readonly station?: number;
  /**
   * From the camera's coordinates to the scan's. A pinhole looks along -z with y up, and a panorama
   * along x with z up. After a change of unit or system, the matrix also stretches.
   */
  readonly pose: Pose;
  readonly camera: PhotographCamera;
  readonly image: ImageFile;
  /** A PNG that is 0 where the image shows nothing. */
  readonly mask?: ImageFile;
  readonly notes?: Readonly<Partial<Record<(typeof PHOTOGRAPH_NOTES)[number], string>>>;
  /** In seconds of GPS time. */
  readonly takenAt?: number;
}

export const MAX_IMAGE_BYTES = 512 << 20;

/** Whether the camera's numbers say where each pixel looks. */
export function isCalibrated(camera: PhotographCamera): boolean {
  const { projection, width, height, distortion } = camera;
  if (projection === 'none' || !(width > 0 && height > 0)) return false;
  if (projection === 'pinhole' && distortion?.FX && distortion.FY) return true;
  return CAMERA_NUMBERS[projection].every(
    (name) => name.startsWith('principal') || (camera[name] ?? 0) > 0,
  );
}

import type { Vec3 } from '../base/box.ts';
import type { Crs } from '../crs/crs.ts';

export const COLUMN_TYPES = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  u64: BigUint64Array,
  i64: BigInt64Array,
  f32: Float32Array,
  f64: Float64Array,
} as const;

export type ValueType = keyof typeof COLUMN_TYPES;

export const bytesOfType = (type: ValueType): number => COLUMN_TYPES[type].BYTES_PER_ELEMENT;

/**
 * A value that every point has. Readers use these names where the meaning fits: `red`, `green`,
 * `blue`, `nx`, `ny`, `nz`, `intensity`, `classification`, `returnNumber`, `numberOfReturns`,
 * `pointSourceId`, `gpsTime` and `scanIndex`. Any other keeps its file's name.
 */
export interface Attribute {
  readonly name: string;
  readonly type: ValueType;
  /** The value meant is `stored * scale + offset`. */
  readonly scale?: number;
  readonly offset?: number;
  /** The stored value that means "not measured". A 64-bit integer is given as the nearest number. */
  readonly noData?: number;
}

/** A variable-length record of a LAS file. */
export interface LasRecord {
  readonly userId: string;
  readonly recordId: number;
  readonly description: string;
  readonly base64: string;
}

/** What writing the points back to LAS needs beyond their attributes. */
export interface LasOrigin {
  readonly pointFormat: number;
  readonly globalEncoding: number;
  readonly fileSourceId: number;
  /** The records that describe the coordinate system, the extra bytes and the wave packets. */
  readonly records: readonly LasRecord[];
  /** The records that stay true of any part of the points, such as the names of the classes. */
  readonly otherRecords?: readonly LasRecord[];
  /** The owner and number of each such record that was too large to keep. */
  readonly omittedRecords?: readonly string[];
  /** The project's GUID, as the base64 of its 16 bytes. */
  readonly projectId?: string;
}

/** From a station's own coordinates to those of its scan. */
export interface Pose {
  /** A matrix, row by row. */
  readonly rotation: readonly number[];
  readonly translation: Vec3;
}

/** What the points of one tree consist of. Plain JSON: it is stored in manifests. */
export interface Schema {
  /** A position is `stored * scale + offset`. Floating-point sources have scale 1 and offset 0. */
  readonly scale: Vec3;
  readonly offset: Vec3;
  /** The grid that positions lie on, in their own units; 0 when the source's floats are kept. */
  readonly step: number;
  /** Makes the axes comparable when x and y are degrees. Spacings are in these weighted units. */
  readonly axisWeights?: Vec3;
  readonly attributes: readonly Attribute[];
  readonly crs?: Crs;
  /** The unit that the format prescribes. It counts where there is no `crs`. */
  readonly metresPerUnit?: number;
  /** The names of the stations that `scanIndex` counts. */
  readonly stations?: readonly string[];
  /** One for each station, and null for one that has none. Empty once they no longer hold. */
  readonly poses?: readonly (Pose | null)[];
  /** How many photographs the source has beside its points. */
  readonly imageCount?: number;
  /** How many faces the source has between its points. */
  readonly faceCount?: number;
  readonly las?: LasOrigin;
}

export const floatSchema = (attributes: readonly Attribute[]): Schema => ({
  scale: [1, 1, 1],
  offset: [0, 0, 0],
  step: 0,
  attributes,
});

export const meaningOf = (attribute: Attribute, stored: number | bigint): number =>
  Number(stored) * (attribute.scale ?? 1) + (attribute.offset ?? 0);

/** `name`, with a number appended if `taken` already has it. */
export function uniqueName(name: string, taken: readonly { name: string }[]): string {
  let candidate = name;
  for (let n = 2; taken.some((other) => other.name === candidate); n++) candidate = `${name}_${n}`;
  return candidate;
}

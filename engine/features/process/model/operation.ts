/** What can be done to a cloud, and what each operation finds out about every point. */
import { NORMAL_NAMES } from '../../../formats/attribute-names.ts';
import type { Vec3 } from '../../../base/box.ts';
import { uniqueName } from '../../../formats/schema.ts';
import type { Attribute } from '../../../formats/schema.ts';

export interface M3c2Scales {
  /** The normal at a point is fitted to its own scan's points within this radius. */
  readonly normalRadius: number;
  /** The points of each scan are averaged in a cylinder of this radius around the normal. */
  readonly cylinderRadius: number;
  /** How far the cylinder reaches to each side of the point. */
  readonly halfLength: number;
}

/** What lies above or in front of the reference, and what lies below or behind it. */
export interface VolumeChange {
  readonly gained: number;
  readonly lost: number;
}

/** Finds the signed distance to another cloud, its level of detection and its significance. */
export interface M3c2Operation<Scales = M3c2Scales> {
  readonly kind: 'm3c2';
  readonly scales: Scales;
  readonly maxDistance?: number;
  readonly registrationError?: number;
  readonly towards?: Vec3;
}

/** Finds the signed distance to the faces of a model. */
export interface FacesOperation {
  readonly kind: 'faces';
  readonly tolerance: number;
  readonly maxDistance?: number;
  /** Also finds the number of the nearest element. */
  readonly hasElements: boolean;
}

/** Plain data. Lengths and places are in scene coordinates. */
export type Operation =
  /** Finds the distance to the nearest point of another cloud. */
  | { readonly kind: 'compare'; readonly maxDistance?: number }
  | M3c2Operation
  | FacesOperation
  /** Finds the mean distance to the nearest other points. */
  | { readonly kind: 'outliers'; readonly neighbours: number; readonly sigmas: number }
  /** Finds 0 for a point that is `ratio` times as far from its neighbours as they are apart, else 1. */
  | { readonly kind: 'localOutliers'; readonly neighbours: number; readonly ratio: number }
  /** Finds 1 for a point to keep, and 0 for the others. */
  | { readonly kind: 'thin'; readonly spacing: number }
  /** Finds how far to move it, in its scan's own coordinates. */
  | { readonly kind: 'smooth'; readonly neighbours: number }
  /** Finds its normal, in its scan's own orientation. */
  | { readonly kind: 'normals'; readonly neighbours: number; readonly towards?: Vec3 };

/** An operation whose missing scales are still to be taken from the data. */
export type RequestedOperation = Operation | M3c2Operation<Partial<M3c2Scales>>;

export const DISTANCE = 'distance';
/** The distance, or 0 where it is within the level of detection or the tolerance. */
export const SIGNIFICANT_DISTANCE = 'significantDistance';
export const M3C2_NAMES: readonly string[] = [
  DISTANCE,
  'levelOfDetection',
  'significant',
  SIGNIFICANT_DISTANCE,
];

/** The attributes that hold the findings; none if those move or drop points. */
function addedNames(operation: Operation): readonly string[] {
  if (operation.kind === 'faces')
    return [DISTANCE, SIGNIFICANT_DISTANCE, ...(operation.hasElements ? ['element'] : [])];
  return (
    { compare: [DISTANCE], m3c2: M3C2_NAMES, normals: NORMAL_NAMES }[operation.kind as string] ?? []
  );
}

/** How many numbers are found for each point. */
export const widthOf = (operation: Operation): number =>
  operation.kind === 'smooth' ? 3 : Math.max(1, addedNames(operation).length);

/** Whether the operation keeps a point for which it found `value`. */
export const keeps = ({ kind }: Operation, threshold: number, value: number): boolean =>
  kind === 'outliers' ? !(value > threshold) : value === 1;

export const dropsPoints = ({ kind }: Operation): boolean =>
  kind === 'outliers' || kind === 'localOutliers' || kind === 'thin';

/** An attribute of a result, and the name that it has in the source unless it is new. */
export interface ResultAttribute {
  readonly attribute: Attribute;
  readonly source?: string;
}

/** New normals replace old ones. An old `distance` may mean something else, and gets a number. */
export function resultAttributes(
  operation: Operation,
  attributes: readonly Attribute[],
): ResultAttribute[] {
  const added = addedNames(operation);
  const kept = attributes
    .filter(({ name }) => !(operation.kind === 'normals' && added.includes(name)))
    .map((own) => {
      const name = added.includes(own.name) ? uniqueName(own.name, attributes) : own.name;
      return { attribute: { ...own, name }, source: own.name };
    });
  return [...kept, ...added.map((name) => ({ attribute: { name, type: 'f32' as const } }))];
}

import type { PickedElement } from '../formats/mesh/spec/mesh.ts';

/** A mesh or a building model as a job measures to it. Plain data. */
export interface PlacedModel {
  /** For messages. */
  readonly name: string;
  /** In the coordinates of the scans that it is used with. */
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  /** Absent if it has no elements. */
  readonly elementOfTriangle?: Uint32Array;
  readonly elements: readonly ModelElement[];
}

/** A part of a building model, such as a wall. */
export type ModelElement = Omit<PickedElement, 'properties'>;

/** The terrain as a layer holds it, and as a saved scene keeps it. */
import * as v from 'valibot';
import { finite, positive, text, vec3 } from '../../../base/validation.ts';

/** Along each side. A finer terrain is for a GeoTIFF. */
export const MAX_LAYER_CELLS = 700;
/** Heights are whole steps above the origin's, from 1. A cell with 0 has none. */
export const MAX_STEPS = 65535;

const side = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(2048));

export const HEIGHT_GRID = v.object({
  version: v.literal(1),
  /** The centre of the south-western cell, at the height of step 0. */
  origin: vec3,
  cell: positive,
  step: finite,
  width: side,
  height: side,
  /** Base64 of a little-endian uint16 for each cell, row by row from the south. */
  steps: text,
});

export type HeightGrid = v.InferOutput<typeof HEIGHT_GRID>;

/** Takes a scan's own coordinates to those of the scene it is shown in. */
import type { Box } from '../box.ts';

/** Plain, immutable data. */
export interface Reprojection {
  /** Multiplies heights, so that they have the unit of x and y. */
  readonly heightScale: number;
}

export interface Projector {
  /** Converts x, y, z triples in place. */
  forward(positions: Float64Array): void;
  inverse(positions: Float64Array): void;
  /** A box that contains the image of every point of `box`. */
  box(box: Box): Box;
  /** What a spacing of 1 in the scan becomes in the scene. */
  readonly spacingScale: number;
}

export async function projectorOf({ heightScale }: Reprojection): Promise<Projector> {
  const scale = (positions: Float64Array, factor: number): void => {
    for (let at = 2; at < positions.length; at += 3) positions[at] *= factor;
  };
  return {
    forward: (positions) => scale(positions, heightScale),
    inverse: (positions) => scale(positions, 1 / heightScale),
    box: ({ min, max }) => ({
      min: [min[0], min[1], min[2] * heightScale],
      max: [max[0], max[1], max[2] * heightScale],
    }),
    spacingScale: 1,
  };
}

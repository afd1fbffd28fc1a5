import type { LeftOutOfComparison, Statistics } from '../process-trees.ts';
import { rootMeanSquareOf } from './moments.ts';
import type { CompareSettings } from './compare-settings.ts';
import type { ElementFigures } from './deviations.ts';
import type { M3c2Scales, VolumeChange } from './operation.ts';

/** The figures of the points that got a distance. */
export interface ComparisonFigures {
  readonly mean: number;
  /** The root of the mean square. */
  readonly rms: number;
  readonly max: number;
  /** M3C2 and models only: the least signed distance. */
  readonly min?: number;
  /** With M3C2, a model or `maxDistance`: how many points have no partner, and so no distance. */
  readonly unmatched?: number;
  /** M3C2 only: how many points changed by more than their level of detection. */
  readonly significant?: number;
  /** M3C2 only: the scales that were used. */
  readonly scales?: M3c2Scales;
  /** M3C2 only: the significant change as volumes above and below the reference, both positive. */
  readonly volume?: VolumeChange;
  /** The settings of these names, if they were given. */
  readonly maxDistance?: number;
  readonly registrationError?: number;
  /** For a model: the tolerance, and the share of the points with a distance that are within it. */
  readonly tolerance?: { readonly length: number; readonly share: number };
  /** For a model with elements: those that have points, the worst first. */
  readonly elements?: readonly ElementFigures[];
  /** The points that are not measurements, and played no part. Absent if there is none. */
  readonly leftOut?: LeftOutOfComparison;
}

export function figuresOf(statistics: Statistics, settings: CompareSettings): ComparisonFigures {
  const { moments, unmatched, significant, scales, volume, tolerance, elements, leftOut } =
    statistics;
  const { maxDistance, registrationError } = settings;
  return {
    mean: moments.mean,
    rms: rootMeanSquareOf(moments),
    max: moments.max,
    ...(scales && { min: moments.min, significant, scales, volume }),
    ...(tolerance && { min: moments.min, tolerance }),
    ...(elements && { elements }),
    ...(maxDistance && { maxDistance }),
    ...(registrationError && { registrationError }),
    ...(unmatched !== undefined && { unmatched }),
    ...(leftOut && { leftOut }),
  };
}

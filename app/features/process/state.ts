import type { Dataset, Vec3 } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import { Value } from '../../ui/value.ts';

export interface MarkedPoints {
  readonly dataset: Dataset;
  /** In true coordinates. */
  readonly positions: readonly Vec3[];
}

/** The points that the previewed step would remove. */
export const previewedPointsOf = perPage(() => new Value<MarkedPoints | undefined>(undefined));

import { EVERYWHERE } from '../../points/region.ts';
import { queryRegion } from '../../reading/region-query.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Comparison } from './comparisons.ts';

/** How many points have which distance. Points with none are not counted. */
export interface DistanceHistogram {
  readonly min: number;
  readonly max: number;
  /** In equal bins from `min` to `max`. */
  readonly counts: number[];
  /** The points beyond the two ends. */
  readonly below: number;
  readonly above: number;
}

/** How to count distances. */
export interface HistogramOptions {
  /** By default, up to three times the RMS, and centred on zero if the distances are signed. */
  readonly range?: readonly [min: number, max: number];
  /** From 1 to 10,000. Default: 48. */
  readonly bins?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

function defaultRange({ min, max, rms }: Comparison): [number, number] {
  const widest = Math.min(3 * rms, Math.max(-(min ?? 0), max)) || 1;
  return [min === undefined ? 0 : -widest, widest];
}

export async function countDistances(
  scene: Scene,
  dataset: SceneDataset,
  comparison: Comparison,
  { range: [min, max] = defaultRange(comparison), bins = 48, ...options }: HistogramOptions,
): Promise<DistanceHistogram> {
  if (!(min < max && Number.isFinite(max - min)))
    throw new RangeError('`range` must be two rising numbers.');
  if (!(Number.isInteger(bins) && bins >= 1 && bins <= 10_000)) {
    throw new RangeError('`bins` must be a whole number from 1 to 10,000.');
  }
  const signal = AbortSignal.any([dataset.signal, options.signal ?? dataset.signal]);
  const trees = await treesToQuery(scene, {
    datasets: [dataset],
    region: EVERYWHERE,
    editsAndFiltersOf: ({ derived }) => ({ ...derived.editsAndFilters, filters: [] }),
    signal,
  });
  const totals = new Array<number>(bins + 2).fill(0);
  await queryRegion(scene.pool, trees, EVERYWHERE, {
    run: (input, own) => scene.pool.run('process.binDistances', { ...input, min, max, bins }, own),
    collect: (counts) => counts.forEach((count, bin) => (totals[bin] += count)),
    signal,
    onProgress: options.onProgress,
  });
  return { min, max, counts: totals.slice(1, -1), below: totals[0], above: totals.at(-1)! };
}

import type { Dataset } from '../../scene/dataset.ts';
import type { Scene } from '../../scene/scene.ts';

/** The distances of all points of a comparison, in the scene's unit. */
export interface Comparison {
  /** The name of the dataset that they were measured to. */
  readonly reference: string;
  readonly mean: number;
  /** The root of the mean square. */
  readonly rms: number;
  readonly max: number;
}

function isSaved(value: unknown): value is Comparison & { dataset: number } {
  const { dataset, reference, mean, rms, max } = (value ?? {}) as Record<string, unknown>;
  return typeof reference === 'string' && [dataset, mean, rms, max].every(Number.isFinite);
}

/** The figures of each comparison in a scene, which are saved with it. */
export function keepComparisons(scene: Scene): WeakMap<Dataset, Comparison> {
  const comparisons = new WeakMap<Dataset, Comparison>();
  scene.sections.set('comparisons', {
    save(datasets) {
      const saved = datasets.flatMap((own, dataset) =>
        comparisons.has(own) ? [{ dataset, ...comparisons.get(own) }] : [],
      );
      return saved.length > 0 ? saved : undefined;
    },
    load(saved = [], datasets) {
      if (!Array.isArray(saved) || !saved.every(isSaved)) {
        throw new TypeError('the figures of its comparisons are damaged');
      }
      for (const dataset of datasets) if (dataset) comparisons.delete(dataset);
      for (const { dataset, reference, mean, rms, max } of saved) {
        if (datasets[dataset]) comparisons.set(datasets[dataset], { reference, mean, rms, max });
      }
    },
  });
  return comparisons;
}

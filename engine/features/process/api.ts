/** New datasets from old: cleaned, thinned, smoothed, with normals or distances. See `docs/processing.md`. */
import type { Vec3 } from '../../base/box.ts';
import { perViewer } from '../../core.ts';
import { scaleOf, visibleScale } from '../../frame/scene-unit.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { keepComparisons } from './comparisons.ts';
import type { Comparison } from './comparisons.ts';
import type { DistanceHistogram, HistogramOptions } from './count-distances.ts';
import { deriveDataset, previewDataset } from './derive-dataset.ts';
import type { ProcessOptions } from './derive-dataset.ts';
import { comparisonOperation } from './model/compare-settings.ts';
import type { CompareSettings } from './model/compare-settings.ts';
import { figuresOf } from './model/figures.ts';
import { DISTANCE, SIGNIFICANT_DISTANCE } from './model/operation.ts';
import type { Operation } from './model/operation.ts';
import {
  normalsOperation,
  outlierOperation,
  smoothOperation,
  thinOperation,
} from './model/point-settings.ts';
import type { RemovalPreview } from './preview-removal.ts';

export { describeLeftOut } from '../../formats/unmeasured.ts';
export { formatElementTable } from './model/deviations.ts';
export type { ElementFigures } from './model/deviations.ts';
export type { VolumeChange } from './model/operation.ts';
export type { ModelElement } from '../../reading/placed-model.ts';
export type { DistanceHistogram, HistogramOptions };
export type { LeftOut } from '../../formats/unmeasured.ts';
export type { CompareSettings, Comparison, ProcessOptions, RemovalPreview };

export interface NeighbourOptions extends ProcessOptions {
  /** How many of the nearest other points to look at, up to 100. */
  readonly neighbours?: number;
}

/** How outliers are told. `sigmas`, or `neighbours` without `ratio`, chooses the statistical test. */
export interface OutlierOptions extends NeighbourOptions {
  /**
   * The local test drops a point that is more than this many times (default: 2.5) as far from its
   * neighbours (default: 16) as they are from each other.
   */
  readonly ratio?: number;
  /**
   * The statistical test drops a point whose mean distance to its neighbours (default: 8) is more
   * than this many (default: 2) standard deviations above the whole scan's average.
   */
  readonly sigmas?: number;
}

/**
 * Each operation adds a dataset at once, and resolves with it when it is ready. It works on the
 * points that edits and filters leave, and changes nothing in the original.
 */
export interface Processing {
  /** Drops stray points. With no settings, it suits a scan whose density varies. */
  removeOutliers(dataset: Dataset, options?: OutlierOptions): Promise<Dataset>;
  /** Counts what `removeOutliers` would drop, and adds no dataset. */
  previewOutliers(dataset: Dataset, options?: OutlierOptions): Promise<RemovalPreview>;
  /** Counts what `thin` would drop, and adds no dataset. */
  previewThinning(
    dataset: Dataset,
    options: ProcessOptions & { readonly spacing: number },
  ): Promise<RemovalPreview>;
  /** No two points that stay are closer than `spacing`, and each that goes is closer to one of them. */
  thin(dataset: Dataset, options: ProcessOptions & { readonly spacing: number }): Promise<Dataset>;
  /** Moves each point onto the plane that fits it and its neighbours (default: 16). */
  smooth(dataset: Dataset, options?: NeighbourOptions): Promise<Dataset>;
  /**
   * Adds that plane's normal as `nx`, `ny` and `nz`. It faces `towards`; by default up, and on a
   * wall the middle of the scan.
   */
  estimateNormals(
    dataset: Dataset,
    options?: NeighbourOptions & { readonly towards?: Vec3 },
  ): Promise<Dataset>;
  /**
   * Adds `distance`, from each point to `reference`, and colours the points by it. M3C2 also adds
   * `levelOfDetection`, `significant` and `significantDistance`. `reference` may be a mesh or a model.
   * Withheld points, noise and no-data heights play no part on either side, unless
   * `includeUnmeasured` is set here or in that dataset's style.
   */
  compare(
    dataset: Dataset,
    reference: Dataset,
    options?: ProcessOptions & CompareSettings & { readonly includeUnmeasured?: boolean },
  ): Promise<Dataset>;
  /** The figures of a dataset that `compare` made. */
  comparisonOf(dataset: Dataset): Comparison | undefined;
  /** Counts the distances of all the points of such a dataset, whatever its filters. */
  histogramOf(dataset: Dataset, options?: HistogramOptions): Promise<DistanceHistogram>;
  /** The unit of `spacing` and `distance` in metres; undefined if the scans state none. */
  readonly metresPerUnit: number | undefined;
}

export const processingOf: (viewer: Viewer) => Processing = perViewer((core) => {
  const { scene } = core;
  const comparisons = keepComparisons(scene);

  const derive = (
    dataset: Dataset,
    operation: Operation,
    note: string,
    options: ProcessOptions,
  ): Promise<Dataset> =>
    deriveDataset(core, { source: scene.own(dataset), operation, note }, options);

  return {
    async removeOutliers(dataset, options = {}) {
      return derive(dataset, outlierOperation(options), 'cleaned', options);
    },
    async previewOutliers(dataset, options = {}) {
      return previewDataset(core, scene.own(dataset), outlierOperation(options), options);
    },
    async previewThinning(dataset, { spacing, ...options }) {
      return previewDataset(core, scene.own(dataset), thinOperation(spacing), options);
    },
    async thin(dataset, { spacing, ...options }) {
      return derive(dataset, thinOperation(spacing), `thinned to ${spacing}`, options);
    },
    async smooth(dataset, options = {}) {
      return derive(dataset, smoothOperation(options.neighbours), 'smoothed', options);
    },
    async estimateNormals(dataset, options = {}) {
      return derive(dataset, normalsOperation(options), 'with normals', options);
    },
    async compare(dataset, reference, { includeUnmeasured, ...options } = {}) {
      const source = scene.own(dataset);
      const isScan = scene.datasets.some((other) => other === reference);
      const signal = AbortSignal.any(
        [options, ...scene.layers.filter((layer) => layer === reference)].flatMap(
          (cause) => cause.signal ?? [],
        ),
      );
      const model = isScan
        ? undefined
        : await (
            await import('../../opening/layer-model.ts')
          ).modelOfLayer(scene, reference, signal);
      const { name } = model ?? scene.own(reference);
      const isSigned = model !== undefined || options.method === 'm3c2';
      return deriveDataset(
        core,
        {
          source,
          ...(model ? { model } : { reference: scene.own(reference) }),
          operation: comparisonOperation(options, model, scaleOf(scene, [source]).metresPerUnit),
          note: `compared with ${name}`,
          style: {
            colourBy: { attribute: isSigned ? SIGNIFICANT_DISTANCE : DISTANCE },
            ramp: isSigned ? 'diverging' : 'auto',
            range: 'auto',
            rampColours: [],
            ...(includeUnmeasured && { includeUnmeasured }),
          },
          includeUnmeasured,
          onFound: (result, statistics) =>
            comparisons.set(result, { reference: name, ...figuresOf(statistics, options) }),
        },
        { ...options, signal },
      );
    },
    comparisonOf: (dataset) => structuredClone(comparisons.get(dataset)),
    async histogramOf(dataset, options = {}) {
      const comparison = comparisons.get(dataset);
      if (!comparison) throw new TypeError('Expected a dataset that a comparison made.');
      const { countDistances } = await import('./count-distances.ts');
      return countDistances(scene, scene.own(dataset), comparison, options);
    },
    get metresPerUnit() {
      return visibleScale(scene).metresPerUnit;
    },
  } satisfies Processing;
});

/** Aligns the layers of a scene, as they are placed, edited and filtered. */
import { identity } from '../../base/matrices.ts';
import { modelOfLayer } from '../../opening/layer-model.ts';
import { EVERYWHERE } from '../../points/region.ts';
import { regionOfClips } from '../../scene/clips.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { Scene } from '../../scene/scene.ts';
import { alignStations } from './align-stations.ts';
import { alignTrees } from './align-trees.ts';
import type { Alignment, JointAlignment } from './model/alignment.ts';
import type { ScanTrees } from './sample-trees.ts';

export interface AlignOptions {
  /** Cancels, as does removing one of the datasets. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  /** Uses withheld points, noise and no-data heights too. By default, each dataset's style decides. */
  readonly includeUnmeasured?: boolean;
  /** Improves the fit of scans that already lie close together, and searches for no other. */
  readonly refine?: boolean;
  /** Uses only the points that the clips leave, such as ground that has not moved. */
  readonly clipped?: boolean;
}

async function treesOf(
  scene: Scene,
  layer: Dataset,
  options: AlignOptions & { signal: AbortSignal },
): Promise<ScanTrees> {
  const dataset = scene.datasets.find((own) => own === layer);
  if (!dataset) throw new TypeError(`${layer.name} is not a scan, so it cannot be aligned.`);
  const { signal, clipped, includeUnmeasured = dataset.facts.style.includeUnmeasured } = options;
  const region = clipped ? regionOfClips(scene.facts.clips) : undefined;
  const query = { datasets: [dataset], region: EVERYWHERE, shown: clipped, signal };
  const trees = await treesToQuery(scene, query);
  if (dataset.state === 'failed') throw dataset.error;
  return { name: dataset.name, trees, includeUnmeasured, region };
}

/** Fails if one of the layers is moved meanwhile, as the result would no longer apply. */
async function whileStill<Result>(
  scene: Scene,
  given: readonly Dataset[],
  options: AlignOptions,
  work: (options: AlignOptions & { signal: AbortSignal }) => Promise<Result>,
): Promise<Result> {
  const layers: SceneLayer[] = given.flatMap(
    (own) => scene.layers.find((other) => other === own) ?? [],
  );
  if (given.length < 2 || new Set(layers).size < given.length) {
    throw new TypeError("Expected two of the viewer's datasets, or more, each of them once.");
  }
  const signal = AbortSignal.any([options, ...layers].flatMap((own) => own.signal ?? []));
  const placementsOf = (): string => layers.map(({ facts }) => facts.transform).join();
  const before = placementsOf();
  const result = await work({ ...options, signal });
  if (placementsOf() !== before)
    throw new Error('A scan was moved during the alignment. Align them again.');
  return result;
}

export const alignDatasets = (
  scene: Scene,
  moving: Dataset,
  fixed: Dataset,
  given: AlignOptions,
): Promise<Alignment> =>
  whileStill(scene, [moving, fixed], given, async (options) =>
    alignTrees(scene.pool, {
      moving: await treesOf(scene, moving, options),
      fixed:
        (await modelOfLayer(scene, fixed, options.signal)) ??
        (await treesOf(scene, fixed, options)),
      start: options.refine ? identity() : undefined,
      signal: options.signal,
      onProgress: options.onProgress,
    }),
  );

export const alignAllDatasets = (
  scene: Scene,
  datasets: readonly Dataset[],
  given: AlignOptions,
): Promise<JointAlignment> =>
  whileStill(scene, datasets, given, async (options) => {
    const scans = await Promise.all(datasets.map((dataset) => treesOf(scene, dataset, options)));
    return alignStations(scene.pool, scans, options);
  });

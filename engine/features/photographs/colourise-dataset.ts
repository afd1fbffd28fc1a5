/** Colours a dataset of a viewer, and makes the result another one. */
import { errorInFile } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import { EVERYWHERE } from '../../points/region.ts';
import { poseInScene } from '../../scene/pose-in-scene.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { withSpillFolder } from '../../store/cleanup.ts';
import { colouriseTrees } from './colourise-trees.ts';
import { photographsIn } from './photograph-list.ts';
import type { ColouriseOptions } from './api.ts';

async function fill(
  { scene, builder, importer }: Core,
  source: SceneDataset,
  result: SceneDataset,
  report: ColouriseOptions['onProgress'],
): Promise<void> {
  const { name, signal } = result;
  const trees = await treesToQuery(scene, { datasets: [source], region: EVERYWHERE, signal });
  if (source.state === 'failed') throw source.error;
  const photographs = scene.layers
    .filter((layer) => layer === source || layer.visible)
    .flatMap((layer) =>
      photographsIn(layer).map((own) => ({ ...own, pose: poseInScene(layer.facts, own.pose) })),
    );
  result.update({ state: 'building', transform: source.facts.transform });
  const started = performance.now();
  function onProgress(fraction: number): void {
    const pointsPerSecond = (1000 * source.points * fraction) / (1 + performance.now() - started);
    result.update({ progress: { fraction, pointsPerSecond } });
    report?.(fraction);
  }
  const warn = (warning: string): void => result.warn(warning);
  const job = { name: source.name, resultName: name, trees, photographs, signal, onProgress, warn };
  const { built } = await withSpillFolder((spillFolder) =>
    colouriseTrees(scene.pool, { ...job, spillFolder }, (inputs, onProgress) =>
      builder.build({ name, inputs, signal, onProgress }),
    ),
  );
  built.warnings.forEach(warn);
  await importer.attach(result, built.trees, built.cacheId);
  signal.throwIfAborted();
}

/** A result that fails or is cancelled leaves the scene again. */
export async function colouriseDataset(
  core: Core,
  source: SceneDataset,
  { name = `${source.name} (coloured)`, signal, onProgress }: ColouriseOptions,
): Promise<SceneDataset> {
  const cancelled = AbortSignal.any([source.signal, signal ?? []].flat());
  cancelled.throwIfAborted();
  const result = core.scene.add(String(name));
  const remove = (): void => core.scene.remove(result);
  cancelled.addEventListener('abort', remove);
  try {
    await fill(core, source, result, onProgress);
    return result;
  } catch (error) {
    remove();
    cancelled.throwIfAborted();
    throw errorInFile(source.name, error);
  } finally {
    cancelled.removeEventListener('abort', remove);
  }
}

/** Runs an operation in a viewer, and makes its result a dataset of the scene. */
import type { Progress } from '../../base/progress.ts';
import { errorInFile } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import { scaleOf } from '../../frame/scene-unit.ts';
import { EVERYWHERE } from '../../points/region.ts';
import type { PlacedModel } from '../../reading/placed-model.ts';
import type { Style } from '../../scene/appearance.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { withSpillFolder } from '../../store/cleanup.ts';
import { rootMeanSquareOf } from './model/moments.ts';
import type { Moments } from './model/moments.ts';
import type { RequestedOperation } from './model/operation.ts';
import type { RemovalPreview } from './preview-removal.ts';
import type { Statistics, Subject } from './process-trees.ts';

export interface ProcessOptions {
  /** Of the new dataset. By default, the original's with a note of what was done. */
  readonly name?: string;
  /** Cancels, as does removing the new dataset or one that it is made from. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

export interface Derivation {
  readonly source: SceneDataset;
  readonly reference?: SceneDataset;
  readonly model?: PlacedModel;
  readonly operation: RequestedOperation;
  /** For the result's name. */
  readonly note: string;
  /** How the result differs in look from the source. */
  readonly style?: Partial<Style>;
  /** In place of each dataset's own setting. */
  readonly includeUnmeasured?: boolean;
  onFound?(result: SceneDataset, statistics: Statistics): void;
}

function meterFor(points: number): (fraction: number) => Progress {
  const started = performance.now();
  return (fraction) => {
    const seconds = Math.max(1, performance.now() - started) / 1000;
    const secondsLeft = fraction > 0 ? (seconds * (1 - fraction)) / fraction : undefined;
    return { fraction, pointsPerSecond: (points * fraction) / seconds, secondsLeft };
  };
}

/** Puts zero in the middle of the ramp even if all the change has one sign. */
function centredRange(moments: Moments): [number, number] {
  const widest = Math.min(2 * rootMeanSquareOf(moments), Math.max(-moments.min, moments.max)) || 1;
  return [-widest, widest];
}

async function subjectOf(
  scene: Core['scene'],
  dataset: SceneDataset,
  signal: AbortSignal,
  includeUnmeasured = dataset.facts.style.includeUnmeasured,
): Promise<Subject> {
  const trees = await treesToQuery(scene, { datasets: [dataset], region: EVERYWHERE, signal });
  if (dataset.state === 'failed') throw dataset.error;
  const { stretch } = scaleOf(scene, [dataset]);
  return { name: dataset.name, trees, stretch, includeUnmeasured };
}

/** What `deriveDataset` would drop. */
export async function previewDataset(
  { scene }: Core,
  dataset: SceneDataset,
  operation: RequestedOperation,
  { signal: given, onProgress }: ProcessOptions,
): Promise<RemovalPreview> {
  const signal = AbortSignal.any([dataset.signal, given ?? dataset.signal]);
  try {
    const source = await subjectOf(scene, dataset, signal);
    const { previewRemoval } = await import('./preview-removal.ts');
    const job = { name: dataset.name, operation, source, signal, onProgress };
    return await withSpillFolder((spillFolder) =>
      previewRemoval(scene.pool, { ...job, spillFolder }),
    );
  } catch (error) {
    signal.throwIfAborted();
    throw errorInFile(dataset.name, error);
  }
}

async function fill(
  { scene, builder, importer }: Core,
  result: SceneDataset,
  { source, reference, model, operation, style, includeUnmeasured, onFound }: Derivation,
  report: ProcessOptions['onProgress'],
): Promise<void> {
  const { name, signal } = result;
  const subjects = {
    source: await subjectOf(scene, source, signal, includeUnmeasured),
    reference: reference && (await subjectOf(scene, reference, signal, includeUnmeasured)),
  };
  const { transform, style: inherited } = source.facts;
  result.update({ state: 'building', transform, style: { ...inherited, filters: [], ...style } });

  const meter = meterFor(source.points);
  const onProgress = (fraction: number): void => {
    result.update({ progress: meter(fraction) });
    report?.(fraction);
  };
  onProgress(0);
  const job = { name, operation, model, ...subjects, signal, onProgress };
  const { processTrees } = await import('./process-trees.ts');
  const { built, ...statistics } = await withSpillFolder((spillFolder) =>
    processTrees(scene.pool, { ...job, spillFolder }, (inputs, onProgress) =>
      builder.build({ name, inputs, signal, onProgress }),
    ),
  );
  onFound?.(result, statistics);
  if (statistics.scales ?? statistics.tolerance) {
    const range = centredRange(statistics.moments);
    result.update({ style: { ...result.facts.style, range } });
  }
  for (const warning of built.warnings) result.warn(warning);
  await importer.attach(result, built.trees, built.cacheId);
  signal.throwIfAborted();
}

/** A result that fails or is cancelled leaves the scene again. */
export async function deriveDataset(
  core: Core,
  derivation: Derivation,
  { name, signal, onProgress }: ProcessOptions,
): Promise<SceneDataset> {
  const { source, reference, note } = derivation;
  signal?.throwIfAborted();
  const result = core.scene.add(String(name ?? `${source.name} (${note})`));
  const remove = (): void => core.scene.remove(result);
  const causes = [signal, source.signal, reference?.signal];
  for (const cause of causes) cause?.addEventListener('abort', remove);
  try {
    await fill(core, result, derivation, onProgress);
    return result;
  } catch (error) {
    remove();
    signal?.throwIfAborted();
    throw errorInFile(source.name, error);
  } finally {
    for (const cause of causes) cause?.removeEventListener('abort', remove);
  }
}

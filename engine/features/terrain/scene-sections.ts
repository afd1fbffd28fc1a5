/** Cuts the datasets of a viewer. */
import { errorInFile } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import { offsetOf } from '../../frame/scene-point.ts';
import { scaleOf, unitOfFrame } from '../../frame/scene-unit.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import { EVERYWHERE } from '../../points/region.ts';
import { regionOfClips } from '../../scene/clips.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { Cut } from './model/cut.ts';
import { writeSections } from './write-sections.ts';
import type { SectionResult } from './write-sections.ts';

export { crossSectionCuts, floorPlanCuts } from './model/cut.ts';

/** What to cut, and how to follow the work. */
export interface SectionOptions {
  /** By default, the visible ones. */
  readonly datasets?: readonly Dataset[];
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  readonly onWarning?: (message: string) => void;
}

export async function sectionsOfScene(
  { scene, signal: disposed }: Core,
  cutsIn: (metresPerUnit?: number) => Cut[],
  output: FileOutput,
  { datasets: given, onProgress = () => {}, onWarning = () => {}, ...options }: SectionOptions,
): Promise<SectionResult> {
  const datasets = scene.datasets.filter((own) => given?.includes(own) ?? own.visible);
  if (given && datasets.length !== new Set(given).size)
    throw new TypeError("Expected the viewer's own datasets.");
  if (datasets.length === 0) throw new RangeError('There is no visible scan to cut.');
  const signal = AbortSignal.any([disposed, options.signal ?? disposed]);
  const trees = await treesToQuery(scene, { datasets, region: EVERYWHERE, shown: true, signal });
  if (new Set(datasets.map((own) => `${offsetOf(own)}`)).size > 1)
    throw new RangeError(
      'These scans are laid out side by side. Hide all but one, or show their true places.',
    );
  const { metresPerUnit } = scaleOf(scene, datasets);
  const cuts = cutsIn(metresPerUnit);
  const name = datasets.map((own) => own.name).join(', ');
  const job = {
    pool: scene.pool,
    name,
    trees: trees.map((tree) => ({
      ...tree,
      includeUnmeasured: tree.dataset.facts.style.includeUnmeasured,
    })),
    unitCode: unitOfFrame({ crs: scene.facts.frame?.crs, metresPerUnit }).dxfCode,
    shown: { offset: offsetOf(datasets[0]), region: regionOfClips(scene.facts.clips) },
    signal,
    onProgress,
    onWarning,
  };
  return writeSections(job, cuts, output).catch((error: unknown) => {
    signal.throwIfAborted();
    throw errorInFile(name, error);
  });
}

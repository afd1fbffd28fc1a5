/** Runs terrain jobs on the datasets of a viewer. */
import { errorInFile } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import { metresPerHeight } from '../../crs/units.ts';
import { scaleOf } from '../../frame/scene-unit.ts';
import { EVERYWHERE } from '../../points/region.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import { withSpillFolder } from '../../store/cleanup.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import { sharing } from '../../reading/part-job.ts';
import { classifiedTree } from './classified-trees.ts';
import { addCounts, NO_COUNT } from './classing.ts';
import type { GroundSettings } from './classing.ts';
import { findGround } from './find-ground.ts';
import { heightGridOf } from './height-grid.ts';
import type { GroundModel } from './model/cells.ts';
import { MAX_LAYER_CELLS } from './model/height-grid.ts';
import { forEachPart, stageOf } from './point-source.ts';
import type { Coordinates, Report, TerrainJob } from './point-source.ts';
import { checkLength, planCells } from './terrain-cells.ts';
import type { CellSettings } from './terrain-cells.ts';
import type { GroundCount } from './worker/classify-points.ts';
import { writeContours } from './write-contours.ts';
import type { ContourResult, ContourSettings } from './write-contours.ts';
import { writeGrid } from './write-grid.ts';
import type { GridResult, GridSettings } from './write-grid.ts';

interface Listeners {
  /** Cancels, as does removing the dataset. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  readonly onWarning?: (message: string) => void;
}

export interface GroundOptions extends Listeners, GroundSettings {
  /** Of the new dataset. */
  readonly name?: string;
  /** Shows the ground's surface as a layer while `confirm` is asked. */
  readonly preview?: boolean;
  /** Is asked once the ground is found, before anything is added. */
  readonly confirm?: (count: GroundCount) => boolean | Promise<boolean>;
}

export interface GridOptions extends Listeners, GridSettings {}

export interface ContourOptions extends Listeners, ContourSettings {
  readonly format: 'dxf' | 'geojson';
}

type DatasetJob = Omit<TerrainJob, 'members'> & {
  members: QueryTree[];
  /** The same trees, placed as the scene places them. */
  sceneTrees: QueryTree[];
  source: SceneDataset;
  signal: AbortSignal;
};

/** A dataset that has been moved is read where it now lies; any other, in its own coordinates. */
function placedMembers(
  { scene }: Core,
  trees: QueryTree[],
): { members: QueryTree[]; coordinates: Coordinates } {
  if (!trees.some(({ placement }) => placement.transform)) {
    const schemas = trees.map(({ ref }) => ref.info.schema);
    const members = trees.map((tree) => ({ ...tree, placement: {} }));
    return { members, coordinates: schemas.find(({ crs }) => crs) ?? schemas[0] ?? {} };
  }
  // A scene has one unit for all three axes, while its system may have another for heights.
  const { crs, metresPerUnit } = scene.facts.frame ?? {};
  const scale = crs && metresPerUnit ? metresPerUnit / metresPerHeight(crs) : 1;
  const members = trees.map(({ placement, ...tree }) => {
    const transform = placement.transform?.map((value, at) =>
      at % 4 === 2 ? value * scale : value,
    );
    return { ...tree, placement: { ...placement, transform } };
  });
  return { members, coordinates: { crs, metresPerUnit } };
}

async function withJob<T>(
  core: Core,
  dataset: Dataset,
  listeners: Listeners,
  work: (job: DatasetJob, report: Report) => Promise<T>,
): Promise<T> {
  const { scene } = core;
  const source = scene.own(dataset);
  const signal = AbortSignal.any([source.signal, listeners.signal ?? source.signal]);
  const trees = await treesToQuery(scene, { datasets: [source], region: EVERYWHERE, signal });
  if (source.state === 'failed') throw source.error;
  const warn = (message: string): void => listeners.onWarning?.(message);
  const job = {
    pool: scene.pool,
    name: source.name,
    source,
    sceneTrees: trees,
    signal,
    warn,
    ...placedMembers(core, trees),
  };
  let reached = 0;
  const report: Report = (fraction) =>
    listeners.onProgress?.((reached = Math.max(reached, fraction)));
  try {
    return await withSpillFolder((spillFolder) => work({ ...job, spillFolder }, report));
  } catch (error) {
    signal.throwIfAborted();
    throw errorInFile(source.name, error);
  }
}

export const gridOfDataset = (
  core: Core,
  dataset: Dataset,
  output: FileOutput,
  options: GridOptions,
): Promise<GridResult> =>
  withJob(core, dataset, options, (job, report) => writeGrid(job, output, options, report));

export function contoursOfDataset(
  core: Core,
  dataset: Dataset,
  output: FileOutput,
  options: ContourOptions,
): Promise<ContourResult> {
  const format = options?.format;
  if (format !== 'dxf' && format !== 'geojson')
    throw new TypeError('The format must be "dxf" or "geojson".');
  return withJob(core, dataset, options, (job, report) =>
    writeContours(job, { format, output }, options, report),
  );
}

/** How the terrain is shown. */
export interface TerrainLayerOptions extends Listeners, CellSettings {
  /** Of the new layer. */
  readonly name?: string;
}

/** A layer lies in the scene's coordinates, and has cells large enough for the whole scan. */
async function layerOf(
  core: Core,
  job: DatasetJob,
  { name, cell: wanted = 0, maxGap }: TerrainLayerOptions,
  report: Report,
  model?: GroundModel,
): Promise<SceneLayer> {
  const { min, max } = job.source.bounds;
  const least = Math.max(max[0] - min[0], max[1] - min[1]) / MAX_LAYER_CELLS;
  const cell = Math.max(wanted || planCells(job, {}).cell, least);
  const data = await heightGridOf(job, { cell, maxGap }, report, model);
  job.signal.throwIfAborted();
  const layer = core.scene.addCustom({
    type: 'terrain',
    data,
    name: String(name ?? `${job.name} (terrain)`),
  });
  await core.when(() => layer.state !== 'reading', layer.signal);
  if (layer.error) throw layer.error;
  return layer;
}

/** The points where the scene has them, in its one unit. */
function inScene({ scene }: Core, job: DatasetJob): DatasetJob {
  const coordinates = { metresPerUnit: scaleOf(scene, [job.source]).metresPerUnit };
  return { ...job, members: job.sceneTrees, coordinates };
}

export function terrainLayerOf(
  core: Core,
  dataset: Dataset,
  options: TerrainLayerOptions,
): Promise<SceneLayer> {
  checkLength('cell', options.cell);
  return withJob(core, dataset, options, (job, report) =>
    layerOf(core, inScene(core, job), options, report),
  );
}

/** A model in a scan's own coordinates is of no use where the scene has converted them. */
async function previewOf(core: Core, job: DatasetJob, model: GroundModel): Promise<SceneLayer> {
  const isConverted = job.sceneTrees.some(({ placement }) => placement.reprojection);
  const ignore = (): void => {};
  return withSpillFolder(async (spillFolder) => {
    const quiet = { ...inScene(core, job), spillFolder, warn: ignore };
    const own = isConverted ? (await findGround(quiet, ignore)).model : model;
    return layerOf(core, quiet, { name: `${job.name} (ground preview)` }, ignore, own);
  });
}

export function classifyDataset(
  core: Core,
  dataset: Dataset,
  options: GroundOptions,
): Promise<Dataset | undefined> {
  const { scene, builder, importer } = core;
  return withJob(core, dataset, options, async (job, report) => {
    const { model } = await findGround(job, stageOf(report, 0, 0.4));
    const made = await Promise.all(
      job.members.map((tree) => classifiedTree(job, tree, model, options)),
    );
    const inputs = made.filter((input) => input !== undefined);
    if (options.confirm) {
      let count = NO_COUNT;
      await forEachPart<GroundCount>(
        { ...job, members: job.members.filter((_, index) => made[index]) },
        {
          run: (part, task, member) =>
            job.pool.run(
              'terrain.classifyPart',
              { ...part, classing: inputs[member].classing },
              sharing(task, 'classing'),
            ),
          collect: (own) => void (count = addCounts(count, own)),
          onProgress: stageOf(report, 0.4, 0.5),
        },
      );
      const preview = options.preview && (await previewOf(core, job, model));
      const cancelled = new Promise((resolve) => job.signal.addEventListener('abort', resolve));
      try {
        job.signal.throwIfAborted();
        if (!(await Promise.race([options.confirm(count), cancelled]))) return undefined;
      } finally {
        // In a task of its own, so that no history takes the removal for the user's doing.
        if (preview)
          await new Promise((resolve) => setTimeout(() => resolve(scene.remove(preview))));
      }
    }
    job.signal.throwIfAborted();

    const result = scene.add(String(options.name ?? `${job.name} (ground classified)`));
    const remove = (): void => scene.remove(result);
    job.signal.addEventListener('abort', remove);
    try {
      const { transform, style } = job.source.facts;
      const look = { ...style, filters: [], colourBy: 'composite' as const };
      result.update({ state: 'building', transform, style: look });
      const { name, signal } = result;
      const built = await builder.build({
        name,
        inputs,
        signal,
        onProgress: (own) =>
          report(0.5 + (own.routedPoints + own.builtPoints) / (4 * own.totalPoints)),
      });
      for (const warning of built.warnings) result.warn(warning);
      await importer.attach(result, built.trees, built.cacheId);
      signal.throwIfAborted();
      return result;
    } catch (error) {
      remove();
      throw error;
    } finally {
      job.signal.removeEventListener('abort', remove);
    }
  });
}

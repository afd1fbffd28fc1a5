/** Ground, rasters and contours from a dataset, after its edits and filters. See `docs/terrain.md`. */
import { coreOf } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Layer } from '../../scene/layer.ts';
import type { Viewer } from '../../viewer.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import type {
  ContourOptions,
  GridOptions,
  GroundOptions,
  TerrainLayerOptions,
} from './dataset-jobs.ts';
import type { ContourResult } from './write-contours.ts';
import type { GridResult } from './write-grid.ts';

export * from './sections.ts';
export type { CellSettings } from './terrain-cells.ts';
export type { Surface } from './model/surfaces.ts';
export type { GroundCount } from './worker/classify-points.ts';
export type { ContourOptions, ContourResult, GridOptions, GridResult, GroundOptions };

export type { TerrainLayerOptions };

/** Where a terrain file goes. */
export type TerrainOutput = FileOutput;

const load = (): Promise<typeof import('./dataset-jobs.ts')> => import('./dataset-jobs.ts');

/** Lets a viewer load the terrain layers of a saved scene. Calling it again does nothing. */
export function registerTerrainLayer(viewer: Viewer): void {
  if (coreOf(viewer).scene.layerTypes.has('terrain')) return;
  viewer.registerLayer('terrain', async (data) =>
    (await import('./terrain-layer.ts')).terrainLayer(data),
  );
}

/** Adds the ground of a dataset as a shaded layer of the type `'terrain'`. */
export async function addTerrainLayer(
  viewer: Viewer,
  dataset: Dataset,
  options: TerrainLayerOptions = {},
): Promise<Layer> {
  registerTerrainLayer(viewer);
  return (await load()).terrainLayerOf(coreOf(viewer), dataset, options);
}

/** Adds a copy of a dataset in which the ground has class 2. Undefined if `confirm` declines. */
export async function classifyGround(
  viewer: Viewer,
  dataset: Dataset,
  options: GroundOptions = {},
): Promise<Dataset | undefined> {
  if (options.preview) registerTerrainLayer(viewer);
  return (await load()).classifyDataset(coreOf(viewer), dataset, options);
}

/** Streams a surface of a dataset into a GeoTIFF. */
export const exportGrid = async (
  viewer: Viewer,
  dataset: Dataset,
  output: TerrainOutput,
  options: GridOptions = {},
): Promise<GridResult> => (await load()).gridOfDataset(coreOf(viewer), dataset, output, options);

/** Streams the contours of a dataset's ground into a DXF or GeoJSON file. */
export const exportContours = async (
  viewer: Viewer,
  dataset: Dataset,
  output: TerrainOutput,
  options: ContourOptions,
): Promise<ContourResult> =>
  (await load()).contoursOfDataset(coreOf(viewer), dataset, output, options);

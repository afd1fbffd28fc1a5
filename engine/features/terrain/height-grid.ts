/** The ground of a job's points as one small grid, for a layer. */
import { optionsFor } from './binned-cells.ts';
import { joinRects } from './model/cells.ts';
import type { GroundModel } from './model/cells.ts';
import type { HeightGrid } from './model/height-grid.ts';
import { stageOf } from './point-source.ts';
import type { Report, TerrainJob } from './point-source.ts';
import { groundCells, planCells } from './terrain-cells.ts';
import type { CellSettings } from './terrain-cells.ts';

/** The cells must be so large that the points fill one tile. Without `model`, the ground is class 2. */
export async function heightGridOf(
  job: TerrainJob,
  settings: CellSettings,
  report: Report,
  model?: GroundModel,
): Promise<HeightGrid> {
  const plan = planCells(job, settings);
  const { cell, gapCells } = plan;
  const { blocks } = await groundCells(job, plan, stageOf(report, 0, 0.9), model);
  const rect = blocks.map(({ filled }) => filled).reduce(joinRects);
  const tile = { rect, margin: 0, blocks };
  const { base, ...packed } = await job.pool.run(
    'terrain.packTile',
    { tile, gapCells },
    optionsFor(job, tile),
  );
  const { left, bottom, width, height } = rect;
  return {
    version: 1,
    origin: [(left + 0.5) * cell, (bottom + 0.5) * cell, base],
    cell,
    width,
    height,
    ...packed,
  };
}

/** Finds the ground of a job's points, tile by tile. */
import { inParallel } from '../../../scheduler/in-parallel.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { Fragment } from '../../building/fragments.ts';
import { describeLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import { binCells, nameOf, optionsFor, tilesOf } from './binned-cells.ts';
import type { BinnedCells } from './binned-cells.ts';
import { areaOf, BLOCK_CELLS, joinRects, rectOfBlock } from './model/cells.ts';
import type { CellBlock, GroundModel } from './model/cells.ts';
import { metresOf, stageOf } from './point-source.ts';
import type { Report, TerrainJob } from './point-source.ts';

/** How far a tile looks into its neighbours: farther than the filter reaches. */
const MARGIN_CELLS = 112;
/** The filter looks for neighbours within a few cells, so sparser points get larger cells. */
const MAX_SPACING_CELLS = 3.5;

export function noPoints(
  { name }: TerrainJob,
  { leftOut }: BinnedCells,
  what = 'points',
): ScanError {
  const rest = leftOut ? `, apart from ${describeLeftOut(leftOut)}` : '';
  return new ScanError(name, `it has no ${what}${rest}`, 'empty');
}

/** The spacing, in cells, around the median point. */
function spacingOf(blocks: readonly CellBlock[]): number {
  const spaced = blocks.map(({ filled, points }) => ({
    points,
    // So few points say nothing by their own extent.
    spacing: Math.sqrt((points < 4 ? BLOCK_CELLS ** 2 : areaOf(filled)) / points),
  }));
  let rest = blocks.reduce((sum, { points }) => sum + points, 0) / 2;
  if (rest < 8) return 1;
  spaced.sort((a, b) => a.spacing - b.spacing);
  return spaced.find(({ points }) => (rest -= points) <= 0)!.spacing;
}

export async function findGround(
  job: TerrainJob,
  report: Report,
  cellMetres = 1,
): Promise<{ model: GroundModel; leftOut?: LeftOut }> {
  const [x, y, heightFactor] = metresOf(job);
  const size = { x: cellMetres / x, y: cellMetres / y, heightFactor };
  const binning = { size, reduction: 'lowest' } as const;
  const cells = await binCells(job, `lowest-${cellMetres}`, binning, stageOf(report, 0, 0.4));
  const excess = cells.isTooSparse ? 4 : spacingOf(cells.blocks) / MAX_SPACING_CELLS;
  if (excess > 1) return findGround(job, report, cellMetres * 2 ** Math.ceil(Math.log2(excess)));
  if (cells.blocks.length === 0) throw noPoints(job, cells);
  const { crs, metresPerUnit } = job.coordinates;
  if (!crs?.unit && !metresPerUnit) {
    job.warn('it states no unit, so the ground was found as if it were in metres');
  }

  // Tiles that start at the scan's corner are fewer, and so are their margins.
  const corner = cells.blocks.map(({ key }) => rectOfBlock(key)).reduce(joinRects);
  const tiles = tilesOf(job, cells.blocks, MARGIN_CELLS, [corner.left, corner.bottom]);
  const blocks = new Map<number, Fragment>();
  let done = 0;
  await inParallel(tiles.length, job.pool.workers + 1, async (index) => {
    const tile = tiles[index];
    const spill = { folder: job.spillFolder, name: `model-${nameOf(tile.rect)}` };
    const input = { tile, cellMetres, spill };
    const found = await job.pool.run('terrain.modelTile', input, optionsFor(job, tile));
    for (const [key, fragment] of found) blocks.set(key, fragment);
    report(0.4 + (0.6 * ++done) / tiles.length);
  });
  return { model: { size, blocks }, leftOut: cells.leftOut };
}

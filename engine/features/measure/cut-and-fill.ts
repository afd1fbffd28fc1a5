import type { TaskPool } from '../../../scheduler/task-pool.ts';
import type { Vec3 } from '../../base/box.ts';
import type { Vec2 } from '../../base/outline.ts';
import { addLeftOut, describeLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import type { Region } from '../../points/region.ts';
import { queryRegion } from '../../reading/region-query.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { Measurement, Volume, VolumeBase } from './measurement.ts';
import { addSums, emptySums, gridOver } from './model/volume-grid.ts';
import type { CellSums, VolumeGrid } from './model/volume-grid.ts';

export interface VolumeJob {
  readonly pool: TaskPool;
  /** The trees that may have points in a region. */
  treesIn(region: Region): Promise<readonly (QueryTree & { includeUnmeasured?: boolean })[]>;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

interface OutlineSums {
  readonly all: CellSums;
  readonly outline: readonly Vec2[];
  readonly grid: VolumeGrid;
  readonly points: number;
  readonly leftOut?: LeftOut;
}

/** An outline whose area is less than this share of its squared length is a line. */
const THINNEST = 1e-5;

/** Sums the heights above the base of every measured point within an outline. */
export async function sumsWithin(
  { pool, treesIn, signal, onProgress }: VolumeJob,
  corners: readonly Vec3[],
  base: VolumeBase,
): Promise<OutlineSums> {
  const outline = corners.map(([x, y]): Vec2 => [x, y]);
  const region: Region = { kind: 'prism', outline };
  const grid = gridOver(corners, base);
  const all = emptySums();
  let points = 0;
  let leftOut: LeftOut | undefined;
  await queryRegion(pool, await treesIn(region), region, {
    run: (input, options, { includeUnmeasured }) =>
      pool.run('measure.sumVolumeHeights', { ...input, grid, includeUnmeasured }, options),
    collect(some) {
      addSums(all, some);
      leftOut = addLeftOut(leftOut, some.leftOut);
      points = some.counts.reduce((sum, count) => sum + count, points);
    },
    signal,
    onProgress,
  });
  return { all, outline, grid, points, leftOut };
}

/** The volume between a measurement's base and every measured point within its outline. */
export async function cutAndFill(
  job: VolumeJob,
  {
    name,
    points,
    base = 'fitted',
    stretch = [1, 1],
    figures: { planArea, horizontal = 0 },
  }: Measurement,
): Promise<Volume> {
  if (planArea === undefined) {
    throw new RangeError(`The outline of "${name}" crosses itself. Move a corner to untangle it.`);
  }
  if (planArea <= THINNEST * horizontal ** 2) {
    throw new RangeError(`Seen from above, the outline of "${name}" encloses nothing.`);
  }
  const corners = points.map(({ position }) => position);
  const { points: found, leftOut, ...sums } = await sumsWithin(job, corners, base);
  if (!found && leftOut) {
    const only = `Only ${describeLeftOut(leftOut)} lie within the outline of "${name}".`;
    throw new RangeError(`${only} Include unmeasured points to use them.`);
  }
  if (!found) throw new RangeError(`No visible point lies within the outline of "${name}".`);
  const transfer = [sums.all.sums.buffer, sums.all.counts.buffer];
  const shown = await job.pool.run('measure.finishVolume', sums, {
    rank: 'detail',
    signal: job.signal,
    transfer,
  });
  const area = stretch[0] * stretch[1];
  const onGround = {
    cut: shown.cut / area,
    fill: shown.fill / area,
    cell: shown.cell / Math.sqrt(area),
  };
  return { ...shown, ...onGround, ...(leftOut && { leftOut }) };
}

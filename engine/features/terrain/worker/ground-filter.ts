/**
 * Finds the ground from the lowest point of each cell. Every step looks only at nearby cells, so
 * windows that overlap enough agree. `docs/terrain.md` describes the steps, and `kernels/terrain/`
 * has their loops.
 */
import type { CellWindow } from './cell-window.ts';
import { interpolate } from './interpolate.ts';
import { markWideRoofs } from './wide-roofs.ts';

/** The empty cells that a window needs all round: the largest opening, and the filled gaps. */
export const BORDER_CELLS = 24;
/** What `groundSurface` takes of the kernel's memory for each cell. */
export const FILTER_BYTES = 36;

const FILLED_CELLS = 4;
/** The steepest that ground may bend away from level, and then from the lie of the land. */
const SLOPE = { level: 0.2, detrended: 0.15 };
const GAP_CELLS = 80;
/** How far a low outlier looks for points at its own level. */
const SPIRAL_CELLS = 10;

/** Tells the kernel the cells around any cell, nearest first. */
function setSpiral({ kernel, width }: CellWindow, cellMetres: number): void {
  const cells: [column: number, row: number, distance: number][] = [];
  for (let row = -SPIRAL_CELLS; row <= SPIRAL_CELLS; row++) {
    for (let column = -SPIRAL_CELLS; column <= SPIRAL_CELLS; column++) {
      const distance = Math.hypot(column, row);
      if (distance > 0 && distance <= SPIRAL_CELLS) cells.push([column, row, distance]);
    }
  }
  cells.sort((a, b) => a[2] - b[2]);
  const steps = cells.map(([column, row]) => row * width + column);
  const places = kernel.copyOf(Float32Array, cells.flat());
  kernel.call('useSpiral', kernel.copyOf(Int32Array, steps), places, cells.length, cellMetres);
}

/** The ground's height at each cell's centre, and how far above it a ground point may lie. */
export function groundSurface(
  window: CellWindow,
  cellMetres: number,
): { heights: Float32Array; tolerances: Float32Array } {
  const { kernel, width } = window;
  const { length } = window.z;
  const [verdicts, objects, flags] = [0, 1, 2].map(() => kernel.take(Uint8Array, length).fill(0));
  const [surface, ground, heights] = [0, 1, 2].map(() => kernel.take(Float32Array, length));
  const [opened, ...spare] = [0, 1, 2, 3].map(() => kernel.take(Int32Array, length));
  const spread = (values: Float32Array, rounds: number): number =>
    kernel.call('spreadIntoGaps', values, rounds, flags, spare[0], spare[1]);
  const open = (values: Float32Array, slope: number): number =>
    kernel.call('markObjects', values, slope * cellMetres, objects, opened, ...spare);
  function interpolateGround(spreadCells: number): void {
    kernel.call('keepGround', verdicts, objects, ground);
    interpolate({ ...window, z: ground }, GAP_CELLS, heights);
    spread(heights, spreadCells);
  }

  setSpiral(window, cellMetres);
  kernel.call('markLowOutliers', verdicts);
  kernel.call('keepGround', verdicts, objects, surface);
  spread(surface, FILLED_CELLS);
  open(surface, SLOPE.level);
  markWideRoofs(opened, width, cellMetres, objects, spare);

  // What stands on a hillside is level with the ground above it, until the slope is taken away.
  interpolateGround(FILLED_CELLS + 2);
  kernel.call('detrend', surface, heights, spare[0], ground);
  open(ground, SLOPE.detrended);
  kernel.call('keepGround', verdicts, objects, ground);

  kernel.call('trimGround', verdicts, spare[0]);
  kernel.call('growGround', verdicts, surface, flags, spare[0]);
  interpolateGround(BORDER_CELLS - 2);
  const tolerances = surface;
  kernel.call('findTolerances', verdicts, heights, cellMetres, tolerances);
  return { heights, tolerances };
}

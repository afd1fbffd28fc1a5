/** The settings that rasters and contours share, and the cells of ground that both are made of. */
import { ScanError } from '../../base/scan-error.ts';
import { isGeographic } from '../../crs/units.ts';
import { describeLeftOut } from '../../formats/unmeasured.ts';
import { binCells } from './binned-cells.ts';
import type { BinnedCells } from './binned-cells.ts';
import { findGround, noPoints } from './find-ground.ts';
import type { CellSize, GroundModel } from './model/cells.ts';
import { metresOf, schemaOfMember, stageOf } from './point-source.ts';
import type { Report, TerrainJob } from './point-source.ts';

/** Lengths are in the unit of the scan's x and y; if those are degrees, in metres. */
export interface CellSettings {
  /** The side of a cell. Default: about half a metre. */
  readonly cell?: number;
  /** Ground is interpolated across gaps up to this wide. Default: 50 metres, or 512 cells if less. */
  readonly maxGap?: number;
}

export interface CellPlan {
  readonly cell: number;
  readonly maxGap: number;
  readonly size: CellSize;
  readonly gapCells: number;
  /** How far a tile must look for its gaps to be filled as its neighbours fill them. */
  readonly margin: number;
}

const DEFAULT_METRES = { cell: 0.5, gap: 50 };
const MAX_GAP_CELLS = 512;

/** A length near `metres` that is round in a unit of this size. */
export const roundLength = (metres: number, metresPerUnit: number): number =>
  Number((metres / metresPerUnit).toPrecision(1));

export function checkLength(name: string, value: number | undefined, allowsZero = false): void {
  if (value === undefined || (Number.isFinite(value) && (value > 0 || (allowsZero && value === 0))))
    return;
  throw new RangeError(`"${name}" must be a length ${allowsZero ? 'of 0 or more' : 'above 0'}`);
}

export function planCells(job: TerrainJob, settings: CellSettings): CellPlan {
  checkLength('cell', settings.cell);
  checkLength('maxGap', settings.maxGap, true);
  const [x, y] = metresOf(job);
  const unit = isGeographic(job.coordinates.crs) ? 1 : x;
  const { cell = roundLength(DEFAULT_METRES.cell, unit) } = settings;
  const widest = MAX_GAP_CELLS * cell;
  const { maxGap = Math.min(widest, Math.round(DEFAULT_METRES.gap / unit)) } = settings;
  if (maxGap > widest) {
    const reason = `cells of ${cell} can bridge gaps of at most ${widest}; use larger cells or a smaller gap`;
    throw new ScanError(job.name, reason, 'unsupported');
  }
  const size = { x: cell * (unit / x), y: cell * (unit / y), heightFactor: 1 };
  return { cell, maxGap, size, gapCells: maxGap / cell, margin: Math.ceil(maxGap / cell) + 6 };
}

/** Refuses cells that nothing can be made of, and says which points were left out. */
export function checkedCells(job: TerrainJob, cells: BinnedCells, what: string): BinnedCells {
  if (cells.isTooSparse) {
    throw new ScanError(
      job.name,
      'the cells are far too small for points so far apart',
      'unsupported',
    );
  }
  if (cells.blocks.length === 0) throw noPoints(job, cells, what);
  if (cells.leftOut) job.warn(`${describeLeftOut(cells.leftOut)} left out`);
  return cells;
}

/** The mean of each cell's points on `model`, or of class 2, or else of the ground that is found. */
export async function groundCells(
  job: TerrainJob,
  { size }: CellPlan,
  report: Report,
  model?: GroundModel,
): Promise<BinnedCells> {
  const binning = { size, reduction: 'mean' } as const;
  const attributes = job.members.flatMap((member) => schemaOfMember(member).attributes);
  if (!model && attributes.some(({ name }) => name === 'classification')) {
    const classed = { ...binning, ground: 'class' } as const;
    const cells = await binCells(job, 'classed', classed, stageOf(report, 0, 0.5));
    if (cells.blocks.length > 0 || cells.isTooSparse) return checkedCells(job, cells, 'ground');
  }
  if (!model) {
    ({ model } = await findGround(job, stageOf(report, 0.5, 0.85)));
    job.warn('it has no points of class 2, so the ground was found from its shape');
  }
  const found = { ...binning, ground: model };
  return checkedCells(job, await binCells(job, 'found', found, stageOf(report, 0.85, 1)), 'ground');
}

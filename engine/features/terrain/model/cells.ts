/**
 * The raster that all terrain work shares. Cell (0, 0) starts at the origin of the coordinates, so
 * that rasters of neighbouring scans line up. Cells are stored in square blocks.
 */
import type { Fragment } from '../../../building/fragments.ts';

/** In cells. */
export interface CellRect {
  readonly left: number;
  readonly bottom: number;
  readonly width: number;
  readonly height: number;
}

/** The size of a cell in the scan's x and y, and the factor that its heights are stored with. */
export interface CellSize {
  readonly x: number;
  readonly y: number;
  readonly heightFactor: number;
}

export const BLOCK_CELLS = 128;
/** No cell's number may be larger, so that a block's key is an exact number. */
const MAX_CELL_NUMBER = 2 ** 31;
const KEY_ROW = (2 * MAX_CELL_NUMBER) / BLOCK_CELLS;

export const blockKeyOf = (column: number, row: number): number =>
  (Math.floor(row / BLOCK_CELLS) + KEY_ROW / 2) * KEY_ROW +
  (Math.floor(column / BLOCK_CELLS) + KEY_ROW / 2);

export const rectOfBlock = (key: number): CellRect => ({
  left: ((key % KEY_ROW) - KEY_ROW / 2) * BLOCK_CELLS,
  bottom: (Math.floor(key / KEY_ROW) - KEY_ROW / 2) * BLOCK_CELLS,
  width: BLOCK_CELLS,
  height: BLOCK_CELLS,
});

export const grownRect = ({ left, bottom, width, height }: CellRect, cells: number): CellRect => ({
  left: left - cells,
  bottom: bottom - cells,
  width: width + 2 * cells,
  height: height + 2 * cells,
});

type Choice = (a: number, b: number) => number;

function combined(a: CellRect, b: CellRect, low: Choice, high: Choice): CellRect {
  const [left, bottom] = [low(a.left, b.left), low(a.bottom, b.bottom)];
  const right = high(a.left + a.width, b.left + b.width);
  const top = high(a.bottom + a.height, b.bottom + b.height);
  return { left, bottom, width: Math.max(0, right - left), height: Math.max(0, top - bottom) };
}

export const joinRects = (a: CellRect, b: CellRect): CellRect => combined(a, b, Math.min, Math.max);
export const sharedRect = (a: CellRect, b: CellRect): CellRect =>
  combined(a, b, Math.max, Math.min);
export const areaOf = ({ width, height }: CellRect): number => width * height;

/**
 * What some points left in one block. Its fragments hold five float32 for each filled cell: its
 * index in the block, its count of points, and three values.
 */
export interface CellBlock {
  readonly key: number;
  /** Around its filled cells. */
  readonly filled: CellRect;
  readonly points: number;
  readonly fragments: Fragment[];
}

export const RECORD_BYTES = 20;

/** A cell keeps its lowest point, its highest, or the mean of all. */
export type Reduction = 'lowest' | 'highest' | 'mean';

/** A square of work, with all blocks that lie within its margin. */
export interface CellTile {
  readonly rect: CellRect;
  readonly margin: number;
  readonly blocks: CellBlock[];
}

/** The ground that the filter found. Heights are in metres. */
export interface GroundModel {
  readonly size: CellSize;
  /** For a block and one cell around it: the heights, and then the tolerances, as float32. */
  readonly blocks: ReadonlyMap<number, Fragment>;
}

export const MODEL_SIDE = BLOCK_CELLS + 2;

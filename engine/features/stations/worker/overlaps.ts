/** Finds the small cells of space that several stations have seen, and what each saw there. */
import type { Vec3 } from '../../../base/box.ts';
import { distance } from '../../../base/vectors.ts';
import { LIGHT_CHANNELS } from '../../../reading/light-correction.ts';

/** A row is a position, each channel from 0 to 1 (or 0 for none), and the `scanIndex`. */
export const ROW_LENGTH = 3 + LIGHT_CHANNELS + 1;

export interface LightSample {
  /** The number of its tree. */
  readonly source: number;
  readonly rows: Float32Array;
}

/** What one station saw in one cell. */
export interface Sighting {
  /** A place in `Overlaps.stations`. */
  readonly station: number;
  readonly centre: Vec3;
  /** The logarithm of each channel's mean; NaN if it has none, or is too dark to compare. */
  readonly logs: number[];
}

export interface Overlaps {
  readonly cellSize: number;
  readonly stations: readonly { readonly source: number; readonly index: number }[];
  /** Each has at least two sightings. */
  readonly cells: readonly Sighting[][];
}

/** Enough for the means of a few stations, in a cell that is still small. */
const POINTS_PER_CELL = 48;
const LEAST_POINTS = 3;
const DARKEST = 0.002;
/** In cells. Stations whose points lie further apart saw other things, such as a wall's two sides. */
const WIDEST_OFFSET = 0.35;
const CELLS_PER_AXIS = 2 ** 17;

function cellOf(rows: Float32Array, at: number, size: number): number {
  let key = 0;
  for (let axis = 0; axis < 3; axis++) {
    const place = Math.floor(rows[at + axis] / size) + CELLS_PER_AXIS / 2;
    key = key * CELLS_PER_AXIS + Math.max(0, Math.min(CELLS_PER_AXIS - 1, place));
  }
  return key;
}

/** Points lie on surfaces, so a cell's population grows with the square of its size. */
function cellSizeOf(samples: readonly LightSample[], extent: number): number {
  const total = samples.reduce((sum, { rows }) => sum + rows.length / ROW_LENGTH, 0);
  let size = extent / 128 || 1;
  for (let pass = 0; pass < 3; pass++) {
    const counts = new Map<number, number>();
    for (const { rows } of samples) {
      for (let at = 0; at < rows.length; at += ROW_LENGTH) {
        const cell = cellOf(rows, at, size);
        counts.set(cell, (counts.get(cell) ?? 0) + 1);
      }
    }
    // That of the middle point, which neither a sparse fringe nor a dense core can sway.
    let passed = 0;
    const sorted = Uint32Array.from(counts.values()).sort();
    const usual = sorted.find((count) => (passed += count) >= total / 2) ?? POINTS_PER_CELL;
    size *= Math.sqrt(POINTS_PER_CELL / usual);
  }
  return size;
}

/** `sums` holds those of a row's position and channels, and then how many values each has. */
function sightingOf(station: number, sums: readonly number[]): Sighting {
  const means = sums.slice(0, ROW_LENGTH - 1).map((sum, at) => {
    const count = sums[ROW_LENGTH - 1 + at];
    return count >= LEAST_POINTS ? sum / count : NaN;
  });
  const logs = means.slice(3).map((mean) => (mean > DARKEST ? Math.log(mean) : NaN));
  return { station, centre: means.slice(0, 3) as Vec3, logs };
}

export function findOverlaps(samples: readonly LightSample[], extent: number): Overlaps {
  const cellSize = cellSizeOf(samples, extent);
  const stations: Overlaps['stations'][number][] = [];
  const numbers = new Map<number, Map<number, number>>();
  const sumsByCell = new Map<number, Map<number, number[]>>();
  for (const { source, rows } of samples) {
    const known = numbers.get(source) ?? new Map<number, number>();
    numbers.set(source, known);
    for (let at = 0; at < rows.length; at += ROW_LENGTH) {
      const index = rows[at + ROW_LENGTH - 1];
      if (!known.has(index)) known.set(index, stations.push({ source, index }) - 1);
      const [station, key] = [known.get(index)!, cellOf(rows, at, cellSize)];
      if (!sumsByCell.has(key)) sumsByCell.set(key, new Map());
      const cell = sumsByCell.get(key)!;
      if (!cell.has(station)) cell.set(station, new Array(2 * (ROW_LENGTH - 1)).fill(0));
      const sums = cell.get(station)!;
      for (let field = 0; field < ROW_LENGTH - 1; field++) {
        if (field >= 3 && !(rows[at + field] > 0)) continue;
        sums[field] += rows[at + field];
        sums[ROW_LENGTH - 1 + field]++;
      }
    }
  }
  const cells = [...sumsByCell.values()].flatMap((cell) => {
    const all = cell.size > 1 ? [...cell].map((entry) => sightingOf(...entry)) : [];
    const isNear = (a: Sighting, b: Sighting): boolean =>
      a !== b && distance(a.centre, b.centre) < WIDEST_OFFSET * cellSize;
    const shared = all.filter((own) => all.some((other) => isNear(own, other)));
    return shared.length > 1 ? [shared] : [];
  });
  return { cellSize, stations, cells };
}

/** Finds floors and ceilings as the heights at which points cover much ground. */

/** One level of a building, by its heights in the coordinates at which it is shown. */
export interface Storey {
  readonly floor: number;
  readonly ceiling: number;
}

const BIN_METRES = 0.1;
const LOWEST_ROOM_METRES = 2;
/** A ceiling and the floor above it are no farther apart than this. */
const THICKEST_SLAB_METRES = 0.8;
/** A level covers this share of the ground that the largest does, and twice what walls do. */
const LEAST_SHARE = 0.15;
const ABOVE_WALLS = 2;

/** Counts cells of the plan and not points, so that the dense ring round a scanner has no weight. */
export class HeightCoverage {
  readonly #cells = new Map<number, Set<number>>();
  readonly #metre: number;
  readonly #cellSize: number;

  /** Both lengths are in the unit of the points. */
  constructor(metre: number, cellSize: number) {
    this.#metre = metre;
    this.#cellSize = cellSize;
  }

  add(positions: ArrayLike<number>, raisedBy = 0): void {
    for (let at = 0; at < positions.length; at += 3) {
      const bin = Math.round((positions[at + 2] + raisedBy) / this.#metre / BIN_METRES);
      const [column, row] = [positions[at] / this.#cellSize, positions[at + 1] / this.#cellSize];
      if (!this.#cells.has(bin)) this.#cells.set(bin, new Set());
      this.#cells.get(bin)!.add((Math.floor(column) << 15) ^ (Math.floor(row) & 0x7fff));
    }
  }

  /** The heights of level surfaces in metres, from the lowest. */
  #levels(): number[] {
    const areaOf = (bin: number): number => this.#cells.get(bin)?.size ?? 0;
    const bins = [...this.#cells.keys()].sort((a, b) => a - b);
    const areas = bins.map(areaOf).sort((a, b) => a - b);
    const least = Math.max(LEAST_SHARE * areas.at(-1)!, ABOVE_WALLS * areas[areas.length >> 1]);
    const isPeak = (bin: number): boolean =>
      areaOf(bin) >= least && areaOf(bin) > areaOf(bin - 1) && areaOf(bin) >= areaOf(bin + 1);
    return bins.filter(isPeak).map((bin) => bin * BIN_METRES);
  }

  /** From the lowest. Tables and shelves are passed over, as no room is that low. */
  storeys(): Storey[] {
    const levels = this.#levels();
    const storeys: Storey[] = [];
    for (let floor = levels[0]; ;) {
      const ceiling = levels.find((own) => own >= floor + LOWEST_ROOM_METRES);
      if (ceiling === undefined) return storeys;
      storeys.push({ floor: floor * this.#metre, ceiling: ceiling * this.#metre });
      floor = levels.findLast((own) => own <= ceiling + THICKEST_SLAB_METRES)!;
    }
  }
}

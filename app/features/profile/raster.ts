import type { Dataset, ProfilePoints, Vec3 } from '../../../engine/index.ts';

/** The distances and heights that a chart spans. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly low: number;
  readonly high: number;
}

export interface PlottedPoint {
  readonly dataset: Dataset;
  readonly distance: number;
  readonly position: Vec3;
}

/** After Okabe and Ito, whose colours people with any colour vision tell apart. */
const COLOURS = ['#56b4e9', '#e69f00', '#2fc79b', '#f0e442', '#cc79a7', '#ff7043', '#ffffff'];
const DOT = 2;
const REACH_PIXELS = 12;

export const colourOf = (index: number): string => COLOURS[Math.max(0, index) % COLOURS.length];

/** Any number of points in the memory of one picture. Each pixel remembers a point, for the readout. */
export class Raster {
  readonly image: ImageData;
  readonly #pixels: Uint32Array;
  /** For each pixel, its dataset's place in `#datasets` plus 1. */
  readonly #owners: Uint16Array;
  readonly #points: Float64Array;
  #datasets: Dataset[] = [];

  constructor(width: number, height: number) {
    this.image = new ImageData(width, height);
    this.#pixels = new Uint32Array(this.image.data.buffer);
    this.#owners = new Uint16Array(width * height);
    this.#points = new Float64Array(4 * width * height);
  }

  clear(): void {
    this.#pixels.fill(0);
    this.#owners.fill(0);
    this.#datasets = [];
  }

  add(
    { dataset, distances, positions }: ProfilePoints,
    { from, to, low, high }: Span,
    colour: string,
  ): void {
    const { width, height } = this.image;
    const [pixels, owners, points] = [this.#pixels, this.#owners, this.#points];
    const owner = this.#datasets.indexOf(dataset) + 1 || this.#datasets.push(dataset);
    const channels = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    const [ink] = new Uint32Array(Uint8Array.of(...channels, 255).buffer);
    const [perDistance, perHeight] = [width / (to - from), height / (high - low)];
    for (let i = 0; i < distances.length; i++) {
      const x = Math.floor((distances[i] - from) * perDistance - 0.5);
      const y = Math.floor((high - positions[3 * i + 2]) * perHeight - 0.5);
      if (!(x >= 0 && y >= 0 && x <= width - DOT && y <= height - DOT)) continue;
      const at = y * width + x;
      if (owners[at] === owner) continue;
      owners[at] = owner;
      pixels[at] = pixels[at + 1] = pixels[at + width] = pixels[at + width + 1] = ink;
      points[4 * at] = distances[i];
      for (let axis = 0; axis < 3; axis++) points[4 * at + 1 + axis] = positions[3 * i + axis];
    }
  }

  nearest(x: number, y: number): PlottedPoint | undefined {
    const { width, height } = this.image;
    let [best, least] = [-1, REACH_PIXELS];
    const around = (middle: number, limit: number): number[] =>
      Array.from(
        { length: 2 * REACH_PIXELS },
        (_, i) => Math.round(middle) - REACH_PIXELS + i,
      ).filter((at) => at >= 0 && at < limit);
    const columns = around(x, width);
    for (const row of around(y, height)) {
      for (const column of columns) {
        const away = Math.hypot(column + DOT / 2 - x, row + DOT / 2 - y);
        if (this.#owners[row * width + column] && away < least)
          [best, least] = [row * width + column, away];
      }
    }
    if (best < 0) return undefined;
    const [distance, ...position] = this.#points.subarray(4 * best, 4 * best + 4);
    return {
      dataset: this.#datasets[this.#owners[best] - 1],
      distance,
      position: position as Vec3,
    };
  }
}

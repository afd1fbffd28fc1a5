/**
 * What a camera sees first in each direction. Points are drawn as squares that close the gaps
 * between them, and the test takes that width off again. A surface therefore hides what lies behind
 * it, but never itself, however low the angle at which it is seen.
 */
import type { Lens } from '../model/lens.ts';

export const Visibility = { HIDDEN: 0, AT_AN_EDGE: 1, CLEAR: 2 } as const;

/** A point is hidden only by one that is nearer by more than this share, and this many of its spacings. */
const TOLERANCE = { share: 0.01, spacings: 2 };
const WIDEST_RADIUS = 40;

export class DepthMap {
  readonly #width: number;
  readonly #height: number;
  readonly #wraps: boolean;
  readonly #cellsPerRadian: number;
  readonly #ranges: Float32Array;
  readonly #radii: Uint8Array;

  constructor({ focal, wraps }: Lens, cellsPerRadian: number) {
    [this.#width, this.#height] = focal.map((own) => Math.ceil(cellsPerRadian / own));
    this.#wraps = wraps;
    this.#cellsPerRadian = cellsPerRadian;
    this.#ranges = new Float32Array(this.#width * this.#height).fill(Infinity);
    this.#radii = new Uint8Array(this.#ranges.length);
  }

  /** `place` is as `project` writes it, and `spacing` is the distance to the point's neighbours. */
  add(place: Float64Array, range: number, spacing: number): void {
    const cells = (spacing / range) * this.#cellsPerRadian * place[2];
    const radius = Math.max(1, Math.min(WIDEST_RADIUS, Math.ceil(cells)));
    const column = Math.floor(place[0] * this.#width);
    const row = Math.floor(place[1] * this.#height);
    const last = Math.min(this.#height - 1, row + radius);
    for (let y = Math.max(0, row - radius); y <= last; y++) {
      for (let x = column - radius; x <= column + radius; x++) {
        const at = this.#indexOf(x, y);
        if (at < 0 || range >= this.#ranges[at]) continue;
        this.#ranges[at] = range;
        this.#radii[at] = radius;
      }
    }
  }

  /** For a place inside the image. */
  visibilityOf(place: Float64Array, range: number, spacing: number): number {
    const column = Math.min(this.#width - 1, Math.trunc(place[0] * this.#width));
    const row = Math.min(this.#height - 1, Math.trunc(place[1] * this.#height));
    const at = this.#indexOf(column, row);
    const nearest = range * (1 - TOLERANCE.share) - TOLERANCE.spacings * spacing;
    if (this.#ranges[at] >= nearest) return Visibility.CLEAR;
    const radius = this.#radii[at];
    const around = this.#cellsAround(column, row, radius);
    const isOpen = (cell: number): boolean => this.#ranges[cell] >= nearest;
    if (around.some(isOpen)) return Visibility.CLEAR;
    // Spacings are estimates, so a neighbour's square may be wider than the one that covers the point.
    const widest = Math.max(...around.map((cell) => this.#radii[cell]));
    for (let offset = radius + 1; offset <= Math.min(widest, 2 * radius) + 2; offset++)
      if (this.#cellsAround(column, row, offset).some(isOpen)) return Visibility.AT_AN_EDGE;
    return Visibility.HIDDEN;
  }

  /** A cell, and those at that distance from it in eight directions. */
  #cellsAround(column: number, row: number, offset: number): number[] {
    const cells = [];
    for (let y = row - offset; y <= row + offset; y += offset) {
      for (let x = column - offset; x <= column + offset; x += offset) {
        const at = y < 0 || y >= this.#height ? -1 : this.#indexOf(x, y);
        if (at >= 0) cells.push(at);
      }
    }
    return cells;
  }

  /** -1 outside the image. */
  #indexOf(column: number, row: number): number {
    const width = this.#width;
    if (column >= 0 && column < width) return row * width + column;
    return this.#wraps ? row * width + ((column + width) % width) : -1;
  }
}

import { profilesOf } from '../../../engine/index.ts';
import type {
  Dataset,
  Profile,
  ProfileOptions,
  ProfilePoints,
  Viewer,
} from '../../../engine/index.ts';
import { Value } from '../../ui/value.ts';
import { colourOf, Raster } from './raster.ts';
import type { Span } from './raster.ts';

/** The first, evenly spread points are kept, so that the chart follows the pointer at once. */
const KEPT_POINTS = 400_000;
/** Reading waits this long for a drag or a zoom to pause. */
const PAUSE_MILLISECONDS = 120;
const MARGIN = 0.06;
const SHORTEST_SPAN = 1e-4;
const LONGEST_SPAN = 1e9;

/** One profile's points in a raster. What is not kept is read again when the span changes. */
export class Plot {
  /** Goes up whenever there is something new to show. */
  readonly revision = new Value(0);
  /** The points of each dataset along the whole line, so far. */
  readonly counts = new Map<Dataset, number>();
  raster = new Raster(1, 1);
  span: Span = { from: 0, to: 1, low: 0, high: 1 };
  error?: Error;
  readonly #viewer: Viewer;
  readonly #reads = new Map<'line' | 'span', { controller: AbortController; fraction: number }>();
  #profile?: Profile;
  #length = NaN;
  #kept: ProfilePoints[] = [];
  #seen = 0;
  #heights = [Infinity, -Infinity];
  #fitted = true;
  #trueScale = false;

  constructor(viewer: Viewer) {
    this.#viewer = viewer;
  }

  /** From 0 to 1; undefined once every point in the span is drawn. */
  get progress(): number | undefined {
    const fractions = [...this.#reads.values()].map(({ fraction }) => fraction);
    return fractions.length > 0 ? Math.min(...fractions) : undefined;
  }

  get trueScale(): boolean {
    return this.#trueScale;
  }

  set trueScale(on: boolean) {
    this.#trueScale = on;
    this.fit();
  }

  colourOf(dataset: Dataset): string {
    return colourOf(this.#viewer.layers.findIndex((own) => own === dataset));
  }

  load(profile: Profile): void {
    this.stop();
    const length = profilesOf(this.#viewer).lengthOf(profile);
    this.#fitted ||= length !== this.#length;
    this.#length = length;
    this.#profile = profile;
    this.#kept = [];
    this.#seen = 0;
    this.#heights = [Infinity, -Infinity];
    this.counts.clear();
    this.error = undefined;
    this.#read('line', { onPoints: (points) => this.#receive(points) });
    this.#redraw();
  }

  stop(): void {
    for (const { controller } of this.#reads.values()) controller.abort();
    this.#reads.clear();
    this.#announce();
  }

  resize(width: number, height: number): void {
    this.raster = new Raster(Math.max(1, width), Math.max(1, height));
    this.#redraw();
  }

  fit(): void {
    this.#fitted = true;
    this.#redraw();
  }

  /** Zooms in by `factor` about a pixel, and then drags the picture. */
  steer(factor: number, [x, y]: readonly number[], [dx, dy] = [0, 0]): void {
    const { from, to, low, high } = this.span;
    const { width, height } = this.raster.image;
    const [across, up] = [(to - from) / factor, (high - low) / factor];
    if ((factor > 1 && across < SHORTEST_SPAN) || across > LONGEST_SPAN) return;
    const left = from + ((to - from) * x - across * (x + dx)) / width;
    const top = high - ((high - low) * y - up * (y + dy)) / height;
    this.span = { from: left, to: left + across, low: top - up, high: top };
    this.#fitted = false;
    this.#redraw();
  }

  #receive(points: ProfilePoints): void {
    const { dataset, distances, positions } = points;
    this.counts.set(dataset, (this.counts.get(dataset) ?? 0) + distances.length);
    this.#seen += distances.length;
    if (this.#seen <= KEPT_POINTS) this.#kept.push(points);
    let [low, high] = this.#heights;
    const first = low > high;
    for (let at = 2; at < positions.length; at += 3) {
      low = Math.min(low, positions[at]);
      high = Math.max(high, positions[at]);
    }
    this.#heights = [low, high];
    const spare = (MARGIN / 4) * (this.span.high - this.span.low);
    const outgrown = first || low < this.span.low + spare || high > this.span.high - spare;
    if (this.#fitted && outgrown) this.#redraw();
    else this.#draw(points);
  }

  #draw(points: ProfilePoints): void {
    this.raster.add(points, this.span, this.colourOf(points.dataset));
    this.#announce();
  }

  #fittedSpan(profile: Profile): Span {
    const length = Math.max(this.#length, SHORTEST_SPAN);
    const [low, high] =
      this.#seen > 0 ? this.#heights : [profile.corners[0][2], profile.corners[0][2]];
    const { width, height } = this.raster.image;
    const across = length * (1 + MARGIN / 2);
    const up = Math.max(high - low, length / 100) * (1 + 2 * MARGIN);
    const wide = this.#trueScale ? Math.max(across, (up * width) / height) : across;
    const middle = (low + high) / 2;
    return {
      from: (length - wide) / 2,
      to: (length + wide) / 2,
      low: middle - up / 2,
      high: middle + up / 2,
    };
  }

  #redraw(): void {
    if (!this.#profile) return;
    if (this.#fitted) this.span = this.#fittedSpan(this.#profile);
    const { from, to, low, high } = this.span;
    if (this.#trueScale) {
      const { width, height } = this.raster.image;
      const reach = ((to - from) * height) / width / 2;
      this.span = { from, to, low: (low + high) / 2 - reach, high: (low + high) / 2 + reach };
    }
    this.raster.clear();
    for (const points of this.#kept) this.#draw(points);
    if (this.#seen > KEPT_POINTS)
      this.#read('span', { from, to, onPoints: (points) => this.#draw(points) });
    this.#announce();
  }

  async #read(kind: 'line' | 'span', options: ProfileOptions): Promise<void> {
    this.#reads.get(kind)?.controller.abort();
    const read = { controller: new AbortController(), fraction: 0 };
    const { signal } = read.controller;
    const onProgress = (fraction: number): void => {
      read.fraction = fraction;
      this.#announce();
    };
    this.#reads.set(kind, read);
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
    try {
      await profilesOf(this.#viewer).read(this.#profile!, { ...options, signal, onProgress });
    } catch (error) {
      if (!signal.aborted) this.error = error as Error;
    }
    if (this.#reads.get(kind) === read) this.#reads.delete(kind);
    this.#announce();
  }

  #announce(): void {
    this.revision.set(this.revision.get() + 1);
  }
}

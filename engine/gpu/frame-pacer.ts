/** Follows the frames that the GPU has yet to finish, and learns from them how much to draw. */
import { FrameBudget, ON_TIME_REFRESHES } from '../frame/frame-budget.ts';
import type { Gpu } from './gpu.ts';

/** Accumulation may take longer than a refresh, as nothing moves. */
const STILL_FRAME_MILLISECONDS = 40;
const DRAWING_MILLISECONDS = { least: 12, most: 25, share: 0.75 };

/** A frame that ends within a refresh shows only that the GPU is faster. It is taken to be this much. */
const UNSEEN_HEADROOM = 16;
/** The time of a frame with fewer points than this is that of its other work. */
const LEAST_TIMED_POINTS = 50_000;
/** Even software draws fewer than this within a refresh. */
const LEAST_QUICK_POINTS = 400_000;
const RATES_KEPT = 8;

/** A GPU that is too slow to keep up takes its time from the workers, so it rests while they build. */
const REST_PER_LATE_TIME = 3;
const LONGEST_REST_MILLISECONDS = 3000;

export interface SubmittedFrame {
  /** Points drawn, by kind. */
  readonly moving: number;
  readonly still: number;
  /** It shaded or presented a picture. */
  readonly presented: boolean;
  /** Some scan is being built. */
  readonly building: boolean;
}

function remember(rates: number[], rate: number): void {
  if (rates.push(rate) > RATES_KEPT) rates.shift();
}

export class FramePacer {
  readonly moving = new FrameBudget(50_000);
  readonly still = new FrameBudget(100_000);
  /** Until when accumulation should leave the processor to a build. */
  restUntil = 0;
  readonly #refreshMilliseconds: () => number;
  readonly #inFlight: (SubmittedFrame & { fence: WebGLSync })[] = [];
  /** Points a millisecond: of any recent frames, and of still frames that kept the GPU busy. */
  readonly #guessedRates: number[] = [];
  readonly #measuredRates: number[] = [];
  /** What recent frames have proved. Still frames can be late for their uploads alone. */
  readonly #seenRates: number[] = [];
  /** When the GPU began the oldest frame in flight. */
  #begun = 0;
  #lastMilliseconds = Infinity;

  constructor(refreshMilliseconds: () => number) {
    this.#refreshMilliseconds = refreshMilliseconds;
  }

  get unfinished(): number {
    return this.#inFlight.length;
  }

  get idle(): boolean {
    return this.unfinished === 0;
  }

  /** How long a frame may go on handing out blocks. The rest of a refresh is the page's. */
  get drawingMilliseconds(): number {
    const { least, most, share } = DRAWING_MILLISECONDS;
    return Math.min(most, Math.max(least, share * this.#refreshMilliseconds()));
  }

  /** The points that the GPU draws in a millisecond; 0 until a frame has shown it. */
  get gpuRate(): number {
    const measured = this.#measuredRates.length > RATES_KEPT / 2;
    const rates = measured ? [...this.#measuredRates, ...this.#seenRates] : this.#guessedRates;
    return Math.max(0, ...rates);
  }

  submit(gpu: Gpu, frame: SubmittedFrame, now: number): void {
    if (this.idle) this.#begun = now;
    this.#inFlight.push({ ...frame, fence: gpu.fence() });
  }

  /** Whether a frame may be drawn now. Never waits. */
  admits(gpu: Gpu, now: number): boolean {
    const frames = this.#inFlight;
    const ended = frames.splice(0, frames.findLastIndex(({ fence }) => gpu.hasPassed(fence)) + 1);
    for (const frame of ended) {
      gpu.release(frame.fence);
      this.#learn(frame, (now - this.#begun) / ended.length, now);
    }
    if (ended.length > 0) this.#begun = now;
    return this.idle || (frames.length === 1 && this.#mayFollow(frames[0]));
  }

  /** For when the context, and its fences, have gone. */
  forget(): void {
    this.#inFlight.length = 0;
  }

  /**
   * A second frame in flight keeps the GPU from waiting for the page, and hides the refresh that a
   * browser may take to report a fence. Behind a slow picture it would only add to the lag.
   */
  #mayFollow({ presented, building, moving }: SubmittedFrame): boolean {
    const keepsUp = this.#lastMilliseconds <= (ON_TIME_REFRESHES + 1) * this.#refreshMilliseconds();
    return presented ? keepsUp && moving > 0 : keepsUp || !building;
  }

  #learn({ moving, still, presented }: SubmittedFrame, milliseconds: number, now: number): void {
    const onTime = ON_TIME_REFRESHES * this.#refreshMilliseconds();
    const stillTarget = Math.max(onTime, STILL_FRAME_MILLISECONDS);
    const rate = (moving + still) / Math.max(this.#refreshMilliseconds(), milliseconds);
    if (moving + still > 0) this.#lastMilliseconds = milliseconds;
    if (moving + still >= LEAST_TIMED_POINTS) {
      const quick = milliseconds <= onTime && moving + still >= LEAST_QUICK_POINTS;
      remember(this.#seenRates, rate);
      remember(this.#guessedRates, quick ? UNSEEN_HEADROOM * rate : rate);
      if (milliseconds > onTime && !presented) remember(this.#measuredRates, rate);
    }

    this.moving.record(moving, milliseconds, onTime);
    if (moving > 0) {
      // The last picture's frames may have been late for their uploads, which the next is spared.
      this.still.reopen();
      return void (this.restUntil = 0);
    }
    this.still.record(still, milliseconds, stillTarget);
    const late = still > 0 && milliseconds > stillTarget;
    if (late)
      this.restUntil = now + Math.min(LONGEST_REST_MILLISECONDS, REST_PER_LATE_TIME * milliseconds);
  }
}

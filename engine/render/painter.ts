/** The life of one picture: moving frames, accumulation, cross-fades and preservation. */
import type { BlockLoader } from '../scene/block-loader.ts';
import type { Overview } from '../scene/overview.ts';
import { Accumulation } from '../view/accumulation.ts';
import type { Draw } from '../view/accumulation.ts';
import { movingDraws } from '../view/moving-draws.ts';
import { changeBetween } from '../view/sight.ts';
import type { Change, Sight } from '../view/sight.ts';
import type { BlockBuffers } from './block-buffers.ts';
import { DepthReadback } from './depth-readback.ts';
import { Display } from './display.ts';
import { probeGBuffer } from './g-buffer-probe.ts';
import type { Probe } from './g-buffer-probe.ts';
import { beginBlocks, clearGBuffer, createGBuffer } from './geometry-pass.ts';
import type { Gpu, Target } from './gpu.ts';
import { PreservedPoints } from './preserved-points.ts';
import { Shading, shadingKey } from './shading.ts';

export interface RenderSettings {
  /** `screen` stops at a point a pixel; `full` goes on to every point. */
  detail: 'screen' | 'full';
  /** Keeps accumulated detail while the camera moves. */
  preserve: boolean;
  /** Skips nodes that are hidden behind what has been drawn. */
  occlusion: boolean;
  fadeMilliseconds: number;
}

/** What all painters on one context share. */
export interface Studio {
  readonly gpu: Gpu;
  readonly buffers: BlockBuffers;
  readonly loader: BlockLoader;
  readonly overview: Overview;
  readonly settings: Readonly<RenderSettings>;
  /** Asks for a frame. */
  wake(): void;
}

export interface Budgets {
  readonly moving: number;
  readonly still: number;
}

export interface FrameReport {
  /** Points drawn in this frame, by kind. */
  moving: number;
  still: number;
  /** The canvas is out of date. */
  changed: boolean;
  /** When the next frame is wanted; absent if only news can make one necessary. */
  next?: number;
}

/** Pointer events skip frames, so a camera counts as still only after this long. */
const REST_MILLISECONDS = 70;
const FIRST_INTERVAL_MILLISECONDS = 300;
const LONGEST_INTERVAL_MILLISECONDS = 2000;
/** A picture with preserved detail is not replaced by a coarser one before this. */
const PATIENCE_MILLISECONDS = 2000;
/** The depth is copied again when the points drawn have grown by this share. */
const DEPTH_COPY_GROWTH = 0.1;

export class Painter {
  readonly display: Display;
  /** Since the last restart, by accumulation. */
  pointsDrawn = 0;
  readonly #studio: Studio;
  readonly #gBuffer: Target;
  readonly #preserved: PreservedPoints;
  readonly #depth: DepthReadback;
  readonly #shading: Shading;
  #sight?: Sight;
  #accumulation?: Accumulation;
  /** What the G-buffer holds, by draw number less one; absent while it holds a moving frame. */
  #draws?: Omit<Draw, 'block'>[];
  /** The picture on display: when it was made, how, and from how many points. */
  #shown = { time: -Infinity, key: '', points: 0, accumulated: false, preserved: false };
  #restartTime = 0;
  #pointsAtDepthCopy = 0;
  #presentedShare = 1;

  constructor(studio: Studio, width: number, height: number) {
    const { gpu } = studio;
    this.#studio = studio;
    this.#gBuffer = createGBuffer(gpu, width, height);
    this.display = new Display(gpu, width, height);
    this.#preserved = new PreservedPoints(gpu);
    this.#depth = new DepthReadback(gpu, width, height);
    this.#shading = new Shading(gpu);
  }

  get sight(): Sight | undefined {
    return this.#sight;
  }

  get accumulation(): Accumulation | undefined {
    return this.#accumulation;
  }

  /** Whether the display shows every point of `sight`, with no fade left to run. */
  isSettled(sight: Sight): boolean {
    if (changeBetween(this.#sight, sight) !== 'none' || !this.#accumulation) return false;
    this.#accumulation.extend(sight);
    return this.#accumulation.done && this.#isShown(sight) && this.#presentedShare === 1;
  }

  frame(sight: Sight, now: number, budgets: Budgets): FrameReport {
    const report: FrameReport = { moving: 0, still: 0, changed: false };
    const change = changeBetween(this.#sight, sight);
    if (change === 'points' && this.#wouldBlank(sight)) return report;

    this.#sight = sight;
    if (change !== 'none') this.#restart(change, now);
    const resting = now >= this.#restartTime + REST_MILLISECONDS;
    const reshade = !this.#draws && shadingKey(sight) !== this.#shown.key;
    if (change === 'points' || change === 'camera' || reshade) {
      report.moving = this.#drawMoving(sight, now, budgets.moving);
      report.changed = true;
      report.next = now + REST_MILLISECONDS;
    } else if (resting) {
      this.#accumulate(sight, budgets.still, report, now);
      this.#show(sight, now, report);
    } else {
      report.next = this.#restartTime + REST_MILLISECONDS;
    }

    const share = this.display.shareAt(now);
    report.changed ||= share !== this.#presentedShare;
    this.#presentedShare = share;
    if (share < 1) report.next = now;
    return report;
  }

  /** The point at a pixel, with the block it is from if the G-buffer holds an accumulation. */
  probe(pixel: readonly [number, number], radius: number): (Probe & Partial<Draw>) | undefined {
    const view = this.#sight?.view;
    const probe = view && probeGBuffer(this.#studio.gpu, this.#gBuffer, view, pixel, radius);
    return probe && { ...probe, ...this.#draws?.[probe.drawNumber - 1] };
  }

  release(): void {
    this.#accumulation?.cancel();
    this.#studio.gpu.release(this.#gBuffer);
    for (const part of [this.display, this.#preserved, this.#depth, this.#shading]) part.release();
  }

  /** A dataset's overview is about to arrive; better the old picture for a moment than a blank. */
  #wouldBlank(sight: Sight): boolean {
    const { overview } = this.#studio;
    const before = this.#sight;
    const pending = sight.datasets.filter((dataset) => overview.isPending(dataset));
    if (!before || pending.length === 0) return false;
    return pending.length === sight.datasets.length || pending.some((own) => before.datasets.includes(own));
  }

  #restart(change: Change, now: number): void {
    this.#accumulation?.cancel();
    this.#accumulation = undefined;
    this.#depth.cancel();
    this.pointsDrawn = this.#pointsAtDepthCopy = 0;
    this.#restartTime = now;
    if (change === 'points') this.#preserved.forget();
    // New trees hold the same points, so their picture stays up as if it had been preserved.
    if (change === 'trees') this.#shown = { ...this.#shown, accumulated: false, preserved: true };
  }

  #drawMoving(sight: Sight, now: number, budget: number): number {
    const { gpu, buffers, overview } = this.#studio;
    clearGBuffer(gpu, this.#gBuffer);
    this.#draws = undefined;

    const spare = budget - Math.min(this.#preserved.vertices, Math.floor(budget / 2));
    const draws = movingDraws(sight, overview, spare);
    const points = draws.reduce((sum, draw) => sum + draw.count, 0);
    const preserved = Math.max(0, Math.min(this.#preserved.vertices, budget - points));
    this.#preserved.draw(this.#gBuffer, sight, preserved);
    const drawBlock = beginBlocks(gpu, this.#gBuffer, sight);
    for (const { entry, count, dataset, gap } of draws) {
      drawBlock({ ...buffers.ofEntry(entry), count }, dataset, 1, gap);
    }

    this.#shading.shade(this.#gBuffer, sight, this.display.next(now, 0));
    const key = shadingKey(sight);
    this.#shown = { time: now, key, points, accumulated: false, preserved: preserved > 0 };
    return points + preserved;
  }

  #accumulate(sight: Sight, budget: number, report: FrameReport, now: number): void {
    const { gpu, buffers, loader, settings } = this.#studio;
    if (!this.#accumulation) {
      this.#accumulation = new Accumulation(sight, {
        loader,
        lastStage: settings.detail,
        onGpu: (dataset, key) => buffers.has(dataset, key),
        wake: () => this.#studio.wake(),
      });
      clearGBuffer(gpu, this.#gBuffer);
      this.#draws = [];
    }
    const accumulation = this.#accumulation;
    accumulation.extend(sight);
    accumulation.depthTiles = this.#depth.take() ?? accumulation.depthTiles;

    let drawBlock: ReturnType<typeof beginBlocks> | undefined;
    while (report.still < budget) {
      const draw = accumulation.next();
      if (!draw) break;
      const block = buffers.ofDraw(draw);
      drawBlock ??= beginBlocks(gpu, this.#gBuffer, sight);
      const { key, dataset, node } = draw;
      drawBlock(block, dataset, this.#draws!.push({ key, dataset, node }));
      report.still += block.count;
    }
    this.pointsDrawn += report.still;
    if (report.still > 0) report.next = now;

    const grown = this.pointsDrawn > this.#pointsAtDepthCopy * (1 + DEPTH_COPY_GROWTH);
    if (settings.occlusion && grown && !accumulation.done) {
      this.#depth.request(this.#gBuffer);
      this.#pointsAtDepthCopy = this.pointsDrawn;
    }
  }

  #isShown(sight: Sight): boolean {
    const { accumulated, points, key } = this.#shown;
    return accumulated && points === this.pointsDrawn && key === shadingKey(sight);
  }

  /** When the accumulation is next worth showing; absent if that depends on more being drawn. */
  #showTime(sight: Sight, accumulation: Accumulation): number | undefined {
    if (this.#isShown(sight)) return undefined;
    const { time, key, points, accumulated, preserved } = this.#shown;
    const finished = accumulation.done && sight.datasets.every((own) => own.state === 'ready');
    if (finished || (accumulated && key !== shadingKey(sight))) return 0;
    const age = time - this.#restartTime;
    const due = time + Math.min(LONGEST_INTERVAL_MILLISECONDS, FIRST_INTERVAL_MILLISECONDS + age / 2);
    if (accumulated || accumulation.hasReached('screen')) return due;
    if (!accumulation.hasReached('coarse')) return undefined;
    if (preserved) return Math.max(due, this.#restartTime + PATIENCE_MILLISECONDS);
    return this.pointsDrawn >= points ? due : undefined;
  }

  #show(sight: Sight, now: number, report: FrameReport): void {
    const { settings } = this.#studio;
    const accumulation = this.#accumulation!;
    const due = this.#showTime(sight, accumulation);
    if (due === undefined) return;
    const key = shadingKey(sight);
    const restyled = this.#shown.accumulated && key !== this.#shown.key;
    if (now < due || (this.#presentedShare < 1 && !restyled)) {
      report.next = Math.min(report.next ?? Infinity, Math.max(now, due));
      return;
    }

    const target = this.display.next(now, restyled ? 0 : settings.fadeMilliseconds);
    this.#shading.shade(this.#gBuffer, sight, target);
    const fresh = !this.#shown.accumulated || this.#shown.points !== this.pointsDrawn;
    const better = this.#preserved.vertices === 0 || accumulation.hasReached('screen');
    if (settings.preserve && fresh && better && this.pointsDrawn > 0) {
      this.#preserved.capture(this.#gBuffer, sight.view);
    }
    this.#shown = { time: now, key, points: this.pointsDrawn, accumulated: true, preserved: false };
    report.changed = true;
  }
}

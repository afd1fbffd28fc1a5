/** The life of one picture: moving frames, accumulation, cross-fades and preservation. */
import { distanceToBox } from '../base/box.ts';
import type { Accumulation } from '../frame/accumulation.ts';
import { changeBetween } from '../frame/view-state.ts';
import type { Change, ViewState } from '../frame/view-state.ts';
import { AccumulationTarget } from './accumulation-target.ts';
import { Display } from './display.ts';
import { probeGBuffer } from './g-buffer-probe.ts';
import type { Probe } from './g-buffer-probe.ts';
import { sourceOfDraw } from './geometry-pass.ts';
import type { Target } from './gpu.ts';
import type { Painting } from './paint-table.ts';
import { PreservedPoints } from './preserved-points.ts';
import { paintingIn } from './render-resources.ts';
import type { RenderResources } from './render-resources.ts';
import { shadingKey } from './shading.ts';
import type { DrawRecord } from './sweeps.ts';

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
/** Where shading is slow, pictures on the way are rarer, so that most of the time goes on points. */
const INTERVAL_PER_SHADING = 12;
const SLOWEST_INTERVAL_MILLISECONDS = 10_000;
/** The first picture on the way waits this many times as long, as the finished one may come first. */
const FIRST_INTERVAL_PER_SHADING = 4;
/** A picture with preserved detail is not replaced by a coarser one before this. */
const PATIENCE_MILLISECONDS = 2000;

/** The picture on display: when it was made, how, and from what. */
interface Shown {
  readonly time: number;
  readonly key: string;
  /** The points of a moving frame, or else the work of `GBufferContent`. */
  readonly work: number;
  readonly accumulated: boolean;
  readonly preserved: boolean;
  /** Its sweeps had ended. */
  readonly done: boolean;
}

export class PaneRenderer {
  readonly display: Display;
  readonly #onShaded?: (depths: Target) => void;
  readonly #resources: RenderResources;
  readonly #accumulationTarget: AccumulationTarget;
  readonly #preserved: PreservedPoints;
  #viewState?: ViewState;
  #shown: Shown = {
    time: -Infinity,
    key: '',
    work: 0,
    accumulated: false,
    preserved: false,
    done: false,
  };
  #restartTime = 0;
  #restartCause: Change = 'none';
  /** A pick waits for the G-buffer. */
  #hurried = false;
  /** From the picture on display to the next frame, which waits for the GPU. */
  #shadingMilliseconds?: number = 0;
  #presentedShare = 1;

  /** `onShaded` gets the target whose first channel holds a new picture's depths, for the moment. */
  constructor(
    resources: RenderResources,
    width: number,
    height: number,
    onShaded?: (depths: Target) => void,
  ) {
    this.#onShaded = onShaded;
    this.#resources = resources;
    this.#accumulationTarget = new AccumulationTarget(resources, width, height);
    this.display = new Display(resources.gpu, this.#accumulationTarget.gBuffer);
    this.#preserved = new PreservedPoints(resources.gpu);
  }

  get viewState(): ViewState | undefined {
    return this.#viewState;
  }

  get accumulation(): Accumulation | undefined {
    return this.#accumulationTarget.accumulation;
  }

  /** Since the last restart, by accumulation. The colour sweep of a smooth picture is not counted. */
  get pointsDrawn(): number {
    return this.#accumulationTarget.pointsDrawn;
  }

  /** Whether the G-buffer holds stored points, about one a pixel or more. */
  get pickable(): boolean {
    return this.#accumulationTarget.content?.reachedScreen ?? false;
  }

  /** Has the G-buffer become `pickable` as soon as it can, before the next picture is due. */
  hurry(): void {
    this.#hurried = true;
    this.#resources.wake();
  }

  /** Whether the display shows every point of `viewState`, with no fade left to run. */
  isSettled(viewState: ViewState): boolean {
    if (changeBetween(this.#viewState, viewState) !== 'none' || !this.accumulation) return false;
    if (this.#accumulationTarget.layerDetail.refining) return false;
    const painting = paintingIn(this.#resources, viewState);
    const done = this.#accumulationTarget.isDone(viewState, painting);
    return (
      done && this.#isShown(this.#keyOf(viewState, painting), done) && this.#presentedShare === 1
    );
  }

  frame(viewState: ViewState, now: number, budgets: Budgets): FrameReport {
    const report: FrameReport = { moving: 0, still: 0, changed: false };
    this.#shadingMilliseconds ??= this.#resources.pacer.idle ? now - this.#shown.time : undefined;
    const change = changeBetween(this.#viewState, viewState);
    if (change === 'points' && this.#wouldBlank(viewState)) return report;

    this.#viewState = viewState;
    if (change !== 'none') this.#restart(change, now);
    const resting = now >= this.#restartTime + REST_MILLISECONDS;
    const painting = paintingIn(this.#resources, viewState);
    // Another moving frame would throw away what the worker has drawn, whose picture will be restyled.
    const hasBegun = Boolean(this.#accumulationTarget.content) || this.pointsDrawn > 0;
    const reshade = !hasBegun && this.#keyOf(viewState, painting) !== this.#shown.key;
    if (change === 'points' || change === 'camera' || reshade) {
      report.moving = this.#drawMoving(viewState, painting, now, budgets.moving);
      report.changed = true;
      report.next = now + REST_MILLISECONDS;
    } else if (resting) {
      report.still = this.#accumulationTarget.advance(viewState, painting, budgets.still);
      if (report.still > 0) report.next = now;
      this.#show(viewState, painting, now, report);
      this.#hurried &&= !this.pickable;
      if (this.#hurried && this.accumulation!.hasReached('screen'))
        this.#accumulationTarget.update(false);
    } else {
      report.next = this.#restartTime + REST_MILLISECONDS;
    }

    const share = this.display.shareAt(now);
    report.changed ||= share !== this.#presentedShare;
    this.#presentedShare = share;
    if (share < 1) report.next = now;
    return report;
  }

  /**
   * While the GPU is still busy with the last moving frame, the worker can already begin. But the
   * first picture of new points should not have to share the processor with the next.
   */
  workWithoutGpu(viewState: ViewState, now: number): void {
    if (this.#restartCause === 'points') return;
    if (this.accumulation || now < this.#restartTime + REST_MILLISECONDS) return;
    if (changeBetween(this.#viewState, viewState) !== 'none') return;
    this.#accumulationTarget.beginInWorker(viewState, paintingIn(this.#resources, viewState));
  }

  /** The point at a pixel, with the draws that it may be from if the G-buffer holds an accumulation. */
  probe(
    pixel: readonly [number, number],
    radius: number,
  ): (Probe & { draws: DrawRecord[] }) | undefined {
    const view = this.#viewState?.view;
    const target = this.#accumulationTarget;
    const { gpu } = this.#resources;
    const probe =
      view && gpu.borrow(() => probeGBuffer(gpu, target.solidGBuffer, view, pixel, radius));
    if (!probe) return undefined;
    const draws = (target.content?.draws ?? []).filter(
      ({ dataset, node }, number) =>
        sourceOfDraw(dataset.slot, number) === sourceOfDraw(probe.slot, probe.drawNumber) &&
        (!node || distanceToBox(node.box, probe.position) <= probe.tolerance),
    );
    return { ...probe, draws };
  }

  release(): void {
    for (const part of [this.#accumulationTarget, this.display]) part.release();
  }

  /** A dataset's overview is about to arrive; better the old picture for a moment than a blank. */
  #wouldBlank(viewState: ViewState): boolean {
    const { overview } = this.#resources;
    const before = this.#viewState;
    const pending = viewState.datasets.filter((dataset) => overview.isPending(dataset));
    if (!before || pending.length === 0) return false;
    const shown = new Set(before.datasets);
    return pending.length === viewState.datasets.length || pending.some((own) => shown.has(own));
  }

  /** Differs when the same points must be shaded again. */
  #keyOf(viewState: ViewState, painting: Painting): string {
    return `${shadingKey(viewState, painting)} ${this.#accumulationTarget.layerDetail.revision}`;
  }

  #restart(change: Change, now: number): void {
    this.#accumulationTarget.restart();
    this.#restartTime = now;
    this.#restartCause = change;
    if (change === 'points') this.#preserved.forget();
    // New trees hold the same points, so their picture stays up as if it had been preserved.
    if (change === 'trees') this.#shown = { ...this.#shown, accumulated: false, preserved: true };
  }

  #drawMoving(viewState: ViewState, painting: Painting, now: number, budget: number): number {
    this.#preserved.forgetUnless(painting);
    const { points, preserved } = this.#accumulationTarget.drawMoving(
      viewState,
      this.#preserved,
      budget,
    );
    this.#accumulationTarget.shade(viewState, painting, this.display.next(now, 0));
    this.#onShaded?.(this.#accumulationTarget.composedGBuffer);
    const key = this.#keyOf(viewState, painting);
    this.#shown = {
      time: now,
      key,
      work: points,
      accumulated: false,
      preserved: preserved > 0,
      done: false,
    };
    return points + preserved;
  }

  #isShown(key: string, done: boolean): boolean {
    const shown = this.#shown;
    const { work } = this.#accumulationTarget;
    return shown.accumulated && shown.work === work && shown.key === key && shown.done === done;
  }

  /** When the accumulation is next worth showing; absent if that depends on more being drawn. */
  #showTime(viewState: ViewState, key: string, done: boolean): number | undefined {
    if (this.#isShown(key, done)) return undefined;
    const { time, work, accumulated, preserved } = this.#shown;
    const accumulation = this.accumulation!;
    const finished = done && viewState.datasets.every((own) => own.state === 'ready');
    if (finished || (accumulated && key !== this.#shown.key)) return 0;
    const age = time - this.#restartTime;
    const interval = Math.min(LONGEST_INTERVAL_MILLISECONDS, FIRST_INTERVAL_MILLISECONDS + age / 2);
    const perShading = accumulated ? INTERVAL_PER_SHADING : FIRST_INTERVAL_PER_SHADING;
    const pause = Math.min(
      SLOWEST_INTERVAL_MILLISECONDS,
      perShading * (this.#shadingMilliseconds ?? 0),
    );
    const due = time + Math.max(interval, pause);
    if (accumulated || accumulation.hasReached('screen')) return due;
    if (!accumulation.hasReached('coarse')) return undefined;
    if (preserved) return Math.max(due, this.#restartTime + PATIENCE_MILLISECONDS);
    return this.pointsDrawn >= work ? due : undefined;
  }

  #show(viewState: ViewState, painting: Painting, now: number, report: FrameReport): void {
    const { settings } = this.#resources;
    const target = this.#accumulationTarget;
    const key = this.#keyOf(viewState, painting);
    const done = target.isDone(viewState, painting);
    const due = this.#showTime(viewState, key, done);
    if (due === undefined) return;
    const restyled = this.#shown.accumulated && key !== this.#shown.key;
    if (now < due || (this.#presentedShare < 1 && !restyled)) {
      report.next = Math.min(report.next ?? Infinity, Math.max(now, due));
      return;
    }
    // A new style shows at once, on what the G-buffer has. Otherwise its arrival asks for a frame.
    if (!target.update(done) && !restyled) return;

    const into = this.display.next(now, restyled ? 0 : settings.fadeMilliseconds);
    const resolved = target.shade(viewState, painting, into);
    this.#onShaded?.(resolved ?? target.composedGBuffer);
    if (settings.preserve && resolved) this.#preserved.keep(resolved, viewState, painting);
    const { work, done: whole } = target.content!;
    this.#shown = {
      time: now,
      key,
      work,
      accumulated: true,
      preserved: false,
      done: done && whole,
    };
    this.#shadingMilliseconds = undefined;
    report.changed = true;
  }
}

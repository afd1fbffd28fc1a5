/** A G-buffer, and what draws into it: moving frames, or the sweeps over every point. */
import type { Accumulation } from '../frame/accumulation.ts';
import { movingDraws } from '../frame/moving-draws.ts';
import { chooseRoute } from '../frame/route.ts';
import type { Route } from '../frame/route.ts';
import { hasDraft } from '../frame/view-state.ts';
import type { ViewState } from '../frame/view-state.ts';
import { isAntiAliased } from '../scene/appearance.ts';
import {
  beginBlocks,
  clearGBuffer,
  createGBuffer,
  warmUpProgram,
  widening,
} from './geometry-pass.ts';
import { GpuSweeps, GpuSweepTargets } from './gpu-sweeps.ts';
import type { Target } from './gpu.ts';
import { LayerCompositor } from './layer-compositor.ts';
import { PaintTable } from './paint-table.ts';
import type { Painting } from './paint-table.ts';
import { PictureUpload } from './picture-upload.ts';
import type { PreservedPoints } from './preserved-points.ts';
import type { RenderResources } from './render-resources.ts';
import { Shading } from './shading.ts';
import type { GBufferContent, Sweeps } from './sweeps.ts';
import { canBlendFloats, canSum } from './weighted-sums.ts';
import { WorkerSweep } from './worker-sweep.ts';

/** Widened points may cover the picture about nine times over, however few they are. */
const WIDENING = { coverage: 3, leastPixels: 5, mostPixels: 40 };
/** With no preserved points, the overview alone must close surfaces, and its points lie unevenly. */
const CLOSING_GAPS = 2;

export class AccumulationTarget {
  /** The points alone. */
  readonly gBuffer: Target;
  readonly #resources: RenderResources;
  readonly #paints: PaintTable;
  readonly #shading: Shading;
  readonly #upload: PictureUpload;
  readonly #compositor: LayerCompositor;
  /** What was last drawn or shaded. */
  #viewState?: ViewState;
  #gpuTargets?: GpuSweepTargets;
  #sweeps?: Sweeps;
  #content?: GBufferContent;
  /** Of the sweeps since the last restart that a new colouring has replaced. */
  #earlier = { work: 0, points: 0 };

  constructor(resources: RenderResources, width: number, height: number) {
    const { gpu } = (this.#resources = resources);
    this.gBuffer = createGBuffer(gpu, width, height);
    this.#paints = new PaintTable(gpu);
    this.#shading = new Shading(gpu);
    this.#upload = new PictureUpload(gpu, this.gBuffer);
    this.#compositor = new LayerCompositor(gpu, this.gBuffer, resources.wake);
  }

  /** The points and all other layers, which are drawn now if they are out of date. */
  get composedGBuffer(): Target {
    const viewState = this.#viewState;
    return viewState ? this.#compositor.compose(viewState, this.#content?.work) : this.gBuffer;
  }

  /** The same with the see-through surfaces, which can be picked. */
  get solidGBuffer(): Target {
    const viewState = this.#viewState;
    return viewState
      ? this.#compositor.compose(viewState, this.#content?.work, true)
      : this.gBuffer;
  }

  /** Whether the layers that are not scans wait for detail, and how often some has come. */
  get layerDetail(): { readonly refining: boolean; readonly revision: number } {
    return this.#compositor;
  }

  /** The sweep that fills the G-buffer; absent until it has begun. */
  get accumulation(): Accumulation | undefined {
    return this.#sweeps?.accumulation;
  }

  /** What the G-buffer holds of the accumulation; absent while it holds a moving frame. */
  get content(): GBufferContent | undefined {
    return this.#content;
  }

  /** Since the last restart. A point that is drawn again for its colour is not counted again. */
  get pointsDrawn(): number {
    return Math.max(this.#earlier.points, this.#sweeps?.pointsDrawn ?? 0);
  }

  /** Goes up with everything that is drawn. */
  get work(): number {
    return this.#earlier.work + (this.#sweeps?.work ?? 0);
  }

  isDone(viewState: ViewState, painting: Painting): boolean {
    const sumsKey = this.#sumsKeyOf(viewState, painting);
    this.accumulation?.extend(viewState);
    return !this.#isObsolete(sumsKey) && Boolean(this.#sweeps?.isDone(sumsKey));
  }

  /** Stops the sweeps. The G-buffer keeps its points until something is drawn. */
  restart(): void {
    this.#sweeps?.cancel();
    this.#sweeps = undefined;
    this.#earlier = { work: 0, points: 0 };
    this.#compositor.invalidate();
    this.#content &&= { ...this.#content, work: -1, reachedScreen: false, done: false };
  }

  /** Draws prefixes of the preserved points and the overview. Returns how many of each. */
  drawMoving(
    viewState: ViewState,
    kept: PreservedPoints,
    budget: number,
  ): { points: number; preserved: number } {
    const { gpu, buffers, overview } = this.#resources;
    const { width, height, pixelRatio } = viewState.view;
    if (viewState.datasets.length === 0)
      warmUpProgram(gpu, this.gBuffer, viewState, buffers.placeholder);
    if (this.#sweeps) this.restart();
    clearGBuffer(gpu, this.gBuffer);
    this.#compositor.invalidate();
    this.#content = undefined;
    const draws = movingDraws(
      viewState,
      overview,
      budget - kept.countWithin(Math.floor(budget / 2)),
    );
    const points = draws.reduce((sum, draw) => sum + draw.count, 0);
    const preserved = kept.countWithin(Math.max(0, budget - points));
    kept.draw(this.gBuffer, viewState, preserved);

    const { coverage, leastPixels, mostPixels } = WIDENING;
    const affordable = coverage * Math.sqrt((width * height) / (points + preserved));
    const pixels = Math.min(
      mostPixels * pixelRatio,
      Math.max(leastPixels * pixelRatio, affordable),
    );
    const drawBlock = beginBlocks(gpu, this.gBuffer, viewState, widening(viewState, pixels));
    for (const { entry, count, dataset, gap } of draws) {
      drawBlock(
        buffers.ofEntry(entry, count),
        dataset,
        0,
        preserved > 0 ? gap : CLOSING_GAPS * gap,
      );
    }
    return { points, preserved };
  }

  /** Draws the blocks that are ready. Returns the points sent to the GPU, which stop at `budget`. */
  advance(viewState: ViewState, painting: Painting, budget: number): number {
    this.#viewState = viewState;
    if (this.#isObsolete(this.#sumsKeyOf(viewState, painting))) {
      this.#earlier = { work: this.work + 1, points: this.pointsDrawn };
      this.#sweeps!.cancel();
      this.#sweeps = undefined;
    }
    const sweeps = (this.#sweeps ??= this.#begin(viewState, painting));
    const drawn = sweeps.advance(viewState, painting, this.#sumsKeyOf(viewState, painting), budget);
    if (sweeps instanceof GpuSweeps) this.update(false);
    return drawn;
  }

  /** Begins the sweep if it is the worker's, which draws nothing on the GPU. */
  beginInWorker(viewState: ViewState, painting: Painting): void {
    if (this.#routeFor(viewState) === 'worker') this.advance(viewState, painting, 0);
  }

  /** Brings `content` up to date. False while the worker's picture is on its way. */
  update(done: boolean): boolean {
    const content = this.#sweeps?.update(done);
    if (content) this.#content = { ...content, work: this.#earlier.work + content.work };
    return content !== undefined;
  }

  /** Returns the resolved surface of a still picture: see `Shading`. */
  shade(viewState: ViewState, painting: Painting, into: Target): Target | undefined {
    this.#viewState = viewState;
    const gBuffer = this.composedGBuffer;
    const held = this.#content;
    const sumsKey = this.#sumsKeyOf(viewState, painting);
    const sums =
      sumsKey !== undefined && held?.sums?.key === sumsKey ? held.sums.textures : undefined;
    const still =
      this.#resources.settings.detail === 'full' && held?.complete ? 'complete' : 'partial';
    const content = held?.draws.length && !hasDraft(viewState.inView) ? still : 'rough';
    const paints = this.#paints.uniformsOf(painting, viewState.view);
    const hasDepth = gBuffer === this.gBuffer && (held?.hasDepth ?? true);
    const { transparent } = this.#resources.settings;
    const resolved = this.#shading.shade(
      { gBuffer, sums, content, hasDepth, painting, paints, transparent },
      viewState,
      into,
    );
    this.#compositor.blendOver(into, viewState);
    return resolved;
  }

  release(): void {
    this.restart();
    this.#resources.rasterWorker.release(this.gBuffer);
    this.#resources.gpu.release(this.gBuffer);
    for (const part of [
      this.#gpuTargets,
      this.#upload,
      this.#paints,
      this.#shading,
      this.#compositor,
    ])
      part?.release();
  }

  /** Absent if no sums are wanted. A draft keeps growing, which would begin them again and again. */
  #sumsKeyOf({ appearance, inView }: ViewState, painting: Painting): string | undefined {
    const wanted = (appearance.smooth || isAntiAliased(appearance)) && !hasDraft(inView);
    const possible = !(this.#sweeps instanceof GpuSweeps) || canSum(this.#resources.gpu);
    return wanted && possible ? painting.sumsKey : undefined;
  }

  /** The worker sums in the same sweep that finds the front, so other sums take a new one. */
  #isObsolete(sumsKey: string | undefined): boolean {
    const sweeps = this.#sweeps;
    return (
      sweeps instanceof WorkerSweep &&
      (sweeps.sumsKey !== sumsKey || this.#resources.rasterWorker.failed)
    );
  }

  #routeFor({ appearance }: ViewState): Route {
    const { gpu, loader, memory, pacer, rasterWorker, settings } = this.#resources;
    // All panes share the caches, so all must come to the same route.
    const shown = loader.scene.datasets.filter(({ visible }) => visible);
    if (rasterWorker.failed || shown.length === 0) return 'gpu';
    return chooseRoute({
      appearance,
      points: shown.reduce((sum, dataset) => sum + dataset.points, 0),
      pixels: this.gBuffer.width * this.gBuffer.height,
      preference: settings.route,
      gpuRate: pacer.gpuRate,
      workerRate: rasterWorker.rate,
      gpuCacheBytes: memory.gpuCacheBytes,
      budgetBytes: memory.totalBytes('worker'),
      blendsFloats: canBlendFloats(gpu),
    });
  }

  #begin(viewState: ViewState, painting: Painting): Sweeps {
    const resources = this.#resources;
    const route = this.#routeFor(viewState);
    if (route === 'gpu') {
      this.#upload.release();
      resources.rasterWorker.release(this.gBuffer);
      resources.memory.share(route);
      return new GpuSweeps(
        (this.#gpuTargets ??= new GpuSweepTargets(resources, this.gBuffer, this.#paints)),
        viewState,
      );
    }
    if (this.#gpuTargets) this.#content &&= { ...this.#content, sums: undefined };
    this.#gpuTargets?.release();
    this.#gpuTargets = undefined;
    resources.memory.share(route);
    const sumsKey = this.#sumsKeyOf(viewState, painting);
    return new WorkerSweep(resources, this.#upload, this.gBuffer, viewState, painting, sumsKey);
  }
}

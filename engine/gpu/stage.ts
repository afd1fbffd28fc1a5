/** The canvas: its context, its panes, and the loop that runs only while there is work. */
import { Emitter, when } from '../base/emitter.ts';
import { SceneCamera } from '../frame/camera.ts';
import { FrameClock } from '../frame/frame-clock.ts';
import type { BlockLoader } from '../scene/block-loader.ts';
import { isOpening } from '../scene/overview-sections.ts';
import type { Overview } from '../scene/overview.ts';
import type { Scene } from '../scene/scene.ts';
import { ArrivalPacer } from './arrival-pacer.ts';
import { BlockBuffers } from './block-buffers.ts';
import { compileAhead } from './compile-ahead.ts';
import { DrawFailures } from './draw-failures.ts';
import { FramePacer } from './frame-pacer.ts';
import { Gpu } from './gpu.ts';
import { MemoryBudget } from './memory-budget.ts';
import type { Overlay } from './overlay.ts';
import { Pane, WHOLE_CANVAS } from './pane.ts';
import type { CanvasSize, PaneSetup } from './pane.ts';
import { RasterWorker } from './raster-worker.ts';
import type { RenderResources, RenderSettings } from './render-resources.ts';
import type { StageHost } from './stage-host.ts';

export interface StageOptions extends RenderSettings {
  /** See `MemoryBudget`. */
  memoryBytes?: number;
  /** Fixes the points of a moving frame, which otherwise adapt to the device. */
  movingPoints?: number;
  host?: StageHost;
}

/** The screen targets take about 57 bytes a pixel, so larger canvases are scaled up. */
export const MAX_PIXELS = 3840 * 2160;

export class Stage {
  readonly canvas: HTMLCanvasElement;
  /** The first pane's camera, unless a layout says otherwise. */
  readonly camera = new SceneCamera();
  /** Fires after every frame that did anything. */
  readonly framed = new Emitter();
  readonly failures = new DrawFailures();
  /** Call `repaint` when one of them changes. */
  readonly overlays = new Set<Overlay>();
  /** Frames that have drawn or presented something, ever. */
  frames = 0;
  readonly #scene: Scene;
  readonly #options: StageOptions;
  readonly #clock = new FrameClock(() => this.#tryFrame());
  readonly #pacer = new FramePacer(() => this.#clock.refreshMilliseconds);
  readonly #arrivals = new ArrivalPacer();
  readonly #signal: AbortSignal;
  #resources: RenderResources;
  #panes: Pane[] = [];
  #stopCameras: (() => void)[] = [];
  #size: CanvasSize = { width: 1, height: 1, pixelRatio: 1 };
  #stale = true;
  /** Hundreds of tiles change it many times between two frames, so only a frame frees its buffers. */
  #overviewHasChanged = false;
  #awaited = 0;

  constructor(
    canvas: HTMLCanvasElement,
    parts: { scene: Scene; loader: BlockLoader; overview: Overview },
    options: StageOptions,
    signal: AbortSignal,
  ) {
    const attributes: WebGLContextAttributes = {
      antialias: false,
      depth: false,
      powerPreference: 'high-performance',
    };
    const gl = canvas.getContext('webgl2', attributes);
    if (!gl) {
      throw new Error('Stillpoint needs WebGL2, which this browser lacks or has switched off.');
    }
    const { scene, loader, overview } = parts;
    this.canvas = canvas;
    this.#scene = scene;
    this.#options = options;
    this.#signal = signal;
    const wake = (): void => this.wake();
    // Blocks that arrive after a failed frame would only make it fail again.
    const wakeForBlocks = (): void => void (this.failures.current || wake());
    const rasterWorker = new RasterWorker(signal);
    const equip = (): RenderResources => {
      const gpu = new Gpu(gl, options.host?.borrow);
      const buffers = new BlockBuffers(gpu, overview);
      const holders = { gpu, buffers, loader, overview, rasterWorker, overlays: this.overlays };
      const memory = new MemoryBudget(holders, options.memoryBytes);
      return { ...holders, memory, pacer: this.#pacer, settings: options, wake: wakeForBlocks };
    };
    this.#resources = equip();
    this.setPanes([
      { camera: this.camera, region: WHOLE_CANVAS, crop: WHOLE_CANVAS, shows: () => true },
    ]);

    for (const changed of [scene.changed, overview.changed]) {
      changed.on(() => {
        this.#overviewHasChanged = true;
        wake();
      });
    }
    scene.removed.on((dataset) => {
      this.#resources.buffers.forget(dataset);
      if (scene.datasets.length > 0) return;
      this.#resources.buffers.pruneOverview();
      for (const pane of this.#panes) pane.release();
    });
    const lose = (event: Event): void => {
      // Without this, the browser never restores the context.
      event.preventDefault();
      this.#release();
      this.failures.contextLost();
    };
    const restore = (): void => {
      this.failures.clear();
      this.#resources = equip();
      wake();
    };
    canvas.addEventListener('webglcontextlost', lose, { signal });
    canvas.addEventListener('webglcontextrestored', restore, { signal });
    const observer = new ResizeObserver(wake);
    observer.observe(canvas);
    // A window that moves to another screen changes its pixel ratio, but not the canvas's size.
    addEventListener('resize', wake, { signal });
    signal.addEventListener('abort', () => {
      observer.disconnect();
      this.failures.clear();
      this.#release();
    });
    this.#measure();
    const firstScan = new AbortController();
    scene.changed.on(() => scene.datasets.length > 0 && firstScan.abort());
    const spareGpu = (): Gpu | undefined => (this.#pacer.idle ? this.#resources.gpu : undefined);
    compileAhead(spareGpu, AbortSignal.any([signal, firstScan.signal]));
  }

  get panes(): readonly Pane[] {
    return this.#panes;
  }

  /** Replaced when a lost context is restored. */
  get resources(): RenderResources {
    return this.#resources;
  }

  /** Those of `frames` that the GPU is known to have finished. */
  get framesEnded(): number {
    return this.frames - this.#pacer.unfinished;
  }

  /** Whether the canvas shows the complete picture of every pane. */
  get settled(): boolean {
    this.#measure();
    if (this.#awaited > 0) return false;
    return !this.#stale && this.#pacer.idle && this.#panes.every((pane) => pane.settled);
  }

  /** Panes keep their pictures as far as their new setups allow. */
  setPanes(setups: readonly PaneSetup[]): void {
    const { host } = this.#options;
    if (host && setups.length > 1) throw new RangeError('An embedded viewer has only one pane.');
    for (const pane of this.#panes.slice(setups.length)) pane.release();
    this.#panes = setups.map((setup, index) => {
      const pane =
        this.#panes[index] ??
        host?.createPane(this.#scene, setup) ??
        new Pane(this.#scene, () => this.#size, setup);
      pane.setup = setup;
      return pane;
    });
    for (const stop of this.#stopCameras) stop();
    this.#stopCameras = setups.map(({ camera }) => camera.changed.on(() => this.wake()));
    this.#stale = true;
    this.wake();
  }

  /** The pane seen at a point in CSS pixels; the first, if none is. */
  paneAt(x: number, y: number): Pane {
    return this.#panes.findLast((pane) => pane.covers(x, y)) ?? this.#panes[0];
  }

  wake(): void {
    if (!this.#signal.aborted) this.#clock.request();
  }

  /** Keeps the picture from counting as settled until `work` has ended. */
  settlesAfter<Result>(work: Promise<Result>): Promise<Result> {
    this.#awaited++;
    return work.finally(() => {
      this.#awaited--;
      this.repaint();
    });
  }

  /** Puts the pictures on the canvas again, without drawing them anew. */
  repaint(): void {
    this.#stale = true;
    this.wake();
  }

  /** Draws a frame at once, however busy the GPU is, for a host whose camera has moved. */
  drawNow(): void {
    if (!this.#signal.aborted) this.#tryFrame(true);
  }

  /**
   * Resolves once `test` passes, which is tried after every frame and whenever one of `others`
   * fires. Rejects if a frame fails first.
   */
  async until(test: () => boolean, signal: AbortSignal, others: Emitter[] = []): Promise<void> {
    const failure = new AbortController();
    const stop = this.failures.occurred.on((error) => failure.abort(error));
    // What made the last frame fail may have changed since, so it is tried again.
    if (this.failures.current) this.wake();
    try {
      await when(test, [...others, this.framed], AbortSignal.any([signal, failure.signal]));
    } finally {
      stop();
    }
  }

  /** Draws the panes' pictures to the canvas, whose content lasts only until the task ends. */
  present(now = performance.now()): void {
    for (const pane of this.#panes) pane.present(this.#resources.gpu.gl, now, this.#resources);
  }

  #release(): void {
    this.#clock.cancel();
    for (const pane of this.#panes) pane.release();
    this.#resources.gpu.dispose();
    this.#pacer.forget();
  }

  /** Matches the drawing buffer to the canvas's size on the page. */
  #measure(): void {
    const { host } = this.#options;
    if (host) return void (this.#size = host.size);
    const { canvas } = this;
    const [cssWidth, cssHeight] = [canvas.clientWidth, canvas.clientHeight];
    const laidOut = cssWidth > 0 && cssHeight > 0;
    const fitting = Math.sqrt(MAX_PIXELS / (cssWidth * cssHeight));
    const pixelRatio = laidOut ? Math.min(devicePixelRatio, fitting) : 1;
    const width = Math.max(1, laidOut ? Math.round(cssWidth * pixelRatio) : canvas.width);
    const height = Math.max(1, laidOut ? Math.round(cssHeight * pixelRatio) : canvas.height);
    this.#size = { width, height, pixelRatio };
    if (canvas.width === width && canvas.height === height) return;
    Object.assign(canvas, { width, height });
    this.#pacer.moving.reopen();
    // A canvas with no size in CSS takes that of its buffer, and would grow with every frame.
    if (canvas.clientWidth !== cssWidth) canvas.style.width = `${cssWidth}px`;
    if (canvas.clientHeight !== cssHeight) canvas.style.height = `${cssHeight}px`;
    this.#stale = true;
    this.wake();
  }

  #tryFrame(urgent = false): void {
    const { gl, borrow } = this.#resources.gpu;
    const { failures } = this;
    if (gl.isContextLost()) {
      if (failures.current) failures.fail(failures.current);
      return;
    }
    failures.current = undefined;
    try {
      this.#frame(urgent);
    } catch (error) {
      // A half-drawn picture cannot be carried on, so the next frame starts afresh.
      for (const pane of this.#panes) pane.release();
      borrow(() => gl.disable(gl.SCISSOR_TEST));
      this.#stale = true;
      if (!gl.isContextLost()) failures.fail(error);
    }
  }

  #frame(urgent: boolean): void {
    const { gpu } = this.#resources;
    const [pacer, now] = [this.#pacer, performance.now()];
    const { opensMany } = this.#scene;
    if (!pacer.admits(gpu, now) && !urgent) {
      for (const pane of opensMany ? [] : this.#panes)
        pane.renderer?.workWithoutGpu(pane.viewState, now);
      return this.#clock.request();
    }
    const restUntil = opensMany && !urgent ? this.#arrivals.restUntil(this.#panes, now) : 0;
    if (now < restUntil) return this.#clock.request(restUntil);
    this.#measure();
    if (this.#overviewHasChanged) this.#resources.buffers.pruneOverview();
    this.#overviewHasChanged = false;

    const building = this.#scene.datasets.some(isOpening);
    const resting = building && now < pacer.restUntil;
    const share = 1 / this.#panes.length;
    const budgets = {
      moving: Math.ceil((this.#options.movingPoints ?? pacer.moving.points) * share),
      still: resting ? 0 : Math.ceil(pacer.still.points * share),
    };
    const reports = gpu.borrow(() =>
      this.#panes.map((pane) => pane.frame(this.#resources, now, budgets)),
    );
    const moving = reports.reduce((sum, report) => sum + report.moving, 0);
    const still = reports.reduce((sum, report) => sum + report.still, 0);
    const changed = this.#stale || reports.some((report) => report.changed);
    if (opensMany && moving > 0) this.#arrivals.restarted(this.#panes, now);
    if (changed) this.present(now);
    this.#stale = false;
    this.#resources.memory.share();

    if (changed || still > 0) {
      this.frames++;
      pacer.submit(gpu, { moving, still, presented: changed, building }, now);
    }
    const wanted = reports.map((report) => report.next ?? Infinity);
    const next = pacer.idle ? Math.min(...wanted, resting ? pacer.restUntil : Infinity) : 0;
    if (next < Infinity) this.#clock.request(next);
    else if (this.#panes.every((pane) => pane.settled)) this.failures.clear();
    this.framed.emit();
  }
}

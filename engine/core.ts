/** The parts behind a viewer, wired together. Features reach them through `coreOf`. */
import { when } from './base/emitter.ts';
import { Controls } from './frame/controls.ts';
import { keepOpeningView } from './gpu/opening-view.ts';
import type { StageHost } from './gpu/stage-host.ts';
import { StageViewQuery } from './gpu/stage-view-query.ts';
import { Stage } from './gpu/stage.ts';
import { BlockLoader } from './scene/block-loader.ts';
import { Builder } from './scene/builder.ts';
import { Importer } from './scene/importer.ts';
import { LayerChanges } from './scene/layer-changes.ts';
import { Overview } from './scene/overview.ts';
import type { SceneDataset } from './scene/scene-dataset.ts';
import { Scene } from './scene/scene.ts';
import { createBrowserPool } from './workers/browser-pool.ts';

export interface ViewerOptions {
  /** `'screen'` stops at about a point a pixel. The default, `'full'`, goes on to every point. */
  detail?: 'screen' | 'full';
  /** The size of the overview that all datasets share. Default: two million. */
  overviewPoints?: number;
  /** Fixes the points drawn in a moving frame. By default they adapt to the device. */
  movingPoints?: number;
  /** The budget for drawing: screen targets, the overview and cached blocks. See `docs/api.md`. */
  memoryBytes?: number;
  /** What draws a still picture. By default, whichever measures faster on this device. */
  route?: 'auto' | 'gpu' | 'worker';
  /** Keep built scans in IndexedDB. Default: true. */
  cache?: boolean;
  /** Keep accumulated detail while the camera moves. Default: true. */
  preserve?: boolean;
  /** Skip what is hidden behind nearer points. Default: true. */
  occlusion?: boolean;
  /** How long new detail takes to fade in. Default: 200. */
  fadeMilliseconds?: number;
  /** Steer the camera by pointer and keyboard. Default: true. */
  controls?: boolean;
}

/** Other work waits no longer than this for the first picture, which a lost context never draws. */
const FIRST_PICTURE_MILLISECONDS = 2000;

export class Core {
  readonly scene: Scene;
  readonly builder: Builder;
  readonly importer: Importer;
  readonly overview: Overview;
  readonly stage: Stage;
  readonly controls?: Controls;
  readonly changes: LayerChanges;
  readonly #controller = new AbortController();

  constructor(canvas: HTMLCanvasElement, options: ViewerOptions & { host?: StageHost }) {
    const { route = 'auto', overviewPoints = 2e6, cache = true, controls = true } = options;
    const { detail = 'full', preserve = true, occlusion = true, fadeMilliseconds = 200 } = options;
    const scene = (this.scene = new Scene(createBrowserPool(this.signal)));
    try {
      const loader = new BlockLoader(scene);
      const onScreen = (dataset: SceneDataset): Promise<void> => this.#onScreen(dataset);
      const overview = (this.overview = new Overview(
        scene,
        loader,
        Math.floor(overviewPoints),
        onScreen,
      ));
      const settings = { detail, preserve, occlusion, fadeMilliseconds, route };
      const limits = { memoryBytes: options.memoryBytes, movingPoints: options.movingPoints };
      const parts = { scene, loader, overview };
      const stage = (this.stage = new Stage(
        canvas,
        parts,
        { ...settings, ...limits, host: options.host, transparent: Boolean(options.host) },
        this.signal,
      ));
      this.builder = new Builder(scene, cache);
      this.importer = new Importer(scene, this.builder, new StageViewQuery(stage, onScreen));
      if (controls) this.controls = new Controls(canvas, (x, y) => stage.paneAt(x, y), this.signal);
      keepOpeningView(scene, stage);
      this.changes = new LayerChanges(scene);
      stage.failures.reported.on((error) => this.changes.error.emit(error));
      scene.pool.runOnEveryWorker('open.preload', undefined);
      scene.pool.warm();
    } catch (error) {
      // Nobody gets a viewer to dispose of.
      this.dispose();
      throw error;
    }
  }

  /** Aborts when the viewer is disposed. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Whether every layer is ready and cached, or has failed, and the picture is complete. */
  get settled(): boolean {
    const finished = this.scene.layers.every(
      ({ state, facts }) => (state === 'ready' && !facts.copying) || state === 'failed',
    );
    return finished && !this.overview.loading && this.stage.settled;
  }

  /** Resolves once `test` passes, which is tried after every change and every frame. */
  when(test: () => boolean, signal: AbortSignal = this.signal): Promise<void> {
    return when(test, [this.scene.changed, this.overview.changed, this.stage.framed], signal);
  }

  /** Like `when`, for a test that needs a picture: it rejects if drawing fails first. */
  whenDrawn(test: () => boolean, signal: AbortSignal = this.signal): Promise<void> {
    return this.stage.until(test, signal, [this.scene.changed, this.overview.changed]);
  }

  /** Resolves once the dataset's first overview is on the canvas; rejects if it or drawing fails. */
  async shown(dataset: SceneDataset): Promise<void> {
    const painted = (): boolean =>
      this.stage.panes.every(
        (pane) =>
          !pane.content.datasets.includes(dataset) ||
          (pane.renderer?.viewState?.datasets.includes(dataset) &&
            !this.overview.isPending(dataset)),
      );
    const failed = (): boolean => dataset.state === 'failed';
    // Hundreds of tiles may wait here, and a change of the overview shows only with the next frame.
    const isShown = (): boolean => failed() || (dataset.hasPoints && painted());
    await this.stage.until(isShown, dataset.signal, [this.scene.changed]);
    if (failed()) throw dataset.error;
  }

  dispose(): void {
    for (const layer of this.scene.layers) this.scene.remove(layer);
    this.#controller.abort();
    this.scene.pool.dispose();
  }

  /** Like `shown`, but the GPU has also ended that frame. It never rejects. */
  #onScreen(dataset: SceneDataset): Promise<void> {
    const drawn = this.shown(dataset).then(() => {
      const { frames } = this.stage;
      return this.when(() => this.stage.framesEnded >= frames, dataset.signal);
    });
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, FIRST_PICTURE_MILLISECONDS);
      void drawn.catch(() => {}).then(() => resolve(clearTimeout(timer)));
    });
  }
}

const cores = new WeakMap<object, Core>();

export function attachCore(viewer: object, core: Core): Core {
  cores.set(viewer, core);
  return core;
}

export function coreOf(viewer: object): Core {
  const core = cores.get(viewer);
  if (!core) throw new TypeError('Expected a Stillpoint Viewer.');
  return core;
}

/** Makes `create` run once for each viewer: a feature's state lives as long as its viewer. */
export function perViewer<Feature>(create: (core: Core) => Feature): (viewer: object) => Feature {
  const made = new WeakMap<Core, Feature>();
  return (viewer) => {
    const core = coreOf(viewer);
    if (!made.has(core)) made.set(core, create(core));
    return made.get(core)!;
  };
}

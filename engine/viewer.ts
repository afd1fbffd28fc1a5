import { attachCore, Core } from './core.ts';
import type { ViewerOptions } from './core.ts';
import * as fileTypes from './file-types.ts';
import type { ScanStatement } from './formats/statement.ts';
import type { Camera } from './frame/camera.ts';
import { zoomPanes } from './gpu/opening-view.ts';
import { pickPoint } from './gpu/pick.ts';
import { statsOf } from './gpu/stats.ts';
import type { ViewerStats } from './gpu/stats.ts';
import type { Dataset, DatasetState } from './scene/dataset.ts';
import type { Layer, LayerFactory, PickedPoint } from './scene/layer.ts';
import { Opener } from './opening/opener.ts';
import { checkedOptions } from './scene/origins.ts';
import type { SceneLayer } from './scene/scene-layer.ts';
import { sourceOf } from './scene/source-of.ts';
import type { ScanSource } from './scene/source-of.ts';

export interface OpenOptions extends ScanStatement {
  /** By default, that of the file or URL. */
  name?: string;
  /** Sent with every request for a URL. */
  headers?: Record<string, string>;
  /** For text: what each column holds, such as `['x', 'y', 'z', '-', 'intensity']`. */
  columns?: readonly string[];
  /** Removes the dataset, unless it is ready by then. */
  signal?: AbortSignal;
}

/** `change`: the datasets or the scene changed. `frame`: the picture, camera or stats may have. */
export type ViewerEvent = 'change' | 'frame';

/** The arguments that each event's listeners get. See `docs/api.md`. */
export interface ViewerEvents {
  change: [];
  frame: [];
  error: [error: Error, dataset?: Dataset];
  added: [layer: Layer];
  removed: [layer: Layer];
  state: [layer: Layer, before: DatasetState];
  progress: [layer: Layer];
  visibility: [layer: Layer];
  placement: [layer: Layer];
  appearance: [];
  clips: [];
  camera: [camera: Camera];
  settled: [];
}

type Subscriptions = {
  [Name in keyof ViewerEvents]: {
    on(listener: (...args: ViewerEvents[Name]) => void): () => void;
  };
};

/** Gets a `GraphicsError`; or the `error` of a dataset, with that dataset. */
export type ViewerErrorListener = (error: Error, dataset?: Dataset) => void;

/** `camera` and `settled` are watched for only while they have a listener. */
function eventsOf(core: Core): Subscriptions {
  const { scene, overview, stage, changes } = core;
  const cameras = (): Map<Camera, object> =>
    new Map(stage.panes.map(({ camera }) => [camera, camera.state]));
  return {
    ...changes,
    change: scene.changed,
    frame: stage.framed,
    camera: {
      on(listener) {
        let known = cameras();
        return stage.framed.on(() => {
          const before = known;
          known = cameras();
          for (const [camera, state] of known) if (before.get(camera) !== state) listener(camera);
        });
      },
    },
    settled: {
      on(listener) {
        let settled = core.settled;
        const check = (): void => {
          const before = settled;
          settled = !core.signal.aborted && core.settled;
          if (settled && !before) listener();
        };
        const stops = [scene.changed, overview.changed, stage.framed].map((own) => own.on(check));
        return () => stops.forEach((stop) => stop());
      },
    },
  };
}

export class Viewer {
  readonly #core: Core;
  readonly #opener: Opener;

  /** Throws if the browser has no WebGL2. */
  constructor(canvas: HTMLCanvasElement, options: ViewerOptions = {}) {
    this.#core = attachCore(this, new Core(canvas, options));
    this.#opener = new Opener(this.#core, Object.values(fileTypes));
  }

  /** In the order they were opened. One that failed stays until it is removed. */
  get datasets(): readonly Dataset[] {
    return [...this.#core.scene.datasets];
  }

  /** The datasets and all other layers, in the order they were added. */
  get layers(): readonly Layer[] {
    return [...this.#core.scene.layers];
  }

  get camera(): Camera {
    return this.#core.stage.camera;
  }

  get stats(): ViewerStats {
    return statsOf(this.#core.stage);
  }

  /**
   * Resolves once the first overview shows. Building goes on; `settled` waits for it. Each scan of a
   * ZIP archive or a list of tiles becomes a dataset, and this resolves with the first. A mesh, a
   * building model or a drawing becomes a layer.
   */
  async open(input: ScanSource, options: OpenOptions = {}): Promise<Dataset> {
    const { signal } = options;
    const reading = checkedOptions(options);
    this.#core.signal.throwIfAborted();
    signal?.throwIfAborted();
    return this.#opener.shown(this.#opener.open(sourceOf(input, options), reading, signal));
  }

  /** Defines a type of layer for this viewer. Layers of a loaded scene that lacked it now load. */
  registerLayer<Data>(type: string, create: LayerFactory<Data>): void {
    const { layerTypes, customLayers } = this.#core.scene;
    if (typeof type !== 'string' || !type || typeof create !== 'function')
      throw new TypeError('A type of layer needs a name, and a function that makes its content.');
    if (type === 'points' || layerTypes.has(type))
      throw new RangeError(`The type of layer "${type}" is already registered.`);
    layerTypes.set(type, create as LayerFactory);
    for (const layer of customLayers)
      if (layer.type === type) void layer.load(layerTypes.get(type));
  }

  /** Resolves once the layer's content is made. One that fails stays until it is removed. */
  async addLayer(type: string, data?: unknown, options: { name?: string } = {}): Promise<Layer> {
    const { scene, signal } = this.#core;
    signal.throwIfAborted();
    if (!scene.layerTypes.has(type))
      throw new RangeError(`The type of layer "${type}" is not registered.`);
    const layer = scene.addCustom({ type, data, name: String(options.name ?? type) });
    await this.#core.when(() => layer.state !== 'reading', layer.signal);
    if (layer.error) throw layer.error;
    return layer;
  }

  /** Takes a layer out of the scene, cancelling any build. A finished one stays in the cache. */
  remove(dataset: Dataset): void {
    this.#core.scene.remove(dataset as SceneLayer);
  }

  /** Frames some layers, or all that are visible. */
  zoomTo(...datasets: Dataset[]): void {
    zoomPanes(this.#core.stage, datasets as SceneLayer[]);
  }

  /** Resolves when every dataset is built and cached, or has failed, and the picture is complete. */
  settled(): Promise<void> {
    return this.#core.whenDrawn(() => this.#core.settled);
  }

  /** The foreground point at or near a place on the canvas, in CSS pixels from its top left. */
  pick(x: number, y: number): Promise<PickedPoint | null> {
    const { scene, stage, signal } = this.#core;
    return pickPoint(scene, stage, [x, y], signal);
  }

  /** What the canvas shows now, as a PNG. */
  async snapshot(): Promise<Blob> {
    const { stage } = this.#core;
    await this.#core.whenDrawn(() => stage.panes.every((pane) => pane.renderer));
    stage.present();
    const blob = await new Promise<Blob | null>((resolve) => stage.canvas.toBlob(resolve));
    if (!blob) throw new Error('The browser could not encode the picture.');
    return blob;
  }

  /** Returns the function that stops listening. */
  on(event: 'error', listener: ViewerErrorListener): () => void;
  on(event: ViewerEvent, listener: () => void): () => void;
  on<Name extends keyof ViewerEvents>(
    event: Name,
    listener: (...args: ViewerEvents[Name]) => void,
  ): () => void;
  on<Name extends keyof ViewerEvents>(
    event: Name,
    listener: (...args: ViewerEvents[Name]) => void,
  ): () => void {
    const events: Subscriptions = eventsOf(this.#core);
    if (!Object.hasOwn(events, event)) throw new TypeError(`There is no event "${event}".`);
    return events[event].on(listener);
  }

  /** Ends all work, and frees the workers and the GPU's memory. */
  dispose(): void {
    this.#core.dispose();
  }
}

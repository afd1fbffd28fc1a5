import { unionAll } from '../base/box.ts';
import type { Box, Vec3 } from '../base/box.ts';
import type { SceneCamera } from '../frame/camera.ts';
import type { Steerable } from '../frame/controls.ts';
import { paneContentOf, viewStateOf } from '../frame/view-state.ts';
import type { PaneContent, ViewState } from '../frame/view-state.ts';
import { viewpointOf } from '../frame/viewpoint.ts';
import type { Viewpoint } from '../frame/viewpoint.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import type { Scene } from '../scene/scene.ts';
import type { Gpu, Target } from './gpu.ts';
import { PaneRenderer } from './pane-renderer.ts';
import type { Budgets, FrameReport } from './pane-renderer.ts';
import type { RenderResources } from './render-resources.ts';

/** Left, top, right and bottom, as shares of the canvas. */
export type CanvasArea = readonly [number, number, number, number];

export const WHOLE_CANVAS: CanvasArea = [0, 0, 1, 1];

export interface PaneSetup {
  readonly camera: SceneCamera;
  /** Where its picture lies. */
  readonly region: CanvasArea;
  /** The part of the canvas on which it is seen. Changing this alone draws no point again. */
  readonly crop: CanvasArea;
  /** Dragging slides the view and never turns it, as in a plan or an elevation. */
  readonly panOnly?: boolean;
  shows(layer: SceneLayer): boolean;
}

/** The canvas in device pixels. */
export interface CanvasSize {
  readonly width: number;
  readonly height: number;
  readonly pixelRatio: number;
}

const SURFACE_RADIUS_PIXELS = 12;

/** One camera's view of some layers, on part of the canvas. Each accumulates by itself. */
export class Pane implements Steerable {
  readonly #scene: Scene;
  readonly #size: () => CanvasSize;
  #setup: PaneSetup;
  #content?: { revision: number; value: PaneContent };
  #viewState?: { content: PaneContent; key: string; value: ViewState };
  #renderer?: PaneRenderer;

  constructor(scene: Scene, size: () => CanvasSize, setup: PaneSetup) {
    this.#scene = scene;
    this.#size = size;
    this.#setup = setup;
  }

  get setup(): PaneSetup {
    return this.#setup;
  }

  set setup(setup: PaneSetup) {
    this.#setup = setup;
    if (this.#content) this.#content.revision = -1;
  }

  get camera(): SceneCamera {
    return this.#setup.camera;
  }

  get panOnly(): boolean {
    return this.#setup.panOnly ?? false;
  }

  get renderer(): PaneRenderer | undefined {
    return this.#renderer;
  }

  get viewpoint(): Viewpoint {
    const [left, top, right, bottom] = this.#pixelsOf(this.#setup.region);
    const [width, height] = [Math.max(1, right - left), Math.max(1, bottom - top)];
    return viewpointOf(this.camera.state, width, height, this.#size().pixelRatio);
  }

  get aspect(): number {
    const { width, height } = this.viewpoint;
    return width / height;
  }

  get content(): PaneContent {
    const { revision } = this.#scene;
    if (this.#content?.revision !== revision) {
      const value = paneContentOf(
        this.#scene,
        (layer) => this.#setup.shows(layer),
        this.#content?.value,
      );
      this.#content = { revision, value };
    }
    return this.#content.value;
  }

  get viewState(): ViewState {
    const { content, viewpoint } = this;
    const key = JSON.stringify(viewpoint);
    if (this.#viewState?.content !== content || this.#viewState.key !== key) {
      this.#viewState = { content, key, value: viewStateOf(content, viewpoint) };
    }
    return this.#viewState.value;
  }

  /** What a view of everything in this pane should show. */
  get focus(): Box {
    return unionAll(this.content.layers.map((layer) => layer.derived.focus));
  }

  get settled(): boolean {
    return this.#renderer?.isSettled(this.viewState) ?? false;
  }

  /** Whether it is seen at a point, in CSS pixels from the canvas's top left. */
  covers(x: number, y: number): boolean {
    const [left, top, right, bottom] = this.#pixelsOf(this.#setup.crop);
    const [column, row] = [x, y].map((value) => value * this.#size().pixelRatio);
    return column >= left && column < right && row >= top && row < bottom;
  }

  toPixels(x: number, y: number): [number, number] {
    const [left, top] = this.#pixelsOf(this.#setup.region);
    const { pixelRatio } = this.#size();
    return [x * pixelRatio - left, y * pixelRatio - top];
  }

  /** From device pixels within the pane to CSS pixels on the canvas. */
  fromPixels(column: number, row: number): [number, number] {
    const [left, top] = this.#pixelsOf(this.#setup.region);
    const { pixelRatio } = this.#size();
    return [(column + left) / pixelRatio, (row + top) / pixelRatio];
  }

  surfaceAt(x: number, y: number): Vec3 | undefined {
    const radius = SURFACE_RADIUS_PIXELS * this.#size().pixelRatio;
    return this.#renderer?.probe(this.toPixels(x, y), radius)?.position;
  }

  frame(resources: RenderResources, now: number, budgets: Budgets): FrameReport {
    const { viewState } = this;
    const { width, height } = viewState.view;
    const target = this.#renderer?.display.latest;
    if (target?.width !== width || target.height !== height) this.release();
    this.#renderer ??= new PaneRenderer(resources, width, height, (depths) =>
      this.keepDepths?.(resources.gpu, depths),
    );
    return this.#renderer.frame(viewState, now, budgets);
  }

  present(gl: WebGL2RenderingContext, now: number, { gpu, overlays }: RenderResources): void {
    const { height } = this.#size();
    const [left, top, right, bottom] = this.#pixelsOf(this.#setup.crop);
    const region = this.#pixelsOf(this.#setup.region);
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(left, height - bottom, right - left, bottom - top);
    const origin = [region[0], height - region[3]] as const;
    this.#renderer?.display.present(origin, now);
    const shown = this.#renderer?.viewState;
    if (shown) for (const overlay of overlays) overlay.draw(gpu, shown, origin);
    gl.disable(gl.SCISSOR_TEST);
  }

  /** Lets go of its GPU objects. The next frame makes them again. */
  release(): void {
    this.#renderer?.release();
    this.#renderer = undefined;
  }

  /** For a pane that needs the depths of its picture, which accumulation soon draws over. */
  protected keepDepths?(gpu: Gpu, depths: Target): void;

  #pixelsOf(region: CanvasArea): number[] {
    const { width, height } = this.#size();
    return region.map((share, index) => Math.round(share * (index % 2 ? height : width)));
  }
}

/** Settled pictures that never reach the canvas, a tile at a time. */
import { viewStateOf } from '../frame/view-state.ts';
import type { PaneContent } from '../frame/view-state.ts';
import type { Viewpoint } from '../frame/viewpoint.ts';
import { AccumulationTarget } from './accumulation-target.ts';
import type { Target } from './gpu.ts';
import { paintingIn } from './render-resources.ts';
import type { RenderResources } from './render-resources.ts';
import { influencePixels } from './shading.ts';

/** With its apron, a tile takes about 150 MB on the GPU. */
const TILE_PIXELS = 1536;

/** Few enough that the GPU stays free for the canvas, and is not reset for taking too long. */
const POINTS_A_TURN = 500_000;
const POLL_MILLISECONDS = 4;

export class Offscreen {
  /** The part of a picture that one tile gives. */
  readonly tile: { readonly width: number; readonly height: number };
  readonly #resources: RenderResources;
  readonly #content: PaneContent;
  readonly #view: Viewpoint;
  readonly #check: () => void;
  /** Drawn around each tile and thrown away, so that light and filled gaps cross its edges. */
  readonly #apron: number;
  readonly #accumulationTarget: AccumulationTarget;
  readonly #target: Target;

  /** `check` is called before each step, and throws to stop. */
  constructor(
    resources: RenderResources,
    content: PaneContent,
    view: Viewpoint,
    check: () => void,
    tilePixels = TILE_PIXELS,
  ) {
    const { gpu } = resources;
    this.#resources = {
      ...resources,
      settings: { ...resources.settings, detail: 'full', transparent: false },
      wake: () => {},
    };
    this.#content = content;
    this.#view = view;
    this.#check = check;
    this.#apron = influencePixels(content.appearance, view.pixelRatio);
    const most = Math.min(
      tilePixels,
      gpu.gl.getParameter(gpu.gl.MAX_TEXTURE_SIZE) - 2 * this.#apron,
    );
    const evenly = (pixels: number): number => Math.ceil(pixels / Math.ceil(pixels / most));
    this.tile = { width: evenly(view.width), height: evenly(view.height) };
    const [width, height] = [this.tile.width + 2 * this.#apron, this.tile.height + 2 * this.#apron];
    this.#accumulationTarget = gpu.borrow(
      () => new AccumulationTarget(this.#resources, width, height),
    );
    const { gBuffer } = this.#accumulationTarget;
    this.#target = gpu.borrow(() => gpu.target(width, height, ['RGBA8'], gBuffer));
  }

  /** The RGBA pixels of the tile with that top left corner, bottom row first. */
  async render(left: number, top: number): Promise<Uint8Array> {
    const { gpu } = this.#resources;
    const { width, height } = this.#target;
    const [x, y] = this.#view.centre;
    const centre = [x - left + this.#apron, y - top + this.#apron] as const;
    const viewState = viewStateOf(this.#content, { ...this.#view, width, height, centre });
    const painting = paintingIn(this.#resources, viewState);

    this.#accumulationTarget.restart();
    do {
      this.#check();
      gpu.borrow(() => this.#accumulationTarget.advance(viewState, painting, POINTS_A_TURN));
      await this.#untilDrawn();
    } while (
      !this.#accumulationTarget.isDone(viewState, painting) ||
      !gpu.borrow(() => this.#accumulationTarget.update(true))
    );
    if (this.#accumulationTarget.accumulation?.hasGaps) {
      // A picture file cannot say that it is incomplete, as the canvas's stats can.
      const cause = viewState.inView.find(({ error }) => error)?.error;
      throw cause ?? new Error('Some points could not be read; make the picture again.');
    }
    const { layerDetail } = this.#accumulationTarget;
    for (let shaded; shaded !== layerDetail.revision;) {
      shaded = layerDetail.revision;
      gpu.borrow(() => this.#accumulationTarget.shade(viewState, painting, this.#target));
      do await this.#untilDrawn();
      while (layerDetail.refining && shaded === layerDetail.revision);
    }

    const pixels = new Uint8Array(4 * this.tile.width * this.tile.height);
    const [{ gl }, { tile }, apron] = [gpu, this, this.#apron];
    gpu.borrow(() => {
      gpu.bind(this.#target);
      for (const overlay of this.#resources.overlays) overlay.draw(gpu, viewState, [0, 0]);
      gl.readPixels(apron, apron, tile.width, tile.height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    });
    return pixels;
  }

  release(): void {
    this.#accumulationTarget.release();
    this.#resources.gpu.release(this.#target);
  }

  async #untilDrawn(): Promise<void> {
    const { gpu } = this.#resources;
    const fence = gpu.fence();
    try {
      do {
        await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
        this.#check();
      } while (!gpu.hasPassed(fence));
    } finally {
      gpu.release(fence);
    }
  }
}

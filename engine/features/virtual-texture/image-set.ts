/** The images of one layer, as its shaders sample them. */
import { when } from '../../base/emitter.ts';
import type { Core } from '../../core.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { internalsOf } from '../../gpu/layer-compositor.ts';
import type { PassInternals } from '../../gpu/layer-compositor.ts';
import type { LayerPass } from '../../scene/layer.ts';
import { pagesInView } from './feedback.ts';
import { TAIL } from './model/pyramid.ts';
import { PageTable } from './page-table.ts';
import { TileCache } from './tile-cache.ts';
import type { WantedTile } from './tile-cache.ts';
import { VirtualImage } from './virtual-image.ts';
import type { ImageFile } from './virtual-image.ts';

/** In the order of their numbers in `sampling.glsl`. */
const WRAPS = ['repeat', 'clamp', 'mirror'] as const;
export type Wrap = (typeof WRAPS)[number];

export interface ImageSetOptions {
  readonly images: readonly ImageFile[];
  /** Built tiles are kept with this entry of the cache, and deleted with it. */
  readonly cacheId?: string;
  /** Frees everything. */
  readonly signal: AbortSignal;
  warn(warning: string): void;
}

/** What is known of the layer's tiles in one pane or picture. */
interface PictureDemand {
  tiles: readonly WantedTile[];
  isCurrent(): boolean;
  /** What the latest feedback was drawn for, and when. */
  key?: string;
  time: number;
  feedback?: Promise<void>;
  /** How long the GPU took over the latest drawing and its feedback. */
  feedbackMilliseconds: number;
}

const PAGE_TABLE_UNIT = 14;
const PHYSICAL_UNIT = 15;
/** While the camera moves, feedback is rare and coarse. A still picture gets it for every pixel. */
const MOVING_FEEDBACK = { milliseconds: 250, scale: 0.25 };
/** A still picture shows the tiles that have arrived at most this often, until it has them all. */
const REDRAW_MILLISECONDS = 300;
/** Where drawing is slow, pictures on the way are rarer, so that most of the time goes on tiles. */
const REDRAW_PER_FEEDBACK = 4;

const tileCaches = new WeakMap<Core, TileCache>();

export class ImageSet {
  readonly #core: Core;
  readonly #cache: TileCache;
  readonly #signal: AbortSignal;
  readonly #table = new PageTable();
  readonly #images: readonly VirtualImage[];
  readonly #demands = new WeakMap<object, PictureDemand>();
  readonly #locations = new WeakMap<WebGLProgram, Map<string, WebGLUniformLocation | null>>();
  #pixelScale = 1;

  constructor(core: Core, { images, cacheId, signal, warn }: ImageSetOptions) {
    const owner = { pool: core.scene.pool, table: this.#table, signal, cacheId, warn };
    this.#core = core;
    this.#cache = tileCaches.get(core) ?? new TileCache(core);
    tileCaches.set(core, this.#cache);
    this.#signal = signal;
    this.#images = images.map((file) => new VirtualImage(owner, file));
    if (signal.aborted || images.length === 0) return;
    this.#cache.add(this.#images, signal);
    signal.addEventListener('abort', () => this.#table.release());
  }

  /** Calls `drawGeometry` for the picture, and at times once more, to find the tiles in view. */
  draw(pass: LayerPass, drawGeometry: (pass: LayerPass) => void): void {
    this.#bindTextures(this.#core.stage.resources.gpu);
    drawGeometry(pass);
    if (this.#images.length === 0) return;

    const internals = internalsOf(pass);
    const { picture, isCurrent } = internals;
    const demand = this.#demands.get(picture) ?? {
      tiles: [],
      time: -Infinity,
      feedbackMilliseconds: 0,
      isCurrent,
    };
    this.#demands.set(picture, Object.assign(demand, { isCurrent }));
    const key = this.#keyOf(internals, pass.moving);
    if (pass.moving) {
      const due = performance.now() > demand.time + MOVING_FEEDBACK.milliseconds;
      if (due && !demand.feedback) this.#findTiles(demand, key, pass, drawGeometry);
      return;
    }
    const drawn = this.#cache.clock;
    if (key === demand.key) this.#cache.want(demand);
    else this.#findTiles(demand, key, pass, drawGeometry);
    internals.refine(this.#improvement(demand, isCurrent, drawn));
  }

  /** For a see-through pass, which comes after `draw` and after other layers. */
  bindAgain(): void {
    this.#bindTextures(this.#core.stage.resources.gpu);
  }

  /** Chooses what `sampleImage` reads in the current program. With no image, it gives white. */
  bind(
    program: WebGLProgram,
    number: number | undefined,
    wrap: readonly [Wrap, Wrap] = ['repeat', 'repeat'],
  ): void {
    const { gl } = this.#core.stage.resources.gpu;
    const known = this.#locations.get(program) ?? new Map<string, WebGLUniformLocation | null>();
    this.#locations.set(program, known);
    const at = (name: string): WebGLUniformLocation | null => {
      if (!known.has(name)) known.set(name, gl.getUniformLocation(program, name));
      return known.get(name)!;
    };
    gl.uniform1i(at('u_pageTable'), PAGE_TABLE_UNIT);
    gl.uniform1i(at('u_physical'), PHYSICAL_UNIT);
    const image = number === undefined ? undefined : this.#images[number];
    gl.uniform2i(at('u_imageSize'), image?.pyramid.width ?? 0, image?.pyramid.height ?? 0);
    if (!image) return;
    const { levels } = image.pyramid;
    const firstTiles = [...levels.map(({ firstTile }) => firstTile), TAIL];
    gl.uniform1iv(
      at('u_firstPages'),
      firstTiles.map((tile) => image.pageOf(tile)),
    );
    gl.uniform1i(at('u_tailLevel'), levels.length);
    gl.uniform2i(at('u_imageWrap'), WRAPS.indexOf(wrap[0]), WRAPS.indexOf(wrap[1]));
    gl.uniform4fv(
      at('u_imageMean'),
      [0, 8, 16, 24].map((bit) => ((image.mean >>> bit) & 255) / 255),
    );
    gl.uniform1f(at('u_pixelScale'), this.#pixelScale);
  }

  #bindTextures(gpu: Gpu): void {
    const { gl } = gpu;
    gl.activeTexture(gl.TEXTURE0 + PHYSICAL_UNIT);
    gl.bindTexture(gl.TEXTURE_2D, this.#cache.physical.texture ?? null);
    gl.activeTexture(gl.TEXTURE0 + PAGE_TABLE_UNIT);
    if (this.#images.length > 0) this.#table.bind(gpu);
    else gl.bindTexture(gl.TEXTURE_2D, null);
    gl.activeTexture(gl.TEXTURE0);
  }

  /** Differs whenever other tiles may be in view. */
  #keyOf({ viewState, layer }: PassInternals, moving: boolean): string {
    const device = this.#core.scene.serialOf(this.#core.stage.resources.gpu);
    const { view, clips } = viewState;
    return JSON.stringify([
      view,
      clips,
      layer.derived.drawKey,
      this.#table.pageCount,
      device,
      moving,
    ]);
  }

  #findTiles(
    demand: PictureDemand,
    key: string,
    pass: LayerPass,
    drawGeometry: (pass: LayerPass) => void,
  ): void {
    const { gpu } = this.#core.stage.resources;
    const { width, height } = internalsOf(pass).viewState.view;
    const scale = pass.moving ? MOVING_FEEDBACK.scale : 1;
    const size = [Math.ceil(width * scale), Math.ceil(height * scale)] as const;
    this.#pixelScale = scale;
    const found = pagesInView(gpu, pass, drawGeometry, size, this.#table.pageCount);
    this.#pixelScale = 1;
    const feedback = found.then((pages) => {
      if (demand.feedback !== feedback) return;
      demand.feedback = undefined;
      demand.feedbackMilliseconds = performance.now() - demand.time;
      demand.tiles = this.#withAncestors(pages);
      if (!this.#signal.aborted) this.#cache.want(demand);
    });
    Object.assign(demand, { key, feedback, time: performance.now() });
  }

  /** A tile's ancestors stand in for it until it arrives, and filtering blends it with its parent. */
  #withAncestors(pages: readonly number[]): WantedTile[] {
    const wanted = new Map<number, WantedTile>();
    for (const page of pages) {
      const image =
        this.#images[page] ?? this.#images.find((own) => own.tileOf(page) !== undefined);
      let tile = image.tileOf(page);
      for (let height = 0; tile !== undefined; tile = image.pyramid.parentOf(tile), height++) {
        if ((wanted.get(image.pageOf(tile))?.height ?? -1) >= height) break;
        wanted.set(image.pageOf(tile), { image, tile, height });
      }
    }
    return [...wanted.values()];
  }

  /** Resolves with true when a picture from the time `drawn` is worth drawing again; else false. */
  async #improvement(
    demand: PictureDemand,
    isCurrent: () => boolean,
    drawn: number,
  ): Promise<boolean> {
    const cache = this.#cache;
    const start = performance.now();
    const improved = (): boolean => cache.hasImproved(demand, drawn);
    await demand.feedback;
    const due =
      start + Math.max(REDRAW_MILLISECONDS, REDRAW_PER_FEEDBACK * demand.feedbackMilliseconds);
    const ended = (): boolean => !isCurrent() || cache.isMet(demand);
    await when(() => ended() || improved(), [cache.changed], this.#signal);
    const late = AbortSignal.timeout(Math.ceil(Math.max(0, due - performance.now())));
    await when(ended, [cache.changed], late).catch(() => {});
    return improved();
  }
}

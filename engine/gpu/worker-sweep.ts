/**
 * Accumulation by the rasteriser in a worker. One sweep of packed blocks gives both the nearest
 * point and the sums of each pixel, and the GPU is sent only that picture.
 */
import { Accumulation } from '../frame/accumulation.ts';
import { TILE_PIXELS } from '../frame/occlusion.ts';
import { hasDraft } from '../frame/view-state.ts';
import type { ViewState } from '../frame/view-state.ts';
import { depthCode } from '../frame/viewpoint.ts';
import type {
  RasterDataset,
  RasterDraw,
  RasterPicture,
  RasterView,
} from '../raster/raster-request.ts';
import type { PackedBlock } from '../reading/vertex-layout.ts';
import { BLEND_PIXELS } from '../scene/appearance.ts';
import { highlightedRegionOf, regionOfClips } from '../scene/clips.ts';
import { isOpening } from '../scene/overview-sections.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import { sizeUniforms, sourceOfDraw } from './geometry-pass.ts';
import type { Target } from './gpu.ts';
import { summedValueOf } from './paint-table.ts';
import type { Painting } from './paint-table.ts';
import type { PictureUpload } from './picture-upload.ts';
import type { RenderResources } from './render-resources.ts';
import { DEPTH_COPY_GROWTH } from './sweeps.ts';
import type { DrawRecord, GBufferContent, Sweeps } from './sweeps.ts';

/** About 10 ms of work: little is wasted when the camera moves, and messages cost little beside it. */
const BATCH_POINTS = 600_000;
const BATCH_BYTES = 6 << 20;
/** One is drawn while the next is on its way. */
const BATCHES_IN_FLIGHT = 2;
/** A sweep stops filling the cache when it has used this share, or it would evict its own blocks. */
const KEPT_SHARE = 0.97;

interface ComingPicture {
  readonly content: GBufferContent;
  picture?: RasterPicture;
  /** How many have been uploaded. */
  rows: number;
}

function rasterViewOf(viewState: ViewState): RasterView {
  const { view, clips } = viewState;
  const { u_pointPixels, u_pointSize, u_setBack } = sizeUniforms(viewState);
  return {
    ...view,
    axes: [view.right, view.up, view.forward],
    centre: [view.centre[0], view.height - view.centre[1]],
    pointPixels: u_pointPixels,
    pointSize: u_pointSize,
    setBack: u_setBack,
    blendPixels: BLEND_PIXELS,
    kept: clips.length > 0 ? regionOfClips(clips) : undefined,
    highlighted: highlightedRegionOf(clips),
  };
}

export class WorkerSweep implements Sweeps {
  readonly accumulation: Accumulation<PackedBlock>;
  /** The colouring that it sums. Another takes a new sweep. */
  readonly sumsKey: string | undefined;
  pointsDrawn = 0;
  readonly #resources: RenderResources;
  readonly #upload: PictureUpload;
  readonly #painting: Painting;
  readonly #picture: number;
  readonly #draws: DrawRecord[] = [];
  readonly #datasets = new Map<SceneDataset, RasterDataset>();
  readonly #spareBuffers: ArrayBuffer[] = [];
  #viewState: ViewState;
  #begun = false;
  #cancelled = false;
  #inFlight = 0;
  #timer?: ReturnType<typeof setTimeout>;
  #bytesUsed = 0;
  #pointsAtDepthCopy = 0;
  /** The picture that is being fetched or uploaded, and the last that was. */
  #coming?: ComingPicture;
  #uploaded?: GBufferContent;

  constructor(
    resources: RenderResources,
    upload: PictureUpload,
    gBuffer: Target,
    viewState: ViewState,
    painting: Painting,
    sumsKey: string | undefined,
  ) {
    const { loader, overview, settings, rasterWorker } = resources;
    this.#resources = resources;
    this.#upload = upload;
    this.#viewState = viewState;
    this.#painting = painting;
    this.sumsKey = sumsKey;
    this.#picture = rasterWorker.begin(gBuffer, gBuffer.width * gBuffer.height);
    const keep = (): boolean => this.#bytesUsed < KEPT_SHARE * loader.cache.budgetBytes;
    this.accumulation = new Accumulation(viewState, {
      loader,
      lastPass: settings.detail,
      isCached: (_dataset, key) => Boolean(loader.cachedPacked(key)),
      async load(node, key, signal) {
        const options = { rank: 'detail', signal } as const;
        const known = overview.wholeEntry(node.dataset, key)?.block ?? loader.cachedVertices(key);
        if (known || !overview.loading) return loader.loadPacked(node, options, known, keep);
        // The overview may be about to ask for the same node, and then finds its vertices cached.
        const vertices = await loader.load(node, options);
        return vertices && loader.loadPacked(node, options, vertices, keep);
      },
      wake: () => this.#proceed(),
    });
  }

  get work(): number {
    return this.pointsDrawn;
  }

  advance(viewState: ViewState): number {
    this.#viewState = viewState;
    this.accumulation.extend(viewState);
    this.#send();
    return 0;
  }

  isDone(): boolean {
    return this.accumulation.done;
  }

  update(done: boolean): GBufferContent | undefined {
    const isCurrent = (content?: GBufferContent): boolean =>
      content?.work === this.work && content.complete === this.accumulation.done;
    if (!this.#coming && isCurrent(this.#uploaded)) return { ...this.#uploaded!, done };
    // The finished picture overtakes one that was asked for on the way.
    if (!this.#coming || (done && !isCurrent(this.#coming.content))) this.#fetch(done);
    const coming = this.#coming!;
    if (!coming.picture) return undefined;
    const building = this.#viewState.datasets.some(isOpening);
    coming.rows = this.#upload.nextRows(coming.picture, coming.rows, building);
    if (coming.rows < this.#viewState.view.height) return void this.#resources.wake();
    this.#coming = undefined;
    const sums =
      this.sumsKey === undefined
        ? undefined
        : { key: this.sumsKey, textures: [this.#upload.sums!] };
    this.#resources.wake();
    return (this.#uploaded = { ...coming.content, sums });
  }

  cancel(): void {
    this.#cancelled = true;
    clearTimeout(this.#timer);
    this.accumulation.cancel();
    if (this.#begun) this.#resources.rasterWorker.end(this.#picture);
  }

  /** Blocks go to the worker as they come, without waiting for a frame. */
  #proceed(): void {
    if (this.#inFlight === 0) {
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.#send();
      });
    }
    this.#resources.wake();
  }

  #fail(): void {
    if (this.#cancelled) return;
    this.#resources.rasterWorker.failed = true;
    this.#resources.wake();
  }

  #fetch(done: boolean): void {
    const { accumulation } = this;
    if (!this.#begun) this.#sendBatch([], [], new ArrayBuffer(0));
    const progress = {
      reachedScreen: accumulation.hasReached('screen'),
      complete: accumulation.done,
    };
    const content = {
      ...progress,
      draws: [...this.#draws],
      work: this.work,
      done,
      hasDepth: false,
    };
    const coming: ComingPicture = { content, rows: 0 };
    this.#coming = coming;
    this.#resources.rasterWorker.read(this.#picture, this.sumsKey !== undefined).then(
      (picture) => {
        coming.picture = picture;
        this.#resources.wake();
      },
      () => this.#fail(),
    );
  }

  #send(): void {
    while (!this.#cancelled && this.#inFlight < BATCHES_IN_FLIGHT && this.#fillBatch());
    if (this.accumulation.done && this.#inFlight === 0) this.#spareBuffers.length = 0;
  }

  /** False if no block was ready. */
  #fillBatch(): boolean {
    const { loader } = this.#resources;
    const datasets: SceneDataset[] = [];
    const draws: RasterDraw[] = [];
    const parts: Uint8Array[] = [];
    let [points, byteLength] = [0, 0];
    while (points < BATCH_POINTS && byteLength < 0.9 * BATCH_BYTES) {
      const draw = this.accumulation.next();
      if (!draw) break;
      const { key, dataset, node, block = loader.cachedPacked(key)! } = draw;
      const number = this.#draws.push({ key, dataset, node }) - 1;
      if (!datasets.includes(dataset)) datasets.push(dataset);
      const own = {
        dataset: datasets.indexOf(dataset),
        source: sourceOfDraw(dataset.slot, number),
      };
      points += block.count;
      if ('vertices' in block) {
        draws.push({ ...own, block });
        continue;
      }
      const { bytes, ...layout } = block;
      draws.push({
        ...own,
        block: { ...layout, byteOffset: byteLength, byteLength: bytes.length },
      });
      parts.push(bytes);
      byteLength += bytes.length;
    }
    if (draws.length === 0) return false;

    const spare = this.#spareBuffers.pop();
    const buffer =
      spare && spare.byteLength >= byteLength
        ? spare
        : new ArrayBuffer(Math.max(byteLength, BATCH_BYTES));
    const into = new Uint8Array(buffer);
    parts.reduce((at, part) => (into.set(part, at), at + part.length), 0);
    this.pointsDrawn += points;
    this.#bytesUsed += byteLength;
    this.#sendBatch(
      datasets.map((dataset) => this.#rasterDatasetOf(dataset)),
      draws,
      buffer,
    );
    return true;
  }

  #rasterDatasetOf(dataset: SceneDataset): RasterDataset {
    if (!this.#datasets.has(dataset)) {
      const summed =
        this.sumsKey === undefined ? undefined : summedValueOf(this.#painting, dataset.slot);
      this.#datasets.set(dataset, { matrix: dataset.derived.matrix, summed });
    }
    return this.#datasets.get(dataset)!;
  }

  #sendBatch(datasets: RasterDataset[], draws: RasterDraw[], buffer: ArrayBuffer): void {
    const { rasterWorker, settings, wake } = this.#resources;
    const grown = this.pointsDrawn > this.#pointsAtDepthCopy * (1 + DEPTH_COPY_GROWTH);
    const wantsFarthest = grown && settings.occlusion && !hasDraft(this.#viewState.inView);
    if (wantsFarthest) this.#pointsAtDepthCopy = this.pointsDrawn;
    const view = this.#begun ? undefined : rasterViewOf(this.#viewState);
    this.#begun = true;
    this.#inFlight++;
    rasterWorker
      .draw({ picture: this.#picture, view, datasets, draws, buffer, wantsFarthest })
      .then(
        (reply) => {
          this.#inFlight--;
          if (this.#cancelled) return;
          this.#spareBuffers.push(reply.buffer);
          if (reply.farthest) this.#cullBehind(reply.farthest);
          this.#send();
          wake();
        },
        () => this.#fail(),
      );
  }

  #cullBehind(depths: Float32Array): void {
    const { view } = this.#viewState;
    const [columns, rows] = [view.width, view.height].map((pixels) =>
      Math.ceil(pixels / TILE_PIXELS),
    );
    const farthest = depths.map((depth) => depthCode(view, depth));
    this.accumulation.depthTiles = { columns, rows, farthest };
  }
}

/**
 * Accumulation on the GPU. One sweep finds each pixel's nearest point. An anti-aliased or smooth
 * picture takes a second, over the same blocks, which adds up the points at that front.
 */
import { Accumulation } from '../frame/accumulation.ts';
import type { Draw } from '../frame/accumulation.ts';
import { hasDraft } from '../frame/view-state.ts';
import type { ViewState } from '../frame/view-state.ts';
import type { VertexBlock } from '../reading/vertex-layout.ts';
import { isSeeThrough } from '../scene/appearance.ts';
import { DepthReadback } from './depth-readback.ts';
import { beginBlocks, clearGBuffer } from './geometry-pass.ts';
import type { DrawBlock } from './geometry-pass.ts';
import type { Target } from './gpu.ts';
import type { Painting, PaintTable } from './paint-table.ts';
import type { RenderResources } from './render-resources.ts';
import { DEPTH_COPY_GROWTH } from './sweeps.ts';
import type { DrawRecord, GBufferContent, Sweeps } from './sweeps.ts';
import { WeightedSums } from './weighted-sums.ts';

/** The GPU's objects, which outlast a view. */
export class GpuSweepTargets {
  readonly depth: DepthReadback;
  sums?: WeightedSums;

  constructor(
    readonly resources: RenderResources,
    readonly gBuffer: Target,
    readonly paints: PaintTable,
  ) {
    this.depth = new DepthReadback(resources.gpu, gBuffer.width, gBuffer.height);
  }

  releaseSums(): void {
    this.sums?.release();
    this.sums = undefined;
  }

  release(): void {
    this.releaseSums();
    this.depth.release();
  }
}

interface ColourSweep {
  readonly accumulation: Accumulation<VertexBlock>;
  readonly sumsKey: string;
  /** The points of the first sweep when it began. More would change the depth that it relies on. */
  readonly firstPoints: number;
}

export class GpuSweeps implements Sweeps {
  readonly accumulation: Accumulation<VertexBlock>;
  pointsDrawn = 0;
  work = 0;
  readonly #targets: GpuSweepTargets;
  readonly #draws: DrawRecord[] = [];
  #colour?: ColourSweep;
  #pointsAtDepthCopy = 0;

  constructor(targets: GpuSweepTargets, viewState: ViewState) {
    this.#targets = targets;
    this.accumulation = this.#begin(viewState);
    clearGBuffer(targets.resources.gpu, targets.gBuffer);
  }

  advance(
    viewState: ViewState,
    painting: Painting,
    sumsKey: string | undefined,
    budget: number,
  ): number {
    const end = performance.now() + this.#targets.resources.pacer.drawingMilliseconds;
    let drawn = this.#advanceFirst(viewState, sumsKey !== undefined, budget, end);
    if (sumsKey === undefined) this.#dropColour();
    else if (this.accumulation.done)
      drawn += this.#advanceColour(viewState, painting, sumsKey, budget - drawn, end);
    this.work += drawn;
    return drawn;
  }

  isDone(sumsKey: string | undefined): boolean {
    const colourDone = sumsKey === undefined || this.#colourFor(sumsKey)?.accumulation.done;
    return this.accumulation.done && Boolean(colourDone);
  }

  update(done: boolean): GBufferContent {
    const colour = this.#colour && this.#colourFor(this.#colour.sumsKey);
    const summed = colour?.accumulation.hasReached('screen');
    return {
      draws: this.#draws,
      work: this.work,
      reachedScreen: this.accumulation.hasReached('screen'),
      complete: this.accumulation.done,
      done,
      sums: summed
        ? { key: colour!.sumsKey, textures: this.#targets.sums!.read().colours }
        : undefined,
      hasDepth: true,
    };
  }

  cancel(): void {
    this.accumulation.cancel();
    this.#colour?.accumulation.cancel();
    this.#targets.depth.cancel();
  }

  #colourFor(sumsKey: string): ColourSweep | undefined {
    const colour = this.#colour;
    return colour?.sumsKey === sumsKey && colour.firstPoints === this.pointsDrawn
      ? colour
      : undefined;
  }

  #dropColour(): void {
    this.#colour?.accumulation.cancel();
    this.#colour = undefined;
    this.#targets.releaseSums();
  }

  /** Given the `draws` of an earlier sweep, it goes over those again instead of planning. */
  #begin(viewState: ViewState, draws?: readonly DrawRecord[]): Accumulation<VertexBlock> {
    const { buffers, loader, settings, wake } = this.#targets.resources;
    return new Accumulation(viewState, {
      loader,
      lastPass: settings.detail,
      planned: draws?.flatMap(({ node }) => node ?? []),
      isCached: (dataset, key) => buffers.has(dataset, key),
      load: (node, _key, signal) => loader.load(node, { rank: 'detail', signal }),
      wake,
    });
  }

  #advanceFirst(viewState: ViewState, summing: boolean, budget: number, end: number): number {
    const { resources, gBuffer, depth } = this.#targets;
    const { gpu, buffers, settings } = resources;
    const { accumulation } = this;
    accumulation.extend(viewState);
    accumulation.depthTiles = depth.take() ?? accumulation.depthTiles;

    let drawBlock: DrawBlock | undefined;
    const drawn = takeDraws(accumulation, budget, end, (draw) => {
      const block = buffers.ofDraw(draw);
      const { key, dataset, node } = draw;
      drawBlock ??= beginBlocks(gpu, gBuffer, viewState);
      drawBlock(block, dataset, this.#draws.push({ key, dataset, node }) - 1);
      return block.count;
    });
    this.pointsDrawn += drawn;

    const grown = this.pointsDrawn > this.#pointsAtDepthCopy * (1 + DEPTH_COPY_GROWTH);
    const culling =
      settings.occlusion && !hasDraft(viewState.inView) && !isSeeThrough(viewState.appearance);
    if (culling && grown && (!accumulation.done || summing)) {
      depth.request(gBuffer);
      this.#pointsAtDepthCopy = this.pointsDrawn;
    }
    return drawn;
  }

  #advanceColour(
    viewState: ViewState,
    painting: Painting,
    sumsKey: string,
    budget: number,
    end: number,
  ): number {
    const targets = this.#targets;
    const { gpu, buffers } = targets.resources;
    const { smooth } = viewState.appearance;
    if (targets.sums?.smooth !== smooth) targets.releaseSums();
    const sums = (targets.sums ??= new WeightedSums(gpu, targets.gBuffer, smooth));
    if (!this.#colourFor(sumsKey)) {
      this.#colour?.accumulation.cancel();
      const accumulation = this.#begin(viewState, this.#draws);
      this.#colour = { accumulation, sumsKey, firstPoints: this.pointsDrawn };
      // A new colouring of no points must show too.
      this.work++;
      sums.clear();
    }
    const { accumulation } = this.#colour!;
    accumulation.depthTiles = this.accumulation.depthTiles;
    const add = sums.begin(
      viewState,
      painting.flags,
      targets.paints.uniformsOf(painting, viewState.view),
    );
    return takeDraws(accumulation, budget, end, (draw) => {
      const block = buffers.ofDraw(draw);
      add(block, draw.dataset, draw.node!.box);
      return block.count;
    });
  }
}

/** `use` returns the number of points that it drew. */
function takeDraws(
  accumulation: Accumulation<VertexBlock>,
  budget: number,
  endTime: number,
  use: (draw: Draw<VertexBlock>) => number,
): number {
  let drawn = 0;
  while (drawn < budget && (drawn === 0 || performance.now() < endTime)) {
    const draw = accumulation.next();
    if (!draw) break;
    drawn += use(draw);
  }
  return drawn;
}

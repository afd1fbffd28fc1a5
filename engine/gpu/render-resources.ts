import type { Route } from '../frame/route.ts';
import type { ViewState } from '../frame/view-state.ts';
import type { BlockLoader } from '../scene/block-loader.ts';
import type { Overview } from '../scene/overview.ts';
import type { BlockBuffers } from './block-buffers.ts';
import type { FramePacer } from './frame-pacer.ts';
import type { Gpu } from './gpu.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { paintingOf } from './paint-table.ts';
import type { Painting } from './paint-table.ts';
import type { Overlay } from './overlay.ts';
import type { RasterWorker } from './raster-worker.ts';

export interface RenderSettings {
  /** Pictures have no background, and their colours are multiplied by their coverage. */
  readonly transparent?: boolean;
  /** `screen` stops at a point a pixel; `full` goes on to every point. */
  detail: 'screen' | 'full';
  /** Keeps accumulated detail while the camera moves. */
  preserve: boolean;
  /** Skips nodes that are hidden behind what has been drawn. */
  occlusion: boolean;
  fadeMilliseconds: number;
  route: Route | 'auto';
}

/** What all pictures on one context share. */
export interface RenderResources {
  readonly overlays: ReadonlySet<Overlay>;
  readonly gpu: Gpu;
  readonly buffers: BlockBuffers;
  readonly loader: BlockLoader;
  readonly overview: Overview;
  readonly rasterWorker: RasterWorker;
  readonly memory: MemoryBudget;
  readonly pacer: FramePacer;
  readonly settings: Readonly<RenderSettings>;
  /** Asks for a frame. */
  wake(): void;
}

export const paintingIn = ({ overview }: RenderResources, viewState: ViewState): Painting =>
  paintingOf(viewState, overview.paints.all);

/** What the two routes of accumulation have in common. */
import type { Accumulation, Draw } from '../frame/accumulation.ts';
import type { ViewState } from '../frame/view-state.ts';
import type { Painting } from './paint-table.ts';

export type DrawRecord = Omit<Draw, 'block'>;

/** The part of an accumulation that the G-buffer holds. */
export interface GBufferContent {
  /** By the number of the draw. */
  readonly draws: readonly DrawRecord[];
  /** The `work` that had been done by then. */
  readonly work: number;
  readonly reachedScreen: boolean;
  /** Every point has been drawn. */
  readonly complete: boolean;
  /** Every sweep had ended. */
  readonly done: boolean;
  readonly sums?: { readonly key: string; readonly textures: readonly WebGLTexture[] };
  readonly hasDepth: boolean;
}

/** Draws every point of one view. `sumsKey` names the colouring to sum, and is absent for none. */
export interface Sweeps {
  /** The sweep that fills the G-buffer. */
  readonly accumulation: Accumulation;
  readonly pointsDrawn: number;
  /** Goes up with every point that any sweep draws. */
  readonly work: number;
  /** Draws the blocks that are ready. Returns the points sent to the GPU, which stop at `budget`. */
  advance(
    viewState: ViewState,
    painting: Painting,
    sumsKey: string | undefined,
    budget: number,
  ): number;
  isDone(sumsKey: string | undefined): boolean;
  /** Brings the G-buffer up to date. Undefined while that takes; a frame is asked for to go on. */
  update(done: boolean): GBufferContent | undefined;
  cancel(): void;
}

/** The depth is copied for occlusion culling again when the points drawn have grown by this share. */
export const DEPTH_COPY_GROWTH = 0.2;

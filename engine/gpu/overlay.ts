import type { ViewState } from '../frame/view-state.ts';
import type { Gpu } from './gpu.ts';

/** What is blended over a finished picture. Changing it draws no point again, and it hides none from picks. */
export interface Overlay {
  /** The target and the viewport are set. `origin` is the picture's bottom left pixel in the target. */
  draw(gpu: Gpu, viewState: ViewState, origin: readonly [number, number]): void;
}

import type { CameraState } from '../frame/camera.ts';
import type { Pane } from './pane.ts';

const REST_PER_FRAME_TIME = 8;
const SHORTEST_REST_MILLISECONDS = 200;
const LONGEST_REST_MILLISECONDS = 3000;

const chosenViews = (panes: readonly Pane[]): (CameraState | false)[] =>
  panes.map(({ camera }) => camera.placed && camera.state);

/**
 * Each scan that arrives starts the picture again. While hundreds are arriving, this spaces those
 * pictures out, so that most of the time goes on the scans. A camera that is moved never waits.
 */
export class ArrivalPacer {
  #views: (CameraState | false)[] = [];
  #begun?: number;
  #restUntil = 0;

  /** Notes that a picture was begun anew at `now`. */
  restarted(panes: readonly Pane[], now: number): void {
    const views = chosenViews(panes);
    this.#begun = this.#hasMoved(views) ? undefined : now;
    this.#views = views;
  }

  /** The time before which no frame should be drawn. Ask whenever the GPU is ready for one. */
  restUntil(panes: readonly Pane[], now: number): number {
    if (this.#begun !== undefined) {
      const rest = Math.max(SHORTEST_REST_MILLISECONDS, REST_PER_FRAME_TIME * (now - this.#begun));
      this.#restUntil = now + Math.min(LONGEST_REST_MILLISECONDS, rest);
      this.#begun = undefined;
    }
    if (this.#hasMoved(chosenViews(panes))) this.#restUntil = 0;
    return this.#restUntil;
  }

  #hasMoved(views: readonly (CameraState | false)[]): boolean {
    return views.some((view, index) => view && view !== this.#views[index]);
  }
}

/** Keeps a drawing draped on the visible scans, as those and its own placement change. */
import { pause } from '../../../scheduler/pause.ts';
import type { FileLayerHost } from '../../opening/file-type.ts';
import { drape } from './drape.ts';
import type { DrapeJob } from './drape.ts';
import type { DrawingStyle } from './drawing.ts';
import type { ShownShapes } from './worker/tasks.ts';

/** A drag changes the placement in every frame, so draping waits for it to rest. */
const REST_MILLISECONDS = 100;
const NOTHING_BELOW = 'no point of a visible scan lies under it, so it is not draped';

export class Draper {
  /** Draped, or else at their own heights. */
  shapes: ShownShapes;
  readonly #host: FileLayerHost;
  readonly #flat: ShownShapes;
  readonly #styles: DrapeJob['styles'];
  readonly #stopListening: () => void;
  #heights: DrawingStyle['heights'] = 'own';
  /** What `shapes` is for, or is about to be for. Empty for no draping. */
  #key = '';
  #job?: { controller: AbortController; done: Promise<void> };

  constructor(host: FileLayerHost, flat: ShownShapes, styles: DrapeJob['styles']) {
    this.#host = host;
    this.shapes = this.#flat = flat;
    this.#styles = styles;
    this.#stopListening = host.core.scene.changed.on(() => this.follow(this.#heights));
  }

  async idle(): Promise<void> {
    while (this.#job) await this.#job.done;
  }

  follow(heights: DrawingStyle['heights']): void {
    const { core, layer } = this.#host;
    const { scene } = core;
    const { transform } = layer.facts;
    const scans = scene.datasets.filter(({ state, visible }) => state === 'ready' && visible);
    const marks = scans.map(({ id, facts }) => [
      id,
      scene.serialOf(facts.edits),
      facts.style.filters,
      facts.transform,
    ]);
    const key =
      heights === 'own' || scans.length === 0 ? '' : JSON.stringify([heights, transform, marks]);
    this.#heights = heights;
    // With every scan hidden, the drawing stays where it was draped.
    if (key !== this.#key && (key || heights === 'own')) {
      this.#key = key;
      this.#job?.controller.abort();
      this.#job = undefined;
      if (key) this.#start({ transform, scans, highest: heights === 'highest' });
      else this.#show(this.#flat);
    }
    // The viewer has not settled while a layer is being built.
    if (this.#job && layer.state === 'ready') layer.update({ state: 'building' });
  }

  dispose(): void {
    this.#stopListening();
    this.#job?.controller.abort();
    this.#job = undefined;
  }

  #start(inputs: Pick<DrapeJob, 'transform' | 'scans' | 'highest'>): void {
    const { core, layer, progress: onProgress } = this.#host;
    const controller = new AbortController();
    const { signal } = controller;
    const run = async (): Promise<void> => {
      await pause(REST_MILLISECONDS, signal);
      if (signal.aborted) return;
      const job = { ...inputs, flat: this.#flat, styles: this.#styles, signal, onProgress };
      const outcome = await drape(core.scene, job).then(
        (draped) => draped ?? NOTHING_BELOW,
        (error: Error) => `it could not be draped: ${error.message}`,
      );
      if (signal.aborted) return;
      this.#job = undefined;
      this.#show(typeof outcome === 'string' ? this.#flat : outcome);
      if (typeof outcome === 'string') layer.warn(outcome);
    };
    this.#job = { controller, done: run() };
  }

  #show(shapes: ShownShapes): void {
    const { layer, changed } = this.#host;
    this.shapes = shapes;
    layer.update({
      progress: undefined,
      warnings: layer.warnings.filter((own) => own !== NOTHING_BELOW),
    });
    changed();
  }
}

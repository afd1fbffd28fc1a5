import { isEmpty } from '../../base/box.ts';
import type { Matrix } from '../../base/matrices.ts';
import type { Core } from '../../core.ts';
import { toLonLat } from '../../crs/georeference.ts';
import type { SceneFrame } from '../../crs/georeference.ts';
import type { EmbedMapOptions } from './embedded-viewer.ts';
import { mercatorFromScene } from './web-mercator.ts';
import type { EarthPlace } from './web-mercator.ts';

/** Follows the scene's coordinate system, whose conversion loads on demand. */
export class MapPlacement {
  readonly #core: Core;
  readonly #onReady: () => void;
  #known?: { frame?: SceneFrame; place?: EarthPlace; refused?: boolean };

  constructor(core: Core, onReady: () => void) {
    this.#core = core;
    this.#onReady = onReady;
  }

  /** Undefined while there is nothing to place, and for a scene with no place on Earth. */
  matrix(options: EmbedMapOptions): Matrix | undefined {
    const { centre, groundHeight = 0 } = options ?? {};
    if (![centre?.[0], centre?.[1], groundHeight].every(Number.isFinite)) {
      throw new TypeError('A map needs a "centre" of [longitude, latitude], and a finite height.');
    }
    const { scene, stage } = this.#core;
    const { focus } = stage.panes[0];
    if (isEmpty(focus)) return undefined;
    const { frame } = scene.facts;
    if (!this.#known || this.#known.frame !== frame) void this.#load(frame);
    const { place } = this.#known!;
    const matrix = place && mercatorFromScene(place, focus, options);
    if (place && !matrix) this.#refuse('its coordinates lie outside its coordinate system');
    return matrix;
  }

  async #load(frame: SceneFrame = {}): Promise<void> {
    const known = (this.#known = { frame: this.#core.scene.facts.frame });
    try {
      const convert = frame.crs?.geocentric ? undefined : await toLonLat(frame);
      if (this.#known !== known || this.#core.signal.aborted) return;
      if (!convert) return this.#refuse('it has no known coordinate system; open it with "crs"');
      this.#known.place = { toLonLat: convert, metresPerUnit: frame.metresPerUnit ?? 1 };
    } catch (error) {
      return this.#refuse(`its coordinate system could not be loaded (${error})`);
    }
    this.#onReady();
  }

  #refuse(cause: string): void {
    if (this.#known!.refused) return;
    this.#known!.refused = true;
    for (const dataset of this.#core.stage.panes[0].content.listedScans) {
      this.#core.changes.error.emit(
        new Error(`${dataset.name} cannot be shown on a map: ${cause}.`),
        dataset,
      );
    }
  }
}

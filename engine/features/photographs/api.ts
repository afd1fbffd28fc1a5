/** Photographs in register with the points, and colour from them. See `docs/stations.md`. */
import { perViewer } from '../../core.ts';
import type { Core } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { listPhotographs } from './photograph-list.ts';
import type { Photograph } from './photograph-list.ts';

export type { Photograph } from './photograph-list.ts';

/** For `Photographs.colourise`. */
export interface ColouriseOptions {
  /** Of the new dataset. */
  readonly name?: string;
  /** Cancels, as does removing either dataset. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/** Every change fires the viewer's `change` event. */
export interface Photographs {
  /** Those of all layers, in their order. A scan's are listed once it is built. */
  readonly list: readonly Photograph[];
  /** The one on show. It closes when the camera leaves the place that it was taken from. */
  readonly current: Photograph | undefined;
  /** From 0, which shows only the scan, to 1, which shows only the photograph. */
  opacity: number;
  /** Flies there and lays it over the picture. False if something else moved the camera on the way. */
  show(photograph: Photograph): Promise<boolean>;
  close(): void;
  /** Adds a copy of a scan in the colours of its own photographs, and of those of all visible layers. */
  colourise(dataset: Dataset, options?: ColouriseOptions): Promise<Dataset>;
}

function createPhotographs(core: Core): Photographs {
  const { scene, stage } = core;
  const lists = new WeakMap<object, Photograph[]>();
  let opacity = 1;
  let shown: { photograph: Photograph; controller: AbortController } | undefined;

  const latest = ({ layer, index }: Photograph): Photograph | undefined =>
    photographs.list.find((own) => own.layer === layer && own.index === index);

  async function open(photograph: Photograph, controller: AbortController): Promise<boolean> {
    const layer = scene.layers.find((own) => own === photograph.layer)!;
    const signal = AbortSignal.any([controller.signal, layer.signal]);
    const leave = (): void => void (shown?.controller === controller && photographs.close());
    layer.visible = true;
    try {
      const { PhotographView } = await import('./photograph-view.ts');
      signal.throwIfAborted();
      const view = new PhotographView(core, layer, photograph.index, () => opacity, signal);
      if (await view.open(leave)) return true;
    } catch (error) {
      if (!signal.aborted) {
        leave();
        throw error;
      }
    }
    leave();
    return false;
  }

  const photographs: Photographs = {
    get list() {
      return scene.layers.flatMap((layer) => {
        if (!lists.has(layer.derived)) lists.set(layer.derived, listPhotographs(layer));
        return lists.get(layer.derived)!;
      });
    },
    get current() {
      return shown && latest(shown.photograph);
    },
    get opacity() {
      return opacity;
    },
    set opacity(share) {
      if (!(share >= 0 && share <= 1)) throw new RangeError('The opacity must be from 0 to 1.');
      opacity = share;
      scene.touch();
      stage.repaint();
    },
    async show(photograph) {
      if (!latest({ ...photograph }))
        throw new TypeError("Expected one of the viewer's photographs.");
      photographs.close();
      shown = { photograph, controller: new AbortController() };
      return stage.settlesAfter(open(photograph, shown.controller));
    },
    close() {
      shown?.controller.abort();
      shown = undefined;
      scene.touch();
    },
    async colourise(dataset, options = {}) {
      const source = scene.own(dataset);
      return (await import('./colourise-dataset.ts')).colouriseDataset(core, source, options);
    },
  };
  return photographs;
}

/** The photographs of a viewer's scans, and of its folders of panoramas. */
export const photographsOf: (viewer: Viewer) => Photographs = perViewer(createPhotographs);

/** The scanner positions of E57 and PTX files, and even light across them. See `docs/stations.md`. */
import { shownAt } from '../../frame/scene-point.ts';
import { coreOf, perViewer } from '../../core.ts';
import type { Core } from '../../core.ts';
import { standAt } from '../../gpu/stand-at.ts';
import type { Rgb } from '../../scene/appearance.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { appearanceOf } from '../appearance/api.ts';
import { lightSettingOf } from './light-setting.ts';
import { STATION, stationsIn } from './station-list.ts';
import type { Station } from './station-list.ts';

export type { Station } from './station-list.ts';

/** Every change fires the viewer's `change` event. */
export interface Stations {
  /** Those of all datasets, in their order. */
  readonly list: readonly Station[];
  /** Flies there, to look around. False if something else moved the camera on the way. */
  visit(station: Station): Promise<boolean>;
  /** A hidden station's points are left out as by any filter, also from results and exports. */
  setVisible(station: Station, visible: boolean): void;
  /** `undefined` gives the station its own colours again. */
  setTint(station: Station, tint: Rgb | undefined): void;
  readonly evenLight: boolean;
  /**
   * Evens out colour and intensity where stations or scans overlap, in the picture only, and keeps
   * doing so as the scene changes. Resolves with the number of stations that it adjusts.
   */
  setEvenLight(on: boolean): Promise<number>;
}

function createStations(core: Core, viewer: Viewer): Stations {
  const { scene } = core;
  const appearance = appearanceOf(viewer);
  const lists = new WeakMap<object, Station[]>();
  const light = lightSettingOf(viewer);

  return {
    get list() {
      return scene.datasets.flatMap((dataset) => {
        if (!lists.has(dataset.derived)) lists.set(dataset.derived, stationsIn(dataset));
        return lists.get(dataset.derived)!;
      });
    },
    async visit({ dataset, name, position }) {
      if (!position) throw new RangeError(`${dataset.name} does not say where "${name}" stood.`);
      return standAt(core, dataset as SceneDataset, shownAt({ position, dataset }));
    },
    setVisible({ dataset, index }, visible) {
      const { filters } = appearance.styleOf(dataset);
      const before = filters.find(({ attribute }) => attribute === STATION);
      const others = before?.except?.filter((own) => own !== index) ?? [];
      const after = {
        ...before,
        attribute: STATION,
        except: visible ? others : [...others, index],
      };
      const isNeeded = after.except.length > 0 || (after.min ?? after.max) !== undefined;
      const rest = filters.filter((own) => own !== before);
      appearance.setStyle(dataset, { filters: isNeeded ? [...rest, after] : rest });
    },
    setTint({ dataset, index }, tint) {
      const style = appearance.styleOf(dataset);
      const stationTints = { ...style.stationTints, [index]: tint! };
      if (!tint) delete stationTints[index];
      const colourBy = tint && style.colourBy !== 'rgb' ? 'auto' : style.colourBy;
      appearance.setStyle(dataset, { stationTints, colourBy });
    },
    get evenLight() {
      return light.isEven;
    },
    setEvenLight: (on) => light.set(Boolean(on)),
  };
}

const keptFor = perViewer((): { stations?: Stations } => ({}));

/** The stations of a viewer's scans. */
export const stationsOf = (viewer: Viewer): Stations =>
  (keptFor(viewer).stations ??= createStations(coreOf(viewer), viewer));

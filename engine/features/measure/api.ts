import type { Vec3 } from '../../base/box.ts';
import type { Core } from '../../core.ts';
import type { Scale } from '../../crs/georeference.ts';
import { checkedPoint, offsetOf } from '../../frame/scene-point.ts';
import type { ScenePoint } from '../../frame/scene-point.ts';
import { scaleAt, scaleOf, symbolOf } from '../../frame/scene-unit.ts';
import { perViewerWithWork } from '../../saving/per-viewer.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { UndoableList } from '../../scene/undoable-list.ts';
import type { Viewer } from '../../viewer.ts';
import type { VolumeJob } from './cut-and-fill.ts';
import { figuresOf } from './figures.ts';
import type { Figures, MeasurementKind } from './figures.ts';
import type { MeasurementFormat } from './measurement-files.ts';
import { checkedKind, MEASUREMENT, measurementOf } from './measurement.ts';
import type { Measurement, MeasurementInput, Volume } from './measurement.ts';

export type { Measurement, MeasurementInput, Volume, VolumeBase } from './measurement.ts';
export type { MeasurementFormat } from './measurement-files.ts';
export type { Figures, MeasurementKind } from './figures.ts';

export interface VolumeOptions {
  /** By default, the visible ones that are shown together with the outline's first corner. */
  datasets?: readonly Dataset[];
  /** Uses withheld points, noise and no-data heights too. By default, each dataset's style decides. */
  includeUnmeasured?: boolean;
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Every change is a step of `historyOf`, and fires the viewer's `change` event. */
export interface Measurements {
  readonly list: readonly Measurement[];
  /** Of lengths on the scans that state a unit, such as `m` or `US ft`; `units` when none does. */
  readonly unit: string;
  /** Of the figures of a measurement with these points: `units` on a scan that states none. */
  unitOf(points: readonly (ScenePoint | Vec3)[]): string;
  add(measurement: MeasurementInput): Measurement;
  update(id: number, change: Partial<Omit<MeasurementInput, 'kind'>>): Measurement;
  remove(id: number): void;
  /** The figures that such a measurement would have, without adding it. */
  figures(kind: MeasurementKind, points: readonly (ScenePoint | Vec3)[]): Figures;
  /** Reads every point within a volume's outline, and keeps the result as its `volume`. */
  computeVolume(id: number, options?: VolumeOptions): Promise<Volume>;
  export(format: MeasurementFormat): Promise<Blob>;
}

/** Two surveys of one site that a layout shows apart must not be averaged into one surface. */
function shownWith({ scene, stage }: Core, { dataset }: ScenePoint): SceneDataset[] {
  const own = scene.datasets.find((other) => other === dataset);
  const pane = own && stage.panes.find(({ setup }) => setup.shows(own));
  const together = (other: SceneDataset): boolean =>
    !pane || (pane.setup.shows(other) && `${offsetOf(other)}` === `${offsetOf(own)}`);
  return scene.datasets.filter((other) => other.visible && together(other));
}

const sameOutlineAndBase = (a: Measurement, b: Measurement): boolean =>
  a.base === b.base &&
  `${a.points.map((own) => own.position)}` === `${b.points.map((own) => own.position)}`;

function createMeasurements(core: Core): Measurements {
  const { scene } = core;
  const store = new UndoableList(scene, MEASUREMENT);

  function datasetsOf(given: readonly Dataset[]): SceneDataset[] {
    const known = scene.datasets.filter((dataset) => given.includes(dataset));
    if (known.length === new Set(given).size) return known;
    throw new TypeError("A volume's datasets must be open in this viewer.");
  }

  const scaleOfPoints = (points: MeasurementInput['points']): Scale =>
    scaleAt(scene, Array.isArray(points) ? points.map(checkedPoint) : []);
  const unitOf = (points: MeasurementInput['points']): string =>
    symbolOf(scene, scaleOfPoints(points));
  const measured = (id: number, input: MeasurementInput): Measurement =>
    measurementOf(id, { ...input, stretch: scaleOfPoints(input.points).stretch });

  return {
    unitOf,
    get list() {
      return store.items;
    },
    get unit() {
      return symbolOf(scene, scaleOf(scene, scene.datasets));
    },
    add: (input) => store.add(measured(store.nextId, { ...input })),
    update(id, change) {
      const before = store.get(id);
      const { name = before.name, points = before.points, base = before.base } = change;
      const { visible = before.visible } = change;
      const after = measured(id, { kind: before.kind, name, points, base, visible });
      return store.replace(
        sameOutlineAndBase(before, after) ? measurementOf(id, after, before.volume) : after,
      );
    },
    remove: (id) => store.remove(id),
    figures: (kind, points) =>
      figuresOf(
        checkedKind(kind),
        points.map((point) => checkedPoint(point).position),
        scaleOfPoints(points).stretch,
      ),
    async computeVolume(
      id,
      { datasets, includeUnmeasured, signal = core.signal, onProgress } = {},
    ) {
      const before = store.get(id);
      if (before.kind !== 'volume') throw new TypeError(`"${before.name}" is not a volume.`);
      const chosen = datasets ? datasetsOf(datasets) : shownWith(core, before.points[0]);
      const { cutAndFill } = await import('./cut-and-fill.ts');
      signal = AbortSignal.any([signal, core.signal]);
      const treesIn: VolumeJob['treesIn'] = async (region) =>
        (await treesToQuery(scene, { datasets: chosen, region, signal })).map((tree) => ({
          ...tree,
          includeUnmeasured: includeUnmeasured ?? tree.dataset.facts.style.includeUnmeasured,
        }));
      const volume = await cutAndFill({ pool: scene.pool, treesIn, signal, onProgress }, before);
      const now = store.items.find((own) => own.id === id);
      if (now && sameOutlineAndBase(before, now)) store.amend(measurementOf(id, now, volume));
      return volume;
    },
    async export(format) {
      const [{ items }, { frame }] = [store, scene.facts];
      const units = new Map(items.map((item) => [item, unitOf(item.points)]));
      const { measurementFile } = await import('./measurement-files.ts');
      return measurementFile(format, items, frame, (item) => units.get(item)!);
    },
  };
}

export const measurementsOf: (viewer: Viewer) => Measurements =
  perViewerWithWork(createMeasurements);

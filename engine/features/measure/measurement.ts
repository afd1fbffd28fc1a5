import type { Vec3 } from '../../base/box.ts';
import { UNSTRETCHED } from '../../crs/horizontal-distortion.ts';
import type { Stretch } from '../../crs/horizontal-distortion.ts';
import { savedLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import { checkedPoint, loadedPoint, savedPoint } from '../../frame/scene-point.ts';
import type { SavedPoint, ScenePoint } from '../../frame/scene-point.ts';
import { checkedText } from '../../scene/undoable-list.ts';
import type { ItemKind } from '../../scene/undoable-list.ts';
import { figuresOf, POINTS_OF_KIND } from './figures.ts';
import type { Figures, MeasurementKind } from './figures.ts';

/** The plane that best fits the corners, a level one through the lowest, or one at a height. */
export type VolumeBase = 'fitted' | 'lowest' | number;

export interface Volume {
  /** What lies above the base, in cubic units. */
  readonly cut: number;
  /** What is missing below it. */
  readonly fill: number;
  /** How many measured points lie within the outline. All of them were used. */
  readonly points: number;
  /** The side of the cells in which heights were averaged. */
  readonly cell: number;
  /** The share of the outline that has points. The rest was interpolated. */
  readonly coverage: number;
  /** The points within the outline that are not measurements. Absent if there is none. */
  readonly leftOut?: LeftOut;
}

export interface MeasurementInput {
  readonly kind: MeasurementKind;
  readonly points: readonly (ScenePoint | Vec3)[];
  readonly name?: string;
  /** For a volume. Default: `'fitted'`. */
  readonly base?: VolumeBase;
  /** False hides it in the page, in its pictures and in its drawings. */
  readonly visible?: boolean;
}

export interface Measurement extends MeasurementInput {
  readonly id: number;
  readonly name: string;
  readonly points: readonly ScenePoint[];
  readonly figures: Figures;
  /** How many times their true length the projection makes x and y here, if not 1. Figures allow for it. */
  readonly stretch?: Stretch;
  /** Once computed, and until the outline or the base changes. */
  readonly volume?: Volume;
}

export function checkedKind(kind: MeasurementKind): MeasurementKind {
  if (Object.hasOwn(POINTS_OF_KIND, kind)) return kind;
  throw new TypeError(`A measurement's kind is one of ${Object.keys(POINTS_OF_KIND).join(', ')}.`);
}

export function checkedBase(base: VolumeBase = 'fitted'): VolumeBase {
  if (base === 'fitted' || base === 'lowest' || Number.isFinite(base)) return base;
  throw new TypeError('The base of a volume is "fitted", "lowest" or a height.');
}

function checkedVolume({ cut, fill, points, cell, coverage, leftOut: given }: Volume): Volume {
  const leftOut = savedLeftOut(given);
  const volume = { cut, fill, points, cell, coverage };
  if (Object.values(volume).every(Number.isFinite))
    return Object.freeze({ ...volume, ...(leftOut && { leftOut }) });
  throw new TypeError("A volume's figures must be numbers.");
}

export function measurementOf(
  id: number,
  input: MeasurementInput & Pick<Measurement, 'stretch'>,
  volume?: Volume,
): Measurement {
  const { stretch = UNSTRETCHED } = input;
  if (stretch.length !== 2 || !stretch.every((own) => Number.isFinite(own) && own > 0)) {
    throw new TypeError('A stretch is two numbers above 0.');
  }
  const kind = checkedKind(input.kind);
  const [fewest, most] = POINTS_OF_KIND[kind];
  const count = Array.isArray(input.points) ? input.points.length : 0;
  if (count < fewest || count > most) {
    const needed = most > fewest ? `${fewest} or more` : `exactly ${fewest}`;
    throw new RangeError(`A measurement of the kind "${kind}" has ${count} points, not ${needed}.`);
  }
  const points = Object.freeze(input.points.map(checkedPoint));
  const positions = points.map(({ position }) => position);
  return Object.freeze({
    id,
    kind,
    name: checkedText(input.name ?? `${kind[0].toUpperCase()}${kind.slice(1)} ${id}`, 'name'),
    points,
    figures: Object.freeze(figuresOf(kind, positions, stretch)),
    ...(input.visible === false && { visible: false }),
    ...(stretch.some((own) => own !== 1) && { stretch }),
    ...(kind === 'volume' && {
      base: checkedBase(input.base),
      volume: volume && checkedVolume(volume),
    }),
  });
}

type SavedMeasurement = Omit<Measurement, 'points' | 'figures'> & { points: SavedPoint[] };

export const MEASUREMENT: ItemKind<Measurement, SavedMeasurement> = {
  section: 'measurements',
  noun: 'measurement',
  save: ({ id, kind, name, points, base, volume, stretch, visible }, datasets) => ({
    ...{ id, kind, name, base, volume, stretch, visible },
    points: points.map((point) => savedPoint(point, datasets)),
  }),
  load(saved, datasets) {
    const points = saved.points.map((point) => loadedPoint(point, datasets));
    return measurementOf(saved.id, { ...saved, points }, saved.volume);
  },
};

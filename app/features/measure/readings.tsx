/** Measurements in words. */
import type { JSX } from 'preact';
import type { Measurement, PickedPoint, Vec3 } from '../../../engine/index.ts';

export type Reading = readonly [name: string, value: string];

/** To a thousandth, and finer where that would leave fewer than three digits. */
function decimal(value: number): string {
  const size = Math.abs(value);
  const digits = size > 1e-7 && size < 0.1 ? 2 - Math.floor(Math.log10(size)) : 3;
  return value.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
}

/** A volume rests on a surface between the points, so more digits would promise too much. */
const estimate = (value: number): string => `${Number(decimal(Number(value.toPrecision(4))))}`;

export const lengthText = (length: number, unit: string): string => `${decimal(length)} ${unit}`;

const coordinates = (position: Vec3): Reading[] =>
  position.map((value, axis) => ['XYZ'[axis], decimal(value)]);

export type Readable = Pick<Measurement, 'kind' | 'points' | 'figures' | 'volume'>;

/** The one that matters most comes first. */
export function readingsOf({ kind, points, figures, volume }: Readable, unit: string): Reading[] {
  if (kind === 'point') return points.flatMap(({ position }) => coordinates(position));
  const all: [string, number | undefined, string][] = [
    ['Cut', volume?.cut, ` ${unit}³`],
    ['Fill', volume?.fill, ` ${unit}³`],
    ['Net', volume && volume.cut - volume.fill, ` ${unit}³`],
    ['Angle', figures.degrees, '°'],
    ['Area', figures.area, ` ${unit}²`],
    ['Area in plan', figures.planArea, ` ${unit}²`],
    [kind === 'distance' ? 'Length' : 'Perimeter', figures.length, ` ${unit}`],
    ['Horizontal', kind === 'distance' ? figures.horizontal : undefined, ` ${unit}`],
    ['Vertical', figures.vertical, ` ${unit}`],
  ];
  return all.flatMap(([name, value, suffix]) =>
    value === undefined
      ? []
      : [[name, (suffix.endsWith('³') ? estimate(value) : decimal(value)) + suffix] as const],
  );
}

export const crossesItself = ({ kind, figures }: Readable): boolean =>
  kind !== 'distance' && figures.length !== undefined && figures.planArea === undefined;

/** What its label over the picture says. */
export function headlineOf(measurement: Readable, unit: string): string | undefined {
  const { kind, volume } = measurement;
  const values = readingsOf(measurement, unit).map(([, value]) => value);
  if (crossesItself(measurement)) return 'The outline crosses itself';
  if (kind === 'point') return values.join(', ');
  return volume ? `+${values[0]}, −${values[1]}` : values[0];
}

export const readingsOfPick = ({ position, dataset, attributes }: PickedPoint): Reading[] => [
  ['Scan', dataset.name],
  ...position.map((value, axis): Reading => ['XYZ'[axis], `${Number(value.toPrecision(14))}`]),
  ...Object.entries(attributes).map(([name, value]): Reading => [
    name,
    `${Number(value.toPrecision(15))}`,
  ]),
];

/** One that `scrolls` can take the focus, so that the arrow keys reach all of it. */
export function Readings({
  of,
  scrolls,
}: {
  of: readonly Reading[];
  scrolls?: boolean;
}): JSX.Element {
  return (
    <dl class="facts" tabIndex={scrolls ? 0 : undefined}>
      {of.flatMap(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}
    </dl>
  );
}

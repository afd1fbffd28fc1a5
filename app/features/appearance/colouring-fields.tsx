import type { JSX } from 'preact';
import { appearanceOf } from '../../../engine/index.ts';
import type { Dataset, Legend, Style } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, Slider } from '../../ui/fields.tsx';
import { useSubscription } from '../../ui/hooks.ts';
import { RampView } from '../../ui/ramp-view.tsx';
import { UnmeasuredToggle } from '../../ui/unmeasured-toggle.tsx';
import { labelOfAttribute, scalarsOf } from './attribute-labels.ts';
import { ColourField } from './colour-field.tsx';
import { CategoryList } from './legend-view.tsx';
import { Limit } from './limit.tsx';
import { ClassColours, RampStops, stopsOf } from './own-colours.tsx';
import type { StyleProps } from './own-colours.tsx';

const RAMPS = [
  ['auto', 'Automatic'],
  ['viridis', 'Viridis'],
  ['magma', 'Magma'],
  ['terrain', 'Terrain'],
  ['grey', 'Grey'],
  ['diverging', 'Blue to red'],
  ['own', 'My own colours'],
] as const;

/** A ramp of the user's own starts as this many colours of the one that shows. */
const FIRST_STOPS = 4;

const LEGEND_MILLISECONDS = 250;

/** Colourings as the values of a `select`. */
const keyOf = (colouring: Style['colourBy']): string => JSON.stringify(colouring);

function choicesFor(datasets: readonly Dataset[], shown: Style['colourBy']): [string, string][] {
  const has = (name: string): boolean =>
    datasets.some(({ attributes }) => attributes.includes(name));
  const choices: [Style['colourBy'], string, boolean?][] = [
    ['auto', 'Automatic'],
    ['rgb', 'Stored colour', has('red')],
    ['height', 'Height'],
    ['composite', 'Class and intensity', has('classification') && has('intensity')],
    ...scalarsOf(datasets).map((attribute): (typeof choices)[number] => [
      { attribute },
      labelOfAttribute(attribute),
    ]),
    ['normal', 'Normal'],
    ['level', 'Tree level'],
    ['tint', datasets.length > 1 ? 'A tint for each scan' : 'One tint'],
  ];
  if (typeof shown === 'object' && !has(shown.attribute))
    choices.push([shown, labelOfAttribute(shown.attribute)]);
  const offered = choices.filter(([colouring, , wanted = true]) => wanted || colouring === shown);
  return offered.map(([colouring, label]) => [keyOf(colouring), label]);
}

function RangeFields({
  style,
  set,
  ramp,
}: StyleProps & { ramp: NonNullable<Legend['ramp']> }): JSX.Element {
  const [from, to] = ramp.range;
  const setRange = (start?: number, end?: number): void =>
    set({
      range: start === undefined || end === undefined || start === end ? 'auto' : [start, end],
    });
  return (
    <>
      <RampView {...ramp} />
      <div class="row">
        <Limit label="Start of the ramp" value={from} onChange={(value) => setRange(value, to)} />
        <Limit label="End of the ramp" value={to} onChange={(value) => setRange(from, value)} />
        <button disabled={style.range === 'auto'} onClick={() => set({ range: 'auto' })}>
          Fit
        </button>
      </div>
    </>
  );
}

const TONES = [
  ['gamma', { label: 'Gamma', min: 0.4, max: 2.5, step: 0.05 }],
  ['brightness', { label: 'Brightness', min: -0.5, max: 0.5, step: 0.02 }],
  ['contrast', { label: 'Contrast', min: -0.5, max: 0.5, step: 0.02 }],
] as const;

const ToneFields = ({ style, set }: StyleProps): JSX.Element => (
  <>
    {TONES.map(([name, slider]) => (
      <Slider {...slider} value={style[name]} onChange={(value) => set({ [name]: value })} />
    ))}
  </>
);

/** Sets the colouring of one dataset or of several, whose details show only where they agree. */
export function ColouringFields({
  page,
  datasets,
}: PageProps & { datasets: readonly Dataset[] }): JSX.Element {
  const { viewer } = page;
  useSubscription(viewer, (listener) => viewer.on('frame', listener), LEGEND_MILLISECONDS);
  const appearance = appearanceOf(viewer);
  // A dataset may be removed before its controls are.
  const open = new Set(viewer.datasets);
  const present = datasets.filter((dataset) => open.has(dataset));
  if (present.length === 0) return <></>;

  const first = present.find((dataset) => dataset.visible) ?? present[0];
  const style = appearance.styleOf(first);
  const legend = appearance.legendOf(first);
  const set: StyleProps['set'] = (change) =>
    present.forEach((dataset) => appearance.setStyle(dataset, change));
  const chosen = keyOf(style.colourBy);
  const mixed = present.some((dataset) => keyOf(appearance.styleOf(dataset).colourBy) !== chosen);
  const legends = present
    .filter((dataset) => dataset.visible)
    .map((dataset) => appearance.legendOf(dataset));
  const alike = legends.every((own) => keyOf(own.colourBy) === keyOf(legend.colourBy));
  const shared = legends.every((own) => String(own.ramp?.range) === String(legend.ramp?.range));
  const categories = new Map(
    legends.flatMap((own) => own.categories ?? []).map((own) => [own.value, own]),
  );
  const leftOut = alike && shared ? legend.ramp?.leftOut : undefined;
  const sorted = [...categories.values()].sort((a, b) => a.value - b.value);
  const byClass = [keyOf('composite'), keyOf({ attribute: 'classification' })].includes(
    keyOf(legend.colourBy),
  );
  const ownRamp = Boolean(style.rampColours?.length);
  const shownColours = legend.ramp?.colours ?? sorted.map(({ colour }) => colour);
  const numeric = (legend.ramp ?? legend.categories) && legend.colourBy !== 'composite';

  return (
    <>
      <Choice
        label={present.length > 1 ? 'Colour all by' : 'Colour by'}
        value={mixed ? '' : chosen}
        options={[
          ...(mixed ? [['', 'Each its own'] as const] : []),
          ...choicesFor(present, style.colourBy),
        ]}
        onChange={(key) => key && set({ colourBy: JSON.parse(key) })}
      />
      {alike && numeric && (
        <Choice
          label="Ramp"
          value={ownRamp ? 'own' : style.ramp}
          options={RAMPS}
          onChange={(ramp) =>
            set(ramp === 'own' ? { rampColours: stopsOf(shownColours, FIRST_STOPS) } : { ramp })
          }
        />
      )}
      {alike && numeric && ownRamp && <RampStops style={style} set={set} />}
      {alike && shared && legend.ramp && <RangeFields style={style} set={set} ramp={legend.ramp} />}
      {leftOut && (
        <p class="muted">
          The range leaves out {leftOut.points.toLocaleString('en')} of{' '}
          {leftOut.sampled.toLocaleString('en')} sampled points, which are not measurements.
        </p>
      )}
      {(leftOut ?? style.includeUnmeasured) && <UnmeasuredToggle page={page} datasets={present} />}
      {alike && !shared && legend.ramp && (
        <button onClick={() => set({ range: spanOf(legends) })}>Use one range for all scans</button>
      )}
      {alike && categories.size > 0 && <CategoryList categories={sorted} />}
      {alike && byClass && sorted.length > 0 && (
        <ClassColours style={style} set={set} classes={sorted} />
      )}
      {alike && legend.colourBy === 'rgb' && <ToneFields style={style} set={set} />}
      {present.length === 1 && legend.colourBy === 'tint' && (
        <ColourField label="Tint" value={legend.tint} onChange={(tint) => set({ tint })} />
      )}
    </>
  );
}

function spanOf(legends: readonly Legend[]): [number, number] {
  const ends = legends.flatMap((legend) => legend.ramp?.range ?? []);
  return [Math.min(...ends), Math.max(...ends)];
}

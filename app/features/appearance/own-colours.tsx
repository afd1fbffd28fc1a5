/** Controls for a ramp and for class colours of the user's own. */
import type { JSX } from 'preact';
import type { Category, Rgb, Style } from '../../../engine/index.ts';
import { ColourField } from './colour-field.tsx';

export interface StyleProps {
  style: Style;
  set: (change: Partial<Style>) => void;
}

const MAX_STOPS = 12;

/** `count` of the colours, evenly spread and with both ends. */
export const stopsOf = (colours: readonly Rgb[], count: number): Rgb[] =>
  Array.from(
    { length: count },
    (_, at) => colours[Math.round((at * (colours.length - 1)) / (count - 1))],
  );

export function RampStops({ style: { rampColours: stops = [] }, set }: StyleProps): JSX.Element {
  const change = (rampColours: Rgb[]): void => set({ rampColours });
  return (
    <>
      {stops.map((colour, at) => (
        <ColourField
          label={`Colour ${at + 1}`}
          value={colour}
          onChange={(own) => change(stops.with(at, own))}
        />
      ))}
      <div class="row wrap">
        <button
          disabled={stops.length >= MAX_STOPS}
          onClick={() => change([...stops, stops.at(-1)!])}
        >
          Add a colour
        </button>
        <button disabled={stops.length <= 2} onClick={() => change(stops.slice(0, -1))}>
          Drop the last
        </button>
        <button onClick={() => change(stops.toReversed())}>Reverse</button>
      </div>
    </>
  );
}

export function ClassColours({
  style: { classColours = {} },
  set,
  classes,
}: StyleProps & { classes: readonly Category[] }): JSX.Element {
  return (
    <details>
      <summary>Class colours</summary>
      <div class="stack">
        {classes.map(({ value, name, colour }) => (
          <ColourField
            label={`Colour of ${name}`}
            value={colour}
            onChange={(own) => set({ classColours: { ...classColours, [value]: own } })}
          />
        ))}
        <button
          disabled={Object.keys(classColours).length === 0}
          onClick={() => set({ classColours: {} })}
        >
          Use the usual colours
        </button>
      </div>
    </details>
  );
}

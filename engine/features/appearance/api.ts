/** How the picture and each dataset look. See `docs/appearance.md`. */
import { perViewer } from '../../core.ts';
import type { Appearance, Style } from '../../scene/appearance.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { categoriesOf, legendOf } from './legend.ts';
import type { Category, Legend } from './legend.ts';
import { appearanceSection } from './section.ts';
import { APPEARANCE_RULES, checked, oneOf, STYLE_RULES } from './settings.ts';

export type { Filter } from '../../points/edits/filters.ts';
export { DEFAULT_APPEARANCE, DEFAULT_STYLE, PLAIN_APPEARANCE } from '../../scene/appearance.ts';
export type { Appearance, Colouring, RampName, Rgb, Style } from '../../scene/appearance.ts';
export type { Category, Legend } from './legend.ts';
export { measurePicture, renderPicture, worldFileOf } from './picture.ts';
export type { WallView } from '../../frame/wall-view.ts';
export type { PictureOptions, PictureView } from './picture-frame.ts';

/** The viewer's `change` event covers all of it. */
export interface AppearanceControl {
  readonly current: Appearance;
  /** Changes the values given, and keeps the others. */
  set(change: Partial<Appearance>): void;
  styleOf(dataset: Dataset): Style;
  /** Changes the values given. A new `colourBy` also resets the ramp and `range`, unless given. */
  setStyle(dataset: Dataset, change: Partial<Style>): void;
  /** It follows the points as they load, which the `frame` event covers. */
  legendOf(dataset: Dataset): Legend;
  /** The classes or the stations that a filter can hide. */
  categoriesOf(dataset: Dataset, attribute: 'classification' | 'scanIndex'): Category[];
}

export const appearanceOf: (viewer: Viewer) => AppearanceControl = perViewer(
  ({ scene, overview }) => {
    scene.sections.set('appearance', appearanceSection(scene));

    return {
      get current() {
        return structuredClone(scene.facts.appearance);
      },
      set(change) {
        scene.update({
          appearance: {
            ...scene.facts.appearance,
            ...structuredClone(checked(APPEARANCE_RULES, change)),
          },
        });
      },
      styleOf: (dataset) => structuredClone(scene.own(dataset).facts.style),
      setStyle(dataset, change) {
        const { style } = scene.own(dataset).facts;
        const given = structuredClone(checked(STYLE_RULES, change));
        const same =
          JSON.stringify(given.colourBy ?? style.colourBy) === JSON.stringify(style.colourBy);
        const reset = same ? {} : ({ ramp: 'auto', range: 'auto' } as const);
        const named = same && !given.ramp ? {} : { rampColours: [] };
        scene.own(dataset).update({ style: { ...style, ...reset, ...named, ...given } });
      },
      legendOf: (dataset) => legendOf(overview, scene.own(dataset)),
      categoriesOf(dataset, attribute) {
        checked(
          { attribute: oneOf(['classification', 'scanIndex']) },
          { attribute: String(attribute) },
        );
        return categoriesOf(overview, scene.own(dataset), attribute);
      },
    } satisfies AppearanceControl;
  },
);

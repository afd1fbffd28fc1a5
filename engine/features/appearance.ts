/** How the picture and each dataset look. See `docs/appearance.md`. */
import { perViewer } from '../core.ts';
import type { Appearance, Style } from '../scene/appearance.ts';
import type { Dataset } from '../scene/dataset.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { Viewer } from '../viewer.ts';
import { appearanceSection } from './appearance/section.ts';
import { APPEARANCE_RULES, checked, STYLE_RULES } from './appearance/settings.ts';

export type { Filter } from '../jobs/treatment.ts';
export { DEFAULT_APPEARANCE, DEFAULT_STYLE, PLAIN_APPEARANCE } from '../scene/appearance.ts';
export type { Appearance, Colouring, RampName, Rgb, Style } from '../scene/appearance.ts';
export { renderPicture } from './appearance/picture.ts';
export type { PictureOptions } from './appearance/picture.ts';

/** The viewer's `change` event covers all of it. */
export interface AppearanceControl {
  readonly current: Appearance;
  /** Changes the values given, and keeps the others. */
  set(change: Partial<Appearance>): void;
  styleOf(dataset: Dataset): Style;
  /** Changes the values given. A new `colourBy` also resets `ramp` and `range`, unless given. */
  setStyle(dataset: Dataset, change: Partial<Style>): void;
}

export const appearanceOf: (viewer: Viewer) => AppearanceControl = perViewer(({ scene }) => {
  scene.sections.set('appearance', appearanceSection(scene));

  function own(dataset: Dataset): SceneDataset {
    const found = scene.datasets.find((candidate) => candidate === dataset);
    if (!found) throw new TypeError("Expected one of the viewer's datasets.");
    return found;
  }

  return {
    get current() {
      return structuredClone(scene.facts.appearance);
    },
    set(change) {
      scene.update({
        appearance: { ...scene.facts.appearance, ...checked(APPEARANCE_RULES, change) },
      });
    },
    styleOf: (dataset) => structuredClone(own(dataset).facts.style),
    setStyle(dataset, change) {
      const { style } = own(dataset).facts;
      const given = checked(STYLE_RULES, change);
      const same =
        JSON.stringify(given.colourBy ?? style.colourBy) === JSON.stringify(style.colourBy);
      const reset = same ? {} : ({ ramp: 'auto', range: 'auto' } as const);
      own(dataset).update({ style: { ...style, ...reset, ...given } });
    },
  } satisfies AppearanceControl;
});

/** Turns styles into definite colourings: every `auto` decided, from the points themselves. */
import { isEmpty } from '../formats/box.ts';
import { colouringOf, rangeOfAttribute, RAMP_NAMES } from './appearance.ts';
import type { Colouring, RampName, Rgb, Style } from './appearance.ts';
import { transformBox, translation } from './matrices.ts';
import type { Overview, OverviewEntry } from './overview.ts';
import { categoryColour } from './palettes.ts';
import type { PaletteName } from './palettes.ts';
import { serialOf } from './scene-dataset.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { Scene } from './scene.ts';
import { surveysOf } from './surveys.ts';
import { robustRange, sampleValues, topEntries } from './value-sample.ts';
import type { NumberSource } from './value-sample.ts';

/** How numbers become colours. */
export interface Scale {
  readonly source: NumberSource;
  readonly palette: PaletteName;
  /** A sorted sample of the values of the dataset, and of the other tiles of its survey. */
  readonly values: Float64Array;
  readonly autoRange: readonly [number, number];
  readonly range: readonly [number, number];
}

export interface Paint {
  readonly colouring: Colouring;
  readonly tint: Rgb;
  readonly scale?: Scale;
}

/** Attributes whose numbers are names. */
const CATEGORIES = ['returnNumber', 'numberOfReturns', 'pointSourceId', 'scanIndex'];

/** The share of values left out at each end of an automatic range. Tall things are no outliers. */
const TAILS = { height: 0.005, class: 0, scalar: 0.02 } as const;

const SURVEY_SAMPLE = 16_384;
const DATASET_SAMPLE = { least: 64, most: 8192 };

export const isRamp = (palette: PaletteName): palette is RampName =>
  RAMP_NAMES.some((name) => name === palette);

function sourceOf(colouring: Colouring): NumberSource | undefined {
  if (typeof colouring === 'object')
    return colouring.attribute === 'classification' ? 'class' : 'scalar';
  if (colouring === 'level') return 'scalar';
  return colouring === 'height' ? 'height' : undefined;
}

function paletteOf({ ramp }: Style, colouring: Colouring): PaletteName {
  if (ramp !== 'auto') return ramp;
  if (typeof colouring === 'string') return colouring === 'level' ? 'categories' : 'terrain';
  if (colouring.attribute === 'classification') return 'classes';
  if (colouring.attribute === 'intensity') return 'grey';
  return CATEGORIES.includes(colouring.attribute) ? 'categories' : 'viridis';
}

interface Member {
  readonly dataset: SceneDataset;
  readonly colouring: Colouring;
  readonly source: NumberSource;
  readonly tops: readonly OverviewEntry[];
}

function scaleOf({ dataset, colouring, source }: Member, values: Float64Array): Scale {
  const { style } = dataset.facts;
  const palette = paletteOf(style, colouring);
  let autoRange = robustRange(values, TAILS[source]);
  // A sample may miss the few points that differ, such as those that moved between two surveys.
  const flat = typeof colouring === 'object' && values[0] === values.at(-1);
  const whole = flat && rangeOfAttribute(dataset.derived.contents, colouring.attribute);
  if (whole && whole[0] < whole[1]) autoRange = whole;
  const widest = Math.max(...autoRange.map(Math.abs));
  const centred = palette === 'diverging' && autoRange[0] < 0 && autoRange[1] > 0;
  const automatic = centred ? ([-widest, widest] as const) : autoRange;
  return {
    source,
    palette,
    values,
    autoRange,
    range: style.range === 'auto' ? automatic : style.range,
  };
}

class Paints {
  readonly #scene: Scene;
  readonly #overview: Overview;
  #revision = -1;
  #scales = new Map<SceneDataset, Scale>();
  /** By what they were taken from, so that most changes to a scene sample nothing again. */
  #samples = new Map<string, Float64Array>();

  constructor(scene: Scene, overview: Overview) {
    this.#scene = scene;
    this.#overview = overview;
    overview.changed.on(() => (this.#revision = -1));
  }

  /** A dataset that is hidden has no scale. */
  of(dataset: SceneDataset): Paint {
    if (this.#revision !== this.#scene.revision) this.#update();
    const { style } = dataset.facts;
    return {
      colouring: colouringOf(style, dataset.derived.contents),
      tint:
        style.tint === 'auto' ? categoryColour(this.#scene.datasets.indexOf(dataset)) : style.tint,
      scale: this.#scales.get(dataset),
    };
  }

  #members(): Member[] {
    return this.#scene.datasets.flatMap((dataset) => {
      if (!dataset.visible || !dataset.hasPoints || isEmpty(dataset.derived.bounds)) return [];
      const colouring = colouringOf(dataset.facts.style, dataset.derived.contents);
      const source = sourceOf(colouring);
      if (!source) return [];
      return {
        dataset,
        colouring,
        source,
        tops: topEntries(dataset, this.#overview.entriesOf(dataset)),
      };
    });
  }

  #update(): void {
    const members = this.#members();
    const parts = members.map(({ dataset, colouring }) => {
      const [x, y, z] = dataset.facts.layoutOffset;
      const { bounds, focus } = dataset.derived;
      return {
        box: transformBox(translation([-x, -y, -z]), isEmpty(focus) ? bounds : focus),
        kind: JSON.stringify([colouring, dataset.attributes]),
        georeferenced: dataset.crs !== undefined,
      };
    });

    const before = this.#samples;
    this.#samples = new Map();
    this.#scales = new Map();
    for (const indices of surveysOf(parts)) {
      const survey = indices.map((index) => members[index]);
      const key = survey.map(keyOf).join();
      const values = before.get(key) ?? sampleOf(survey);
      this.#samples.set(key, values);
      for (const member of survey) this.#scales.set(member.dataset, scaleOf(member, values));
    }
    this.#revision = this.#scene.revision;
  }
}

const keyOf = ({ dataset, source, tops }: Member): string =>
  JSON.stringify([
    source,
    dataset.facts.transform,
    tops.map(({ block, count }) => [serialOf(block), count]),
  ]);

function sampleOf(survey: readonly Member[]): Float64Array {
  const { least, most } = DATASET_SAMPLE;
  const wanted = Math.min(most, Math.max(least, SURVEY_SAMPLE / survey.length));
  const values = survey.flatMap(({ dataset, tops, source }) =>
    sampleValues(dataset, tops, source, wanted),
  );
  return Float64Array.from(values).sort();
}

const made = new WeakMap<Overview, Paints>();

export function paintOf(scene: Scene, overview: Overview, dataset: SceneDataset): Paint {
  if (!made.has(overview)) made.set(overview, new Paints(scene, overview));
  return made.get(overview)!.of(dataset);
}

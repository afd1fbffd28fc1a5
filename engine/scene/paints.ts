/** Resolves every `auto` of a style, by sampling the dataset's points. */
import { isEmpty } from '../base/box.ts';
import { joinNumbers } from '../base/join-arrays.ts';
import { transformBox, translation } from '../base/matrices.ts';
import { colouringOf, RAMP_NAMES, rangeOfAttribute } from './appearance.ts';
import type { Colouring, Contents, Rgb, Style } from './appearance.ts';
import type { Overview, OverviewEntry } from './overview.ts';
import { categoryColour, classPaletteOf } from './palettes.ts';
import type { Palette } from './palettes.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { Scene } from './scene.ts';
import { tileGroupsOf } from './tile-groups.ts';
import { robustRange, sampleValues, topEntries } from './value-sample.ts';
import type { NumberSource, ValueSample } from './value-sample.ts';

/** How numbers become colours. */
export interface Scale {
  readonly source: NumberSource;
  readonly palette: Palette;
  /** A sorted sample of the values of the dataset, and of the other tiles of its group. */
  readonly values: Float64Array;
  /** How many more values were sampled, but are not measurements. */
  readonly leftOut: number;
  readonly autoRange: readonly [number, number];
  readonly range: readonly [number, number];
}

export interface Paint {
  readonly colouring: Colouring;
  readonly tint: Rgb;
  readonly scale?: Scale;
  /** The gamma that would make dark stored colours readable; 1 for most. */
  readonly lift: number;
}

/** Attributes whose values are categories, not quantities. */
const CATEGORIES = ['returnNumber', 'numberOfReturns', 'pointSourceId', 'scanIndex'];

/** The share of values left out at each end of an automatic range. Heights lose fewer, to keep tall things. */
const TAILS = { height: 0.005, class: 0, scalar: 0.02, brightness: 0 } as const;

/** Colours whose median is darker than `below` are lightened towards `target`. */
const DARKNESS = { below: 0.25, target: 0.42, mostGamma: 2.4 };

const GROUP_SAMPLE = 16_384;
const DATASET_SAMPLE = { least: 32, most: 8192 };

export const isRamp = (palette: Palette): boolean =>
  typeof palette === 'object' ? 'stops' in palette : RAMP_NAMES.some((name) => name === palette);

function sourceOf(colouring: Colouring): NumberSource | undefined {
  if (typeof colouring === 'object')
    return colouring.attribute === 'classification' ? 'class' : 'scalar';
  if (colouring === 'level' || colouring === 'composite') return 'scalar';
  if (colouring === 'rgb') return 'brightness';
  return colouring === 'height' ? 'height' : undefined;
}

function paletteOf(style: Style, colouring: Colouring): Palette {
  const { ramp, rampColours: stops = [] } = style;
  if (colouring === 'composite') return classPaletteOf(style);
  if (stops.length > 0) return { stops };
  if (ramp !== 'auto') return ramp;
  if (typeof colouring === 'string') return colouring === 'level' ? 'categories' : 'terrain';
  if (colouring.attribute === 'classification') return classPaletteOf(style);
  if (colouring.attribute === 'intensity') return 'grey';
  return CATEGORIES.includes(colouring.attribute) ? 'categories' : 'viridis';
}

interface Member {
  readonly dataset: SceneDataset;
  readonly colouring: Colouring;
  readonly kind: string;
  readonly source: NumberSource;
  readonly tops: readonly OverviewEntry[];
}

type GroupSample = ValueSample<Float64Array>;
type KeyedSample = ValueSample & { key: string };

function scaleOf({ dataset, colouring, source }: Member, { values, leftOut }: GroupSample): Scale {
  const { style } = dataset.facts;
  const palette = paletteOf(style, colouring);
  let autoRange = robustRange(values, TAILS[source]);
  // A sample may miss the few points that differ, such as those that moved between two scans.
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
    leftOut,
    autoRange,
    range: style.range === 'auto' ? automatic : style.range,
  };
}

function liftOf(brightness: Float64Array): number {
  const median = brightness[brightness.length >> 1];
  // Black means uncoloured, and a single flat colour is not an underexposed photograph.
  if (!(median > 0 && median < DARKNESS.below) || brightness[0] === brightness.at(-1)) return 1;
  const gamma = Math.min(DARKNESS.mostGamma, Math.log(median) / Math.log(DARKNESS.target));
  return Math.round(10 * gamma) / 10;
}

export class Paints {
  readonly #scene: Scene;
  readonly #overview: Overview;
  #revision = -1;
  /** What `#all` was made from. */
  #inputs: unknown[] = [];
  #all = new Map<SceneDataset, Paint>();
  /** Keyed by their inputs, so that most changes to a scene sample nothing again. */
  #samples = new Map<string, GroupSample>();
  /** By dataset, so that adding a tile to a group does not sample the others again. */
  readonly #ownSamples = new WeakMap<object, KeyedSample>();

  constructor(scene: Scene, overview: Overview) {
    this.#scene = scene;
    this.#overview = overview;
    overview.changed.on(() => (this.#revision = -1));
  }

  /** The same map for as long as nothing changes. A dataset that is hidden has no scale. */
  get all(): ReadonlyMap<SceneDataset, Paint> {
    if (this.#revision === this.#scene.revision) return this.#all;
    const inputs = this.#scene.datasets.flatMap((dataset) => [
      dataset.derived,
      ...this.#topsOf(dataset).flatMap(({ block, count }) => [block, count]),
    ]);
    if (inputs.length !== this.#inputs.length || inputs.some((own, at) => own !== this.#inputs[at]))
      this.#update();
    this.#inputs = inputs;
    this.#revision = this.#scene.revision;
    return this.#all;
  }

  #topsOf(dataset: SceneDataset): OverviewEntry[] {
    return topEntries(dataset, this.#overview.entriesOf(dataset));
  }

  #members(): Member[] {
    return this.#scene.datasets.flatMap((dataset) => {
      if (!dataset.visible || !dataset.hasPoints || isEmpty(dataset.derived.bounds)) return [];
      const { colouring, kind } = traitsOf(dataset);
      const source = sourceOf(colouring);
      if (!source) return [];
      return { dataset, colouring, kind, source, tops: this.#topsOf(dataset) };
    });
  }

  #update(): void {
    const members = this.#members();
    const parts = members.map(({ dataset, kind }) => {
      const [x, y, z] = dataset.facts.layoutOffset;
      const { bounds, focus } = dataset.derived;
      return {
        box: transformBox(translation([-x, -y, -z]), isEmpty(focus) ? bounds : focus),
        kind,
        georeferenced: dataset.derived.georeferenced,
      };
    });

    const before = this.#samples;
    this.#samples = new Map();
    this.#all = new Map(
      this.#scene.datasets.map((dataset, index) => [dataset, plainPaint(dataset, index)]),
    );
    for (const indices of tileGroupsOf(parts)) {
      const group = indices.map((index) => members[index]);
      const keys = group.map(keyOf);
      const key = keys.join();
      const sample = before.get(key) ?? sampleOf(group, keys, this.#ownSamples);
      this.#samples.set(key, sample);
      for (const member of group) {
        const found =
          member.source === 'brightness'
            ? { lift: liftOf(sample.values) }
            : { scale: scaleOf(member, sample) };
        this.#all.set(member.dataset, { ...this.#all.get(member.dataset)!, ...found });
      }
    }
  }
}

/** Intensities run to about 1, to 255 or to far more. A shared range would leave the lesser scan black. */
function intensityScaleOf(colouring: Colouring, contents: readonly Contents[]): number {
  const shown =
    typeof colouring === 'object' ? colouring.attribute === 'intensity' : colouring === 'composite';
  const most = shown ? (rangeOfAttribute(contents, 'intensity')?.[1] ?? 0) : 0;
  return Number(most > 2) + Number(most > 255);
}

const traits = new WeakMap<object, Pick<Member, 'colouring' | 'kind'>>();

/** Remembered for as long as the dataset does not change. */
function traitsOf(dataset: SceneDataset): Pick<Member, 'colouring' | 'kind'> {
  const { derived, facts } = dataset;
  if (!traits.has(derived)) {
    const colouring = colouringOf(facts.style, derived.contents);
    const kind = [colouring, dataset.attributes, intensityScaleOf(colouring, derived.contents)];
    traits.set(derived, { colouring, kind: JSON.stringify(kind) });
  }
  return traits.get(derived)!;
}

function plainPaint(dataset: SceneDataset, index: number): Paint {
  const { tint } = dataset.facts.style;
  const { colouring } = traitsOf(dataset);
  return { colouring, tint: tint === 'auto' ? categoryColour(index) : tint, lift: 1 };
}

const keyOf = ({ dataset, source, tops }: Member): string =>
  JSON.stringify([
    source,
    dataset.facts.transform,
    tops.map(({ block, count }) => [dataset.owner.serialOf(block), count]),
  ]);

function sampleOf(
  group: readonly Member[],
  keys: readonly string[],
  ownSamples: WeakMap<object, KeyedSample>,
): GroupSample {
  const { least, most } = DATASET_SAMPLE;
  const share = GROUP_SAMPLE / 2 ** Math.ceil(Math.log2(group.length));
  const wanted = Math.min(most, Math.max(least, share));
  const parts = group.map(({ dataset, tops, source }, index) => {
    const key = `${wanted} ${keys[index]}`;
    if (ownSamples.get(dataset)?.key !== key)
      ownSamples.set(dataset, { key, ...sampleValues(dataset, tops, source, wanted) });
    return ownSamples.get(dataset)!;
  });
  return {
    values: joinNumbers(parts.map(({ values }) => values)).sort(),
    leftOut: parts.reduce((sum, { leftOut }) => sum + leftOut, 0),
  };
}

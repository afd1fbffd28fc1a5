/** What a dataset's colours mean, and what there is to filter by. */
import { Vertex } from '../../reading/vertex-layout.ts';
import type { VertexBlock } from '../../reading/vertex-layout.ts';
import { rangeOfAttribute } from '../../scene/appearance.ts';
import type { Colouring, Rgb } from '../../scene/appearance.ts';
import type { Overview } from '../../scene/overview.ts';
import { isRamp } from '../../scene/paints.ts';
import type { Scale } from '../../scene/paints.ts';
import {
  classPaletteOf,
  nameOfClass,
  PALETTE_LENGTH,
  paletteColour,
} from '../../scene/palettes.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';

export interface Category {
  readonly value: number;
  readonly name: string;
  readonly colour: Rgb;
}

export interface Legend {
  /** What is shown, with `auto` decided. */
  readonly colourBy: Colouring;
  readonly tint: Rgb;
  /** For numbers on a ramp. */
  readonly ramp?: {
    readonly range: readonly [number, number];
    /** Evenly spaced over the range. */
    readonly colours: readonly Rgb[];
    /** Of a sample of the points, in equal bins from `min` to `max`. */
    readonly histogram: { readonly min: number; readonly max: number; readonly counts: number[] };
    /** How many of the sampled points are not measurements, and so not in the range. Absent if none. */
    readonly leftOut?: { readonly points: number; readonly sampled: number };
  };
  /** For classes, stations and other numbers that are names. */
  readonly categories?: readonly Category[];
}

const RAMP_STOPS = 18;
const BINS = 48;
/** The histogram goes a little beyond the range, to show what that leaves out. */
const HISTOGRAM_MARGIN = 0.2;

function histogramOf({
  values,
  range,
  autoRange,
}: Scale): NonNullable<Legend['ramp']>['histogram'] {
  const [low, high] = autoRange;
  const beyond = (high - low) * HISTOGRAM_MARGIN;
  const ends = [
    ...range,
    Math.max(values[0], low - beyond),
    Math.min(values.at(-1)!, high + beyond),
  ];
  const [min, max] = [Math.min(...ends), Math.max(...ends)];
  const counts = new Array<number>(BINS).fill(0);
  for (const value of values) {
    if (value >= min && value <= max)
      counts[Math.min(BINS - 1, Math.floor((BINS * (value - min)) / (max - min)))]++;
  }
  return { min, max, counts };
}

const classesInBlock = new WeakMap<VertexBlock, number[]>();

function classesIn(block: VertexBlock): number[] {
  if (!classesInBlock.has(block)) {
    const { vertices } = block;
    const seen = new Uint8Array(256);
    for (let at = Vertex.COLOUR + 3; at < vertices.length; at += Vertex.BYTES)
      seen[vertices[at]] = 1;
    classesInBlock.set(
      block,
      [...seen.keys()].filter((value) => seen[value]),
    );
  }
  return classesInBlock.get(block)!;
}

const distinct = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

const stationsOf = (dataset: SceneDataset): readonly string[] =>
  dataset.derived.contents[0]?.schema.stations ?? [];

function categoryOf(dataset: SceneDataset, attribute: string | undefined, value: number): Category {
  if (attribute === 'classification')
    return {
      value,
      name: nameOfClass(value),
      colour: paletteColour(classPaletteOf(dataset.facts.style), value),
    };
  const station = attribute === 'scanIndex' && stationsOf(dataset)[value];
  const index = ((Math.round(value) % PALETTE_LENGTH) + PALETTE_LENGTH) % PALETTE_LENGTH;
  return { value, name: station || String(value), colour: paletteColour('categories', index) };
}

/** Classes are those in the overview, and those that a filter hides. */
export function categoriesOf(
  overview: Overview,
  dataset: SceneDataset,
  attribute: 'classification' | 'scanIndex',
): Category[] {
  const category = (value: number): Category => categoryOf(dataset, attribute, value);
  if (attribute === 'scanIndex') return [...stationsOf(dataset).keys()].map(category);
  const drawn = overview.entriesOf(dataset).flatMap(({ block }) => classesIn(block));
  const hidden = dataset.facts.style.filters.flatMap(
    (own) => (own.attribute === attribute && own.except) || [],
  );
  const ends = rangeOfAttribute(dataset.derived.contents, attribute) ?? [];
  const isClass = (value: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < PALETTE_LENGTH;
  return distinct([...drawn, ...hidden, ...ends])
    .filter(isClass)
    .map(category);
}

export function legendOf(overview: Overview, dataset: SceneDataset): Legend {
  const { colouring, tint, scale } = overview.paints.all.get(dataset)!;
  const plain = structuredClone({ colourBy: colouring, tint });
  if (!scale || scale.values.length === 0) return plain;
  const { palette, range, values, leftOut } = scale;
  if (isRamp(palette)) {
    const step = (PALETTE_LENGTH - 1) / (RAMP_STOPS - 1);
    const colours = Array.from({ length: RAMP_STOPS }, (_, stop) =>
      paletteColour(palette, stop * step),
    );
    return {
      ...plain,
      ramp: {
        range: [...range],
        colours,
        histogram: histogramOf(scale),
        ...(leftOut > 0 && { leftOut: { points: leftOut, sampled: values.length + leftOut } }),
      },
    };
  }
  if (palette !== 'categories')
    return { ...plain, categories: categoriesOf(overview, dataset, 'classification') };
  const attribute = typeof colouring === 'object' ? colouring.attribute : undefined;
  return {
    ...plain,
    categories: distinct(values).map((value) => categoryOf(dataset, attribute, value)),
  };
}

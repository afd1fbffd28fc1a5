/** How points look. All of it is plain, immutable data, compared by value and saved with scenes. */
import type { Schema } from '../formats/schema.ts';
import type { ValueRange } from '../formats/tree-format.ts';
import type { Filter } from '../jobs/treatment.ts';
import { colourDepth } from '../jobs/vertices.ts';
import type { Recipe } from '../jobs/vertices.ts';

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

export const POINT_SIZINGS = ['adaptive', 'pixels', 'world'] as const;
export const POINT_SHAPES = ['square', 'disc', 'paraboloid'] as const;

/** What applies to the whole picture. */
export interface Appearance {
  readonly pointSizing: (typeof POINT_SIZINGS)[number];
  /** A factor on the local spacing, CSS pixels, or scene units, as `pointSizing` says. */
  readonly pointSize: number;
  readonly pointShape: (typeof POINT_SHAPES)[number];
  /** Blends all the front-surface points in each pixel. It draws every point twice. */
  readonly smooth: boolean;
  /** Closes small holes, and hides what shines through a sparse surface. */
  readonly fillGaps: boolean;
  /** The strength of eye-dome lighting; 0 is off. */
  readonly eyeDome: number;
  /** The strength of ambient occlusion; 0 is off. */
  readonly ambientOcclusion: number;
  /** How much the sun lights the scene, from 0 to 1. */
  readonly sun: number;
  /** Degrees clockwise from north (+Y). */
  readonly sunAzimuth: number;
  /** Degrees above the horizon. */
  readonly sunElevation: number;
  readonly background: Rgb;
}

export const DEFAULT_APPEARANCE: Appearance = Object.freeze({
  pointSizing: 'adaptive',
  pointSize: 1,
  pointShape: 'square',
  smooth: false,
  fillGaps: true,
  eyeDome: 1,
  ambientOcclusion: 0,
  sun: 0,
  sunAzimuth: 225,
  sunElevation: 45,
  background: Object.freeze([22, 25, 30] as const),
});

/** Each point is one CSS pixel of its own colour, with no light and nothing filled in. */
export const PLAIN_APPEARANCE: Appearance = Object.freeze({
  ...DEFAULT_APPEARANCE,
  pointSizing: 'pixels',
  fillGaps: false,
  eyeDome: 0,
});

/** The part of the appearance that decides what lands in the G-buffer. */
export const geometryOf = ({ pointSizing, pointSize, pointShape, smooth }: Appearance): unknown => [
  pointSizing,
  pointSize,
  pointShape,
  smooth,
];

const MAX_ADAPTIVE_PIXELS = 16;

/** No point is drawn wider than this, in device pixels. Culling allows for it. */
export const maxPointPixels = (appearance: Appearance, pixelRatio: number): number =>
  pixelRatio * (appearance.pointSizing === 'pixels' ? appearance.pointSize : MAX_ADAPTIVE_PIXELS);

export const COLOURINGS = ['rgb', 'height', 'normal', 'level', 'tint'] as const;
export type Colouring = (typeof COLOURINGS)[number] | { readonly attribute: string };

export const RAMP_NAMES = ['viridis', 'magma', 'terrain', 'grey', 'diverging'] as const;
export type RampName = (typeof RAMP_NAMES)[number];

/** What applies to one dataset. */
export interface Style {
  readonly colourBy: Colouring | 'auto';
  readonly ramp: RampName | 'auto';
  /** The values at the two ends of the ramp. */
  readonly range: readonly [number, number] | 'auto';
  /** Above 1 lightens the dark tones of stored colours. */
  readonly gamma: number;
  /** From -1 to 1. */
  readonly brightness: number;
  /** From -1 to 1. */
  readonly contrast: number;
  readonly tint: Rgb | 'auto';
  readonly filters: readonly Filter[];
}

export const DEFAULT_STYLE: Style = Object.freeze({
  colourBy: 'auto',
  ramp: 'auto',
  range: 'auto',
  gamma: 1,
  brightness: 0,
  contrast: 0,
  tint: 'auto',
  filters: Object.freeze([]),
});

/** What is known of the attributes of a tree, or of a scan that is still being read. */
export interface Contents {
  readonly schema: Schema;
  readonly ranges: readonly ValueRange[];
}

function varies({ schema, ranges }: Contents, attribute: string): boolean {
  const range = ranges[schema.attributes.findIndex(({ name }) => name === attribute)];
  return Boolean(range && range[0] < range[1]);
}

/** Colour if there is any; otherwise the first attribute that tells points apart. */
export function colouringOf(style: Style, contents: readonly Contents[]): Colouring {
  if (style.colourBy !== 'auto') return style.colourBy;
  if (contents.some(({ schema, ranges }) => colourDepth(schema, ranges) > 0)) return 'rgb';
  const fallbacks = ['intensity', 'classification'] as const;
  const attribute = fallbacks.find((name) => contents.some((own) => varies(own, name)));
  return attribute ? { attribute } : 'height';
}

/** Vertices carry all the usual colourings at once, so that switching between them reads nothing. */
export function recipeOf(style: Style, contents: readonly Contents[]): Recipe {
  void [style, contents];
  return { colour: true, normals: false, scalar: 'intensity', scalarOffset: 0 };
}

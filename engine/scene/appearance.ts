/** How points look. All of it is plain, immutable data, compared by value and saved with scenes. */
import { colourDepth, colourRanges } from '../formats/colour-depth.ts';
import { meaningOf } from '../formats/schema.ts';
import type { Schema } from '../formats/schema.ts';
import type { ValueRange } from '../formats/tree-format.ts';
import { noDataTestOf } from '../formats/unmeasured.ts';
import type { Filter } from '../points/edits/filters.ts';
import type { VertexOptions } from '../reading/vertex-layout.ts';

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

export const POINT_SIZINGS = ['adaptive', 'pixels', 'world'] as const;
export const POINT_SHAPES = ['soft', 'square', 'disc', 'paraboloid'] as const;

/** What applies to the whole picture. */
export interface Appearance {
  readonly pointSizing: (typeof POINT_SIZINGS)[number];
  /** A factor on the local spacing, CSS pixels, or scene units, as `pointSizing` says. */
  readonly pointSize: number;
  /** `soft` points are anti-aliased, or blended with their neighbours, once the camera rests. */
  readonly pointShape: (typeof POINT_SHAPES)[number];
  /** Blends all the front-surface points in each pixel. It draws every point twice. */
  readonly smooth: boolean;
  /** How steeply a wide soft or smooth point fades towards its rim: 1 is blurred, 12 is crisp. */
  readonly hardness?: number;
  /** Below 1, the still picture is see-through: each surface covers this share of what is behind. */
  readonly opacity?: number;
  /** Closes small holes, and hides what shines through a sparse surface. */
  readonly fillGaps: boolean;
  /** Lightens the colours of scans that were photographed in the dark. */
  readonly brighten: boolean;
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

export const DEFAULT_HARDNESS = 3;

export const DEFAULT_APPEARANCE: Appearance = Object.freeze({
  pointSizing: 'adaptive',
  pointSize: 1,
  pointShape: 'soft',
  smooth: false,
  hardness: DEFAULT_HARDNESS,
  opacity: 1,
  fillGaps: true,
  brighten: true,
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
  pointShape: 'square',
  fillGaps: false,
  brighten: false,
  eyeDome: 0,
});

/** The part of the appearance that decides what lands in the G-buffer. */
export const geometryOf = (appearance: Appearance): unknown => [
  appearance.pointSizing,
  appearance.pointSize,
  appearance.smooth ? [appearance.hardness, isSeeThrough(appearance)] : appearance.pointShape,
];

export const isSeeThrough = ({ opacity = 1 }: Appearance): boolean => opacity < 1;

/** A see-through picture is a smooth one of all surfaces. Light would show only the front one. */
export const drawnAppearanceOf = (appearance: Appearance): Appearance =>
  isSeeThrough(appearance)
    ? { ...appearance, smooth: true, fillGaps: false, eyeDome: 0, ambientOcclusion: 0, sun: 0 }
    : appearance;

/** Whether a settled pixel shows the weighted mean of the points that fall in it. */
export const isAntiAliased = ({ pointShape, smooth }: Appearance): boolean =>
  pointShape === 'soft' && !smooth;

/**
 * In that mean, a point's weight falls by a factor of e with each `falloff` pixels that it lies
 * behind the pixel's front. At `reach` it is below a millionth, and the point is left out.
 */
export const BLEND_PIXELS = { falloff: 1.5, reach: 21 } as const;

/** In CSS pixels. Beyond these, points stand apart rather than hide the scene. */
const MAX_PIXELS = { adaptive: 24, pixels: 64, world: 64 } as const;

/** No point is drawn wider than this, in device pixels. Culling allows for it. */
export function maxPointPixels({ pointSizing, pointSize }: Appearance, pixelRatio: number): number {
  const wanted = pointSizing === 'pixels' ? pointSize : Infinity;
  return Math.max(1, pixelRatio * Math.min(wanted, MAX_PIXELS[pointSizing]));
}

export const COLOURINGS = ['rgb', 'composite', 'height', 'normal', 'level', 'tint'] as const;
/** `composite` is the colour of a point's class, lighter or darker with its intensity. */
export type Colouring = (typeof COLOURINGS)[number] | { readonly attribute: string };

export const RAMP_NAMES = ['viridis', 'magma', 'terrain', 'grey', 'diverging'] as const;
export type RampName = (typeof RAMP_NAMES)[number];

/** What applies to one dataset. */
export interface Style {
  readonly colourBy: Colouring | 'auto';
  readonly ramp: RampName | 'auto';
  /** A ramp of your own, as evenly spaced colours. Unless it is empty, it replaces `ramp`. */
  readonly rampColours?: readonly Rgb[];
  /** The classes that do not have their usual colour, by number. */
  readonly classColours?: Readonly<Record<number, Rgb>>;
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
  /** Colours for stations, by `scanIndex`. They show while `colourBy` is `'auto'` or `'rgb'`. */
  readonly stationTints?: Readonly<Record<number, Rgb>>;
  /** Counts withheld points, noise and no-data values in ranges, volumes and distances. */
  readonly includeUnmeasured?: boolean;
}

export const DEFAULT_STYLE: Style = Object.freeze({
  colourBy: 'auto',
  ramp: 'auto',
  rampColours: Object.freeze([]),
  classColours: Object.freeze({}),
  range: 'auto',
  gamma: 1,
  brightness: 0,
  contrast: 0,
  tint: 'auto',
  filters: Object.freeze([]),
  includeUnmeasured: false,
});

/** What is known of the attributes of a tree, or of a scan that is still being read. */
export interface Contents {
  readonly schema: Schema;
  readonly ranges: readonly ValueRange[];
  /** Only a draft has these. They cannot be read again, so they keep their first attributes. */
  readonly blocks?: readonly unknown[];
}

/** An attribute's range after its scale and offset, leaving out an end that is a no-data value. */
export function rangeOfAttribute(
  contents: readonly Contents[],
  name: string,
): [number, number] | undefined {
  const ends = contents.flatMap(({ schema, ranges }) => {
    const index = schema.attributes.findIndex((attribute) => attribute.name === name);
    const [attribute, range] = [schema.attributes[index], ranges[index]];
    if (!range) return [];
    const isNoData = noDataTestOf(attribute, schema);
    return range.filter((end) => !isNoData?.(end)).map((end) => meaningOf(attribute, end));
  });
  return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : undefined;
}

/** Vertices carry these and the colour from the start, so that switching to them reads nothing. */
const USUAL_ATTRIBUTES = ['intensity', 'classification'];

const UNASSIGNED_CLASS = 1;

const hasColour = (contents: readonly Contents[]): boolean =>
  contents.some(({ schema, ranges }) => colourDepth(schema, ranges) > 0);

/** The colour that all points have, if they have but one. */
function onlyColourOf(contents: readonly Contents[]): number[] | undefined {
  const all = contents.map(({ schema, ranges }) => colourRanges(schema, ranges));
  const same = all.every(
    (own) => own?.every(([least, most]) => least === most) && `${own}` === `${all[0]}`,
  );
  return same ? all[0]?.map(([least]) => least) : undefined;
}

const varies = (contents: readonly Contents[], name: string): boolean =>
  new Set(
    contents.flatMap(
      ({ schema, ranges }) => ranges[schema.attributes.findIndex((own) => own.name === name)] ?? [],
    ),
  ).size > 1;

function isAvailable(colouring: Colouring, contents: readonly Contents[]): boolean {
  if (colouring === 'rgb') return hasColour(contents);
  if (!contents.some((own) => own.blocks) && contents.length > 0) return true;
  return typeof colouring === 'string'
    ? colouring !== 'level'
    : USUAL_ATTRIBUTES.includes(colouring.attribute);
}

/** A draft cannot be read again, and so is not tinted. */
const isTinted = ({ colourBy, stationTints = {} }: Style, contents: readonly Contents[]): boolean =>
  (colourBy === 'auto' || colourBy === 'rgb') &&
  Object.keys(stationTints).length > 0 &&
  !contents.some((own) => own.blocks);

/** The colouring asked for, if available. Otherwise RGB, or else an attribute that varies. */
export function colouringOf(style: Style, contents: readonly Contents[]): Colouring {
  if (isTinted(style, contents)) return 'rgb';
  const { colourBy } = style;
  if (colourBy !== 'auto' && isAvailable(colourBy, contents)) return colourBy;
  const only = onlyColourOf(contents);
  if (hasColour(contents) && !only) return 'rgb';
  const attribute = USUAL_ATTRIBUTES.find((name) => varies(contents, name));
  // A constant grey is only a placeholder, whereas a constant hue was chosen on purpose.
  if (!attribute && new Set(only).size > 1) return 'rgb';
  const classified = (rangeOfAttribute(contents, 'classification')?.[1] ?? 0) > UNASSIGNED_CLASS;
  if (attribute === 'intensity' && classified) return 'composite';
  return attribute ? { attribute } : 'height';
}

function scalarOf(colouring: Colouring, contents: readonly Contents[]): VertexOptions {
  if (colouring === 'level') return { scalarOffset: 0 };
  if (typeof colouring === 'string' || USUAL_ATTRIBUTES.includes(colouring.attribute)) {
    return { scalar: 'intensity', scalarOffset: 0 };
  }
  const [least, most] = rangeOfAttribute(contents, colouring.attribute) ?? [0, 0];
  // A multiple of 256 leaves each whole number its place in a palette of categories.
  const distant = Math.abs(least) > Math.max(most - least, 2 ** 16);
  return { scalar: colouring.attribute, scalarOffset: distant ? 256 * Math.round(least / 256) : 0 };
}

export const vertexOptionsOf = (style: Style, contents: readonly Contents[]): VertexOptions => ({
  ...scalarOf(colouringOf(style, contents), contents),
  ...(style.includeUnmeasured && { includeUnmeasured: true }),
  ...(hasColour(contents) && contents.some((own) => !hasColour([own])) && { besideColour: true }),
  ...(isTinted(style, contents) && { besideColour: true, stationTints: style.stationTints }),
});

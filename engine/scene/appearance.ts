/** How points look. All of it is plain, immutable data, compared by value and saved with scenes. */
import type { Schema } from '../formats/schema.ts';
import type { ValueRange } from '../formats/tree-format.ts';
import type { Filter } from '../jobs/treatment.ts';
import { colourDepth } from '../jobs/vertices.ts';
import type { Recipe } from '../jobs/vertices.ts';

/** What applies to the whole picture. */
export interface Appearance {
  readonly pointSizing: 'adaptive' | 'pixels';
  /** A factor on the local spacing, or CSS pixels. */
  readonly pointSize: number;
  /** The strength of eye-dome lighting; 0 is off. */
  readonly eyeDome: number;
  readonly background: readonly [number, number, number];
}

export const DEFAULT_APPEARANCE: Appearance = {
  pointSizing: 'adaptive',
  pointSize: 1,
  eyeDome: 1,
  background: [22, 25, 30],
};

/** The part of the appearance that decides what lands in the G-buffer. */
export const geometryOf = ({ pointSizing, pointSize }: Appearance): unknown => [
  pointSizing,
  pointSize,
];

const MAX_ADAPTIVE_PIXELS = 16;

/** No point is drawn wider than this, in device pixels. Culling allows for it. */
export const maxPointPixels = (appearance: Appearance, pixelRatio: number): number =>
  pixelRatio * (appearance.pointSizing === 'pixels' ? appearance.pointSize : MAX_ADAPTIVE_PIXELS);

export type Colouring = 'rgb' | 'intensity' | 'classification' | 'height';

/** What applies to one dataset. */
export interface Style {
  readonly colourBy: Colouring | 'auto';
  readonly filters: readonly Filter[];
}

export const DEFAULT_STYLE: Style = { colourBy: 'auto', filters: [] };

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
  return fallbacks.find((name) => contents.some((own) => varies(own, name))) ?? 'height';
}

/** Vertices carry all the usual colourings at once, so that switching between them reads nothing. */
export function recipeOf(style: Style, contents: readonly Contents[]): Recipe {
  void [style, contents];
  return { colour: true, normals: false, scalar: 'intensity', scalarOffset: 0 };
}

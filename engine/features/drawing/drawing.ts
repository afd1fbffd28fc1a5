/** The public types of drawings. See `docs/drawings.md`. */
import type { Vec3 } from '../../base/box.ts';

/** How a drawing is shown. */
export interface DrawingStyle {
  /** At its own heights, or draped on the lowest or the highest points of the visible scans. */
  readonly heights: 'own' | 'lowest' | 'highest';
  readonly labels: boolean;
  /** Of its lines, in CSS pixels, from 1 to 20. */
  readonly width: number;
  /** `'#rrggbb'`, or `'own'` for the file's colours. */
  readonly colour: string;
  readonly hiddenGroups: readonly string[];
}

/** A line, a point or a text of a drawing, where it is shown. */
export interface DrawingLine {
  /** Its label, or an empty text. */
  readonly name: string;
  readonly group: string;
  /** Its last corner is joined to its first, which is not repeated. */
  readonly closed: boolean;
  readonly corners: readonly Vec3[];
  /** How far the line lies from `corners` at most, seen from above. Zero unless it had too many. */
  readonly deviation: number;
}

/** The content of a layer of the type `'drawing'`. */
export interface Drawing {
  /** The layers of a DXF file, or the values of a `layer` property. */
  readonly groups: readonly string[];
  /** Points and texts count as lines of one corner. */
  readonly lineCount: number;
  /** A pick gives `index` as its attribute `line`. `maxCorners` is 1000 by default. */
  line(index: number, maxCorners?: number): DrawingLine;
  readonly style: DrawingStyle;
  setStyle(change: Partial<DrawingStyle>): void;
}

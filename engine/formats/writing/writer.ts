/** The contract of a format that points are exported in. */
import type { Box, Vec3 } from '../../base/box.ts';
import type { Crs } from '../../crs/crs.ts';
import type { Points } from '../columns.ts';
import type { RecordShape } from '../records.ts';
import type { Attribute, Schema } from '../schema.ts';
import type { ValueRange } from '../tree-format.ts';

/** The value written is the whole number nearest to `meant * factor + addend`. */
export interface Scaling {
  readonly factor: number;
  readonly addend: number;
  /** Only the upper byte of that is written. This undoes both ways of widening 8 bits to 16. */
  readonly highByte?: boolean;
}

/** An attribute as it is written. */
export interface Target extends Attribute {
  /** The attribute that its values come from. By default, that of the same name. */
  readonly from?: string;
  /** For points without it. By default its no-data value, or 0. */
  readonly fill?: number;
  /** For each of the content's schemas. A scan without one keeps the values that it means. */
  readonly scalings?: readonly (Scaling | undefined)[];
  /** The stored values that it can have. Any other becomes `fill`, or the nearest if it `clamps`. */
  readonly limits?: readonly [number, number];
  readonly clamps?: boolean;
  /** The warning for when scaling or limiting changes what a value says. */
  readonly loss?: string;
}

/** Of a whole scan's stored values, by the name of the attribute. */
export type ScanRanges = ReadonlyMap<string, ValueRange>;

/** Positions of `whole number * scale + offset`. */
export interface Grid {
  readonly scale: Vec3;
  readonly offset: Vec3;
}

/** Of the values meant. NaN among them makes it NaN throughout. */
export interface ValueLimits {
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
}

/** What a first pass over the points found out. */
export interface PointRanges {
  readonly box: Box;
  /** For each axis, the decimals that hold every coordinate; more than `MAX_DECIMALS` if none do. */
  readonly decimals: Vec3;
  /** Whether every point is on the grid that was asked about. */
  readonly onGrid: boolean;
  readonly values: ReadonlyMap<string, ValueLimits>;
}

/** What is to be written, from one scan or several. */
export interface Content {
  /** For messages. */
  readonly name: string;
  readonly schemas: readonly Schema[];
  /** The name of the scan that each schema is from. */
  readonly scanNames: readonly string[];
  /** All that any of the schemas has, each in a type that holds the values of all. */
  readonly attributes: readonly Attribute[];
  readonly crs?: Crs;
  /** Whether positions or values may differ from those that the schemas' files had. */
  readonly altered: boolean;
  /** Reads all the points, so it is for formats that cannot do without. */
  survey(grid?: Grid): Promise<PointRanges>;
  /**
   * For each schema, the ranges of colour, intensity, scan angle and time in its whole scan, whatever
   * part is exported. A raw scan is read for them, unless it has been surveyed.
   */
  scanRanges(): Promise<ScanRanges[]>;
  /** For each schema, the stored value of full brightness; 0 if it has no colour, or only black. */
  colourDepths(): Promise<number[]>;
  /** Whether the chosen scans differ in that, counting those that the cut does not reach. */
  mixesColourDepths(): Promise<boolean>;
  warn(warning: string): void;
}

/** What a header may need to know of the points after it. */
export interface Tally {
  readonly count: number;
  readonly box: Box;
  /** By return number, from 1 to 15. */
  readonly returns: readonly number[];
}

/** Plain data: every worker gets a copy. */
export interface Encoding {
  readonly targets: readonly Target[];
}

export interface FilePlan<Own extends Encoding = Encoding> {
  readonly encoding: Own;
  /** As long for one tally as for another: it is written first, and again when all is counted. */
  header(tally: Tally): Uint8Array;
  readonly trailer?: Uint8Array;
}

/** Turns points into bytes, in a worker. */
export interface PointEncoder<Own extends Encoding = Encoding> {
  /** Whether the format has fields of fixed meaning, which attributes of any spelling go into. */
  readonly hasStandardFields?: boolean;
  /** Whether each scan in a file has only its own attributes, so that there are no gaps to fill. */
  readonly keepsScansApart?: boolean;
  /** `points` has a column for each target. They were read with the schema at place `source`. */
  encode(points: Points, encoding: Own, schema: Schema, source: number): Uint8Array;
  /** A shorter way to the same bytes, which may be `rows` themselves. Undefined where there is none. */
  encodeRows?(
    rows: Uint8Array,
    shape: RecordShape,
    encoding: Own,
    source: number,
  ): Uint8Array | undefined;
}

/** A format whose file is a header, the encoded points and a trailer. */
export interface Writer<Own extends Encoding = Encoding> extends PointEncoder<Own> {
  plan(content: Content): Promise<FilePlan<Own>>;
}

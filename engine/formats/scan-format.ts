/** The contract of a raw format: one that must be built into a tree before it can be refined. */
import type { Scratch } from '../base/scratch.ts';
import type { ByteSource, SourceRef } from '../io/byte-source.ts';
import type { AxisChange } from './axis-change.ts';
import type { PhotographInfo } from './photographs.ts';
import type { RangeNotes } from './range-notes.ts';
import type { RecordShape } from './records.ts';
import { statementOf } from './statement.ts';
import type { ScanStatement } from './statement.ts';

export interface ReaderOptions extends ScanStatement {
  /** For text: what each column holds, in order, such as `['x', 'y', 'z', '-', 'intensity']`. */
  readonly columns?: readonly string[];
}

/** Picks the reader's options out of a larger set, as plain data for a worker or a scene file. */
export const readerOptionsOf = (options: ReaderOptions): ReaderOptions => ({
  columns: options.columns,
  ...statementOf(options),
});

/** How to read one file in independent ranges. Plain data: every worker gets a copy. */
export interface ScanPlan<Detail = unknown> extends RecordShape {
  /** The key of the reader in the table of formats. */
  readonly format: string;
  readonly source: SourceRef;
  /** Ranges are read in any order. Each should give about `RANGE_BYTES` of rows. */
  readonly rangeCount: number;
  /** Only steers the work; the true count is what the ranges give. */
  readonly estimatedPoints: number;
  /** The count that the header states, when every record is a point. A shortfall is reported. */
  readonly claimedPoints?: number;
  /** Things the user should know, without the file's name. */
  readonly warnings: readonly string[];
  readonly detail: Detail;
  readonly photographs?: readonly PhotographInfo[];
  /** The rows as the file has them, if the user's statement turns or scales them. */
  readonly original?: RecordShape & { readonly change: AxisChange };
}

export interface ReadContext {
  readonly signal: AbortSignal;
  /** Memory for the returned rows, valid until the task ends. */
  readonly scratch: Scratch;
  /** Where `read` puts what the user should know about its range. Absent for plans and samples. */
  readonly notes?: RangeNotes;
}

/**
 * A sample is `runs` runs of `runLength` consecutive points from all over a file, of which a
 * request asks for every `parts`-th. A reader for which a run is costly may take fewer, longer ones.
 */
export interface SampleRequest {
  readonly part: number;
  readonly parts: number;
  readonly runs: number;
  readonly runLength: number;
  /** Any few points from all over will do, if the reader has them without decoding. */
  readonly undecoded?: boolean;
}

export interface ScanFormat<Detail = unknown> {
  /** Reads headers and indexes only, in a time that hardly grows with the file. */
  plan(source: ByteSource, options: ReaderOptions, context: ReadContext): Promise<ScanPlan<Detail>>;
  /** The rows of one range. Together the ranges give every valid point exactly once. */
  read(
    source: ByteSource,
    plan: ScanPlan<Detail>,
    range: number,
    context: ReadContext,
  ): Promise<Uint8Array>;
  /** Rows from short runs spread over the whole file, in a time that does not grow with it. */
  sample(
    source: ByteSource,
    plan: ScanPlan<Detail>,
    request: SampleRequest,
    context: ReadContext,
  ): Promise<Uint8Array>;
}

/** `read` and `sample` of a format, for one file and one task. */
export interface RowReader {
  read(range: number): Promise<Uint8Array>;
  sample(request: SampleRequest): Promise<Uint8Array>;
}

export const readingWith = <Detail>(
  readerOf: (source: ByteSource, plan: ScanPlan<Detail>, context: ReadContext) => RowReader,
): Omit<ScanFormat<Detail>, 'plan'> => ({
  read: (source, plan, range, context) => readerOf(source, plan, context).read(range),
  sample: (source, plan, request, context) => readerOf(source, plan, context).sample(request),
});

export const RANGE_BYTES = 12 << 20;

export interface Run {
  readonly start: number;
  readonly length: number;
}

/** One of the ranges of `size` that `total` points, or bytes, are cut into. */
export function runOfRange(range: number, size: number, total: number): Run {
  return { start: range * size, length: Math.min(size, total - range * size) };
}

/** Where this part's runs lie among `total` points, or bytes. Runs never overlap. */
export function sampleRuns(
  total: number,
  { part, parts, runs: wanted, runLength: length }: SampleRequest,
): Run[] {
  const runCount = Math.min(wanted, Math.ceil(total / length));
  const runs = [];
  for (let run = part; run < runCount; run += parts) {
    const from = Math.floor((total * run) / runCount);
    const room = Math.floor((total * (run + 1)) / runCount) - from;
    // Scanners are periodic, so evenly spaced runs could all land on the same part of a sweep.
    const jitter = (run * 0.6180339887498949) % 1;
    const taken = Math.min(length, room);
    runs.push({ start: from + Math.floor(jitter * (room - taken)), length: taken });
  }
  return runs;
}

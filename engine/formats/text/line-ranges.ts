/** Reads and samples the lines of a span in independent ranges, for every format that is text. */
import type { ByteSource } from '../../io/byte-source.ts';
import { ScanError } from '../../io/scan-error.ts';
import { withScratchAsync } from '../../io/scratch.ts';
import type { RecordShape } from '../records.ts';
import { RANGE_BYTES, sampleRuns } from '../scan-format.ts';
import type { ReadContext, SampleRequest, ScanPlan } from '../scan-format.ts';
import { CR, LF, quoted, readLines } from './lines.ts';
import type { TextSpan } from './lines.ts';
import { RowWriter } from './row-writer.ts';
import { LineFault } from './table-parser.ts';
import type { LineParser } from './table-parser.ts';

export interface LineRanges extends TextSpan {
  /** The usual length of a line. */
  readonly lineBytes: number;
  readonly rangeBytes: number;
}

/** Beyond this a line's number would take too long to find, so its byte is named instead. */
const NUMBERED_BYTES = 32 << 20;
const MAX_RUN_BYTES = 64 << 10;

export function lineRanges(
  span: TextSpan,
  lineBytes: number,
  { layout }: RecordShape,
): Pick<ScanPlan, 'rangeCount' | 'estimatedPoints'> & { ranges: LineRanges } {
  const rangeBytes = Math.ceil(RANGE_BYTES * Math.min(1, lineBytes / layout.stride));
  const size = span.end - span.start;
  return {
    ranges: { ...span, lineBytes, rangeBytes },
    rangeCount: Math.ceil(size / rangeBytes),
    estimatedPoints: Math.ceil(size / lineBytes),
  };
}

async function placeOf(
  source: ByteSource,
  { encoding }: TextSpan,
  byteOffset: number,
  signal: AbortSignal,
): Promise<string> {
  if (byteOffset > NUMBERED_BYTES) return `the line at byte ${byteOffset}`;
  return withScratchAsync(async (scratch) => {
    const before = { encoding, start: 0, end: byteOffset };
    const { bytes, end } = await readLines(source, before, 0, byteOffset, { signal, scratch });
    let number = 1;
    for (let at = 0; at < end; at++) {
      if (bytes[at] === CR || (bytes[at] === LF && bytes[at - 1] !== CR)) number++;
    }
    return `line ${number}`;
  });
}

/** The rows of the lines that start in the given runs of bytes, counted from the span's start. */
async function readRuns(
  source: ByteSource,
  shape: RecordShape,
  ranges: LineRanges,
  runs: readonly { start: number; length: number }[],
  parse: LineParser,
  context: ReadContext,
): Promise<Uint8Array> {
  const reads = runs.map(({ start, length }) =>
    readLines(source, ranges, ranges.start + start, ranges.start + start + length, context),
  );
  const bytes = runs.reduce((sum, run) => sum + run.length, 0);
  const writer = new RowWriter(shape, bytes / ranges.lineBytes, context.scratch);
  // No read may still be filling the scratch memory when a failure releases it.
  await Promise.allSettled(reads);
  try {
    for (const lines of await Promise.all(reads)) parse(lines, writer);
  } catch (error) {
    if (!(error instanceof LineFault)) throw error;
    const place = await placeOf(source, ranges, error.byteOffset, context.signal);
    throw new ScanError(source.name, `${place} ${error.message}: ${quoted(error.text)}`);
  }
  return writer.rows;
}

export function readLineRange(
  source: ByteSource,
  shape: RecordShape,
  ranges: LineRanges,
  parse: LineParser,
  range: number,
  context: ReadContext,
): Promise<Uint8Array> {
  const start = range * ranges.rangeBytes;
  const length = Math.min(ranges.rangeBytes, ranges.end - ranges.start - start);
  return readRuns(source, shape, ranges, [{ start, length }], parse, context);
}

export function sampleLines(
  source: ByteSource,
  shape: RecordShape,
  ranges: LineRanges,
  parse: LineParser,
  request: SampleRequest,
  context: ReadContext,
): Promise<Uint8Array> {
  const runLength = Math.min(MAX_RUN_BYTES, Math.ceil(request.runLength * ranges.lineBytes));
  const runs = sampleRuns(ranges.end - ranges.start, { ...request, runLength });
  return readRuns(source, shape, ranges, runs, parse, context);
}

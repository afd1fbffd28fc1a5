/** Reads and samples the lines of a span in independent ranges, for every format that is text. */
import { ScanError } from '../../base/scan-error.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import type { RecordShape } from '../records.ts';
import { RANGE_BYTES, runOfRange, sampleRuns } from '../scan-format.ts';
import type { ReadContext, RowReader, Run, SampleRequest, ScanPlan } from '../scan-format.ts';
import { LineFault, LineLog } from './line-log.ts';
import { lineEndsBefore, placeOf } from './line-numbers.ts';
import { quoted, readLines } from './lines.ts';
import type { TextSpan } from './lines.ts';
import { RowWriter } from './row-writer.ts';
import type { LineParser } from './table-parser.ts';

export interface LineRanges extends TextSpan {
  /** The usual length of a line. */
  readonly lineBytes: number;
  readonly rangeBytes: number;
}

/** With more damaged rows than this share, the others cannot be trusted to be read rightly. */
const MAX_DAMAGED_SHARE = 1 / 4;
/** In one range of a larger file, fewer damaged rows than this never refuse the file. */
const SIGNIFICANT_ROWS = 1000;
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

async function refusalFor(
  source: ByteSource,
  span: TextSpan,
  { byteOffset, message, text }: LineFault,
  signal: AbortSignal,
  more = '',
): Promise<ScanError> {
  const place = await placeOf(source, span, byteOffset, signal);
  return new ScanError(source.name, `${place} ${message}: ${quoted(text)}${more}`);
}

export function lineReader(
  source: ByteSource,
  shape: RecordShape,
  ranges: LineRanges,
  parse: LineParser,
  context: ReadContext,
): RowReader {
  const { signal, notes } = context;
  const size = ranges.end - ranges.start;

  /** The rows of the lines that start in the given runs of bytes, counted from the span's start. */
  async function readRuns(runs: readonly Run[], log = new LineLog()): Promise<Uint8Array> {
    const reads = runs.map(({ start, length }) =>
      readLines(source, ranges, ranges.start + start, ranges.start + start + length, context),
    );
    const bytes = runs.reduce((sum, run) => sum + run.length, 0);
    const writer = new RowWriter(shape, bytes / ranges.lineBytes, context.scratch);
    // No read may still be filling the scratch memory when a failure releases it.
    await Promise.allSettled(reads);
    try {
      for (const lines of await Promise.all(reads)) parse(lines, writer, log);
    } catch (error) {
      if (!(error instanceof LineFault)) throw error;
      throw await refusalFor(source, ranges, error, signal);
    }
    return writer.rows;
  }

  async function read(range: number): Promise<Uint8Array> {
    const run = runOfRange(range, ranges.rangeBytes, size);
    const log = new LineLog();
    const rows = await readRuns([run], log);

    const { damagedRows, firstDamage } = log;
    const all = damagedRows + rows.length / shape.layout.stride;
    const isSignificant = run.length === size || damagedRows >= SIGNIFICANT_ROWS;
    if (firstDamage && isSignificant && damagedRows > MAX_DAMAGED_SHARE * all) {
      const more = `; ${damagedRows} of ${all} rows cannot be read, so correct or delete them`;
      throw await refusalFor(source, ranges, firstDamage, signal, more);
    }
    if (notes) {
      const earlier = range === 0 ? await lineEndsBefore(source, ranges, ranges.start, signal) : 0;
      notes.lineEnds += earlier + log.lineEnds;
      notes.rowsLeftOut += damagedRows + log.countOf('noPosition');
      notes.notices.push(...log.notices(earlier));
    }
    return rows;
  }

  function sample(request: SampleRequest): Promise<Uint8Array> {
    const runLength = Math.min(MAX_RUN_BYTES, Math.ceil(request.runLength * ranges.lineBytes));
    return readRuns(sampleRuns(size, { ...request, runLength }));
  }

  return { read, sample };
}

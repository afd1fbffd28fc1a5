/** What a tree can be built from. */
import type { TaskOptions, TaskPool } from '../../scheduler/task-pool.ts';
import { unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import { emptyNotes, warningsOfNotes } from '../formats/range-notes.ts';
import type { RangeNotes } from '../formats/range-notes.ts';
import type { RecordShape } from '../formats/records.ts';
import { RANGE_BYTES } from '../formats/scan-format.ts';
import type { SampleRequest, ScanPlan } from '../formats/scan-format.ts';
import { photographsOfPlan } from '../reading/photograph-refs.ts';
import type { PhotographRef } from '../reading/photograph-refs.ts';
import { indexRanges } from './index-ranges.ts';
import { batchBuffers, rowBytesOf } from './routed-rows.ts';
import type { Routed, Routing, RowBatch } from './routed-rows.ts';
import type { Preview, PreviewRequest } from './worker/previews.ts';

/** Rows that come in ranges. Both methods start worker tasks, with the options they are given. */
export interface BuildInput extends RecordShape {
  readonly name: string;
  readonly estimatedPoints: number;
  readonly rangeCount: number;
  /** True when the rows come from a server. */
  readonly remote?: boolean;
  /** Roughly where each range lies, if that is known once the input has been sampled. */
  readonly rangeBoxes?: readonly Box[];
  /** They are stored beside the tree. */
  readonly photographs?: readonly PhotographRef[];
  /** Is told of a damaged photograph, which is then left out. Without this, the build fails. */
  onLostPhotograph?(warning: string): void;
  /** Stored x, y, z triples from all over the input: enough to split it into `buckets`. */
  sample(buckets: number, options: TaskOptions): Promise<Float64Array[]>;
  /** Passes one range's rows through `routeRows`. */
  route(range: number, routing: Routing, options: TaskOptions): Promise<Routed>;
}

/**
 * The first sample has the same size for any file, so that the first picture takes no longer.
 * It has few runs, because a browser takes a millisecond or more for each read.
 */
const FIRST_SAMPLE = { runs: 128, runLength: 512 };
const RUNS_PER_BUCKET = 6;
const PLANNING_RUN_LENGTH = 96;

export interface PreviewHook {
  /** What to take from each range, or from each part of the first sample. */
  request(first: boolean): PreviewRequest[];
  receive(previews: readonly Preview[]): void;
}

/** A raw scan as the input of a build. */
export class ScanInput implements BuildInput {
  readonly name: string;
  readonly schema: RecordShape['schema'];
  readonly layout: RecordShape['layout'];
  readonly estimatedPoints: number;
  readonly rangeCount: number;
  readonly remote: boolean;
  /** What the reader noted in each range that has been routed. */
  readonly notes: RangeNotes[] = [];
  rangeBoxes?: readonly Box[];
  readonly #pool: TaskPool;
  readonly #plan: ScanPlan;
  readonly #parts: number;
  readonly #hook?: PreviewHook;
  #firstSample?: Promise<Float64Array[]>;
  #indexedPlan?: Promise<ScanPlan>;

  constructor(pool: TaskPool, plan: ScanPlan, hook?: PreviewHook) {
    ({ schema: this.schema, layout: this.layout } = plan);
    ({ estimatedPoints: this.estimatedPoints, rangeCount: this.rangeCount } = plan);
    this.name = plan.source.name;
    this.remote = plan.source.kind === 'url';
    this.#pool = pool;
    this.#plan = plan;
    this.#parts = Math.max(1, Math.min(pool.workers, plan.rangeCount));
    this.#hook = hook;
  }

  get photographs(): PhotographRef[] {
    return photographsOfPlan(this.#plan);
  }

  onLostPhotograph(warning: string): void {
    ((this.notes[0] ??= emptyNotes()).warnings ??= []).push(warning);
  }

  /** Reads the sample that gives the first overview, unless that has been done. */
  firstSample(options: TaskOptions): Promise<Float64Array[]> {
    return (this.#firstSample ??= this.#sample(FIRST_SAMPLE, options, this.#hook?.request(true)));
  }

  /** Gives the hook a sample of another size, which the build itself does not use. */
  async preview(size: Omit<SampleRequest, 'part' | 'parts'>, options: TaskOptions): Promise<void> {
    await this.#sample(size, options, this.#hook?.request(true));
  }

  async sample(buckets: number, options: TaskOptions): Promise<Float64Array[]> {
    const runs = RUNS_PER_BUCKET * buckets;
    if (runs <= FIRST_SAMPLE.runs) return this.firstSample(options);
    return this.#sample({ runs, runLength: PLANNING_RUN_LENGTH }, options, this.#hook && []);
  }

  async route(range: number, routing: Routing, options: TaskOptions): Promise<Routed> {
    const plan = await (this.#indexedPlan ??= indexRanges(this.#pool, this.#plan, options));
    const input = { plan, range, routing, previews: this.#hook?.request(false) };
    const output = await this.#pool.run('scan.routeRange', input, { ...options, shared: ['plan'] });
    this.#hook?.receive(output.previews);
    this.notes[range] = output.notes;
    return output.routed;
  }

  async #sample(
    size: typeof FIRST_SAMPLE,
    options: TaskOptions,
    previews?: PreviewRequest[],
  ): Promise<Float64Array[]> {
    const parts = this.#parts;
    const outputs = await Promise.all(
      Array.from({ length: parts }, (_, part) => {
        const input = { plan: this.#plan, request: { ...size, part, parts }, previews };
        return this.#pool.run('scan.sampleScan', input, { ...options, shared: ['plan'] });
      }),
    );
    this.#hook?.receive(outputs.flatMap((output) => output.previews));
    this.rangeBoxes = outputs[0].boxes?.map((_, range) =>
      unionAll(outputs.map(({ boxes }) => boxes![range])),
    );
    return outputs.map((output) => output.positions);
  }
}

const BATCH_SAMPLE_POINTS = 32768;

/** Rows that are already in memory or spilled. Those in memory are moved to the workers. */
export function batchInput(
  pool: TaskPool,
  name: string,
  shape: RecordShape,
  batches: readonly RowBatch[],
): BuildInput {
  const ranges: RowBatch[][] = [];
  let room = 0;
  for (const batch of batches) {
    if (room <= 0) {
      ranges.push([]);
      room = RANGE_BYTES;
    }
    ranges.at(-1)!.push(batch);
    room -= batch.rowBytes;
  }
  const totalBytes = rowBytesOf(batches);

  return {
    ...shape,
    name,
    estimatedPoints: totalBytes / shape.layout.stride,
    rangeCount: ranges.length,
    sample: (_buckets, options) =>
      Promise.all(
        ranges.map(async (own, range) => {
          const points = Math.ceil((BATCH_SAMPLE_POINTS * rowBytesOf(own)) / totalBytes);
          const input = { shape, batches: own, points };
          const output = await pool.run('build.sampleBatches', input, {
            ...options,
            transfer: batchBuffers(own),
          });
          ranges[range] = output.batches;
          return output.positions;
        }),
      ),
    route(range, routing, options) {
      const own = ranges[range].splice(0);
      const input = { shape, batches: own, routing };
      return pool.run('build.routeBatches', input, { ...options, transfer: batchBuffers(own) });
    },
  };
}

/** What to tell the user about a scan, once all of it has been read. */
export function warningsAfterReading(
  plan: ScanPlan,
  points: number,
  notes: readonly RangeNotes[] = [],
): string[] {
  const { claimedPoints = points } = plan;
  const warnings = [...plan.warnings, ...warningsOfNotes(notes)];
  const leftOut = notes.reduce((sum, { rowsLeftOut }) => sum + rowsLeftOut, 0);
  if (claimedPoints <= points + leftOut) return warnings;
  const shortfall = `the file is cut short: it has ${points} of the ${claimedPoints} points that its header claims`;
  return [...warnings, shortfall];
}

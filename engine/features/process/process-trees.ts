/**
 * Directs an operation on some trees. Workers first examine them tile by tile, and then the
 * caller builds the result from the trees and the findings.
 */
import { inParallel } from '../../../scheduler/in-parallel.ts';
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { BuildInput } from '../../building/build-input.ts';
import type { BuildProgress } from '../../building/build-tree.ts';
import type { Stretch } from '../../crs/horizontal-distortion.ts';
import { addLeftOut, describeLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import type { PlacedModel } from '../../reading/placed-model.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import { countLeftOut } from './count-left-out.ts';
import { cloudOf, nodeCountOf } from './model/cloud.ts';
import type { Cloud } from './model/cloud.ts';
import { countWithin, elementTable, mergeDeviations } from './model/deviations.ts';
import type { Deviations, ElementFigures } from './model/deviations.ts';
import { deviationOf, mergeMoments, NO_MOMENTS } from './model/moments.ts';
import type { Moments } from './model/moments.ts';
import { widthOf } from './model/operation.ts';
import type { M3c2Scales, Operation, RequestedOperation, VolumeChange } from './model/operation.ts';
import { onGround } from './on-ground.ts';
import { resultInputs } from './result-inputs.ts';
import type { Examination } from './result-inputs.ts';
import type { Examined, Finding } from './worker/examine-tile.ts';

export interface Subject {
  /** For messages. */
  readonly name: string;
  readonly trees: readonly QueryTree[];
  /** Has a comparison take its withheld points, noise and no-data heights as measurements. */
  readonly includeUnmeasured?: boolean;
  /** How the projection stretches it. The source's is divided out of distances and spacings. */
  readonly stretch?: Stretch;
}

/** The points of each side that are not measurements. A side that has none is absent. */
export interface LeftOutOfComparison {
  /** They are in the result, with no distance. */
  readonly source?: LeftOut;
  /** No distance was measured to them. */
  readonly reference?: LeftOut;
}

export interface ProcessJob {
  /** Of the result. */
  readonly name: string;
  readonly operation: RequestedOperation;
  readonly source: Subject;
  /** What a comparison measures to. */
  readonly reference?: Subject;
  /** What a comparison measures to, in place of `reference`. */
  readonly model?: PlacedModel;
  /** A folder of this job's own, made when it is first needed and removed at the end. */
  readonly spillFolder: string;
  /** How many bytes of findings may wait in memory. The rest are spilled. */
  readonly holdBytes?: number;
  readonly tilePoints?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/** What an operation found out about all the points. */
export interface Statistics {
  /** Of each point's first value, such as its distance. */
  readonly moments: Moments;
  /** Present if the comparison can leave points without a partner. */
  readonly unmatched?: number;
  /** These three are present for M3C2. */
  readonly volume?: VolumeChange;
  readonly significant?: number;
  readonly scales?: M3c2Scales;
  /** Present for a model, and the second if it has elements. */
  readonly tolerance?: { readonly length: number; readonly share: number };
  readonly elements?: ElementFigures[];
  readonly leftOut?: LeftOutOfComparison;
}

/** Builds one tree from each input, in order. */
export type BuildResultTrees<T> = (
  inputs: BuildInput[],
  onProgress: (progress: BuildProgress) => void,
  examination: Examination,
) => Promise<T>;

const HOLD_BYTES = 32 << 20;
/** Larger tiles share fewer nodes with their neighbours; smaller ones stay in the processor's cache. */
const TILE_POINTS = 240_000;
/** A small scan beside a dense one gets smaller tiles, so that all workers have some. */
const LEAST_TILE_SHARE = 1 / 32;
const BATCH_TILES = 2.5;
const WORKING_BYTES = 300;
const SAMPLE_POINTS = 131072;
/** The share of the time that examining takes, roughly. */
const EXAMINING = 0.7;

function noPoints({ name }: Subject, leftOut?: LeftOut): ScanError {
  const reason = leftOut
    ? `it has only ${describeLeftOut(leftOut)}; include unmeasured points to compare them`
    : 'it has no points, or none that edits and filters leave';
  return new ScanError(name, reason, 'empty');
}

function noPartners({ source, reference, model }: ProcessJob): ScanError {
  const reason = `none of its points has a partner in ${(reference ?? model)?.name}; align the scans, or allow a greater distance`;
  return new ScanError(source.name, reason, 'empty');
}

async function withScales(
  pool: TaskPool,
  { operation, signal, tilePoints = TILE_POINTS }: ProcessJob,
  cloud: Cloud,
  reference = cloud,
): Promise<Operation> {
  if (operation.kind !== 'm3c2') return operation;
  const { scales: given, maxDistance } = operation;
  const { normalRadius, cylinderRadius, halfLength } = given;
  if (normalRadius && cylinderRadius && halfLength) {
    return { ...operation, scales: { normalRadius, cylinderRadius, halfLength } };
  }
  const measured: Cloud = { ...cloud, unmeasured: cloud.unmeasured && 'drop' };
  const input = { cloud: measured, reference, given, maxDistance, batchPoints: tilePoints };
  const scales = await pool.run('process.defaultScales', input, { rank: 'build', signal });
  return { ...operation, scales };
}

interface TileTotals extends Omit<Examined, 'findings' | 'border'> {
  readonly findings: Finding[][];
  readonly deviations: Deviations;
}

async function examine(
  pool: TaskPool,
  job: ProcessJob & { operation: Operation },
  cloud: Cloud,
  reference: Cloud | undefined,
): Promise<TileTotals> {
  const { operation, signal, tilePoints = TILE_POINTS, holdBytes = HOLD_BYTES } = job;
  const task = { rank: 'build', signal } as const;
  const share = Math.min(1, (2 * cloud.points) / (reference ?? cloud).points);
  const size = tilePoints * Math.max(LEAST_TILE_SHARE, share);
  const plan = { cloud, operation, tilePoints: size };
  const { turns, centre } = await pool.run('process.planExamination', plan, {
    ...task,
    shared: ['cloud'],
  });

  const batchPoints = Math.ceil(BATCH_TILES * tilePoints);
  const sampleEvery = Math.ceil(cloud.points / SAMPLE_POINTS);
  const common = {
    cloud,
    reference,
    model: job.model,
    operation,
    centre,
    batchPoints,
    sampleEvery,
  };
  const options = { ...task, disk: true, memoryBytes: WORKING_BYTES * tilePoints };
  const findings = Array.from({ length: nodeCountOf(cloud) }, (): Finding[] => []);
  const outcomes: Promise<Omit<Examined, 'findings'>>[] = [];
  let [heldBytes, done, unmatched, significant] = [0, 0, 0, 0];
  let leftOut: LeftOut | undefined;

  async function take(turn: number): (typeof outcomes)[number] {
    const { tile, earlier, later } = turns[turn];
    const before = await Promise.all(earlier.map((other) => outcomes[other]));
    const borders = {
      earlier: before.map(({ border }) => border).filter(({ byteLength }) => byteLength > 0),
      later: later.map((other) => turns[other].tile.box),
    };
    heldBytes += 4 * widthOf(operation) * tile.points;
    const spill = heldBytes > holdBytes ? { folder: job.spillFolder, name: `${turn}` } : undefined;
    const input = { ...common, tile, borders, spill };
    const { findings: own, ...found } = await pool.run('process.examineTile', input, {
      ...options,
      shared: ['cloud', 'reference', 'model'],
    });
    heldBytes += found.border.byteLength;
    tile.nodes.forEach((node, piece) => (findings[node][turn] = own[piece]));
    leftOut = addLeftOut(leftOut, found.leftOut);
    unmatched += found.unmatched;
    significant += found.significant;
    done += tile.points;
    job.onProgress?.((EXAMINING * done) / cloud.points);
    return found;
  }
  await inParallel(turns.length, 2 * pool.workers, (turn) => (outcomes[turn] = take(turn)));

  // In the order of the tiles, not of their ending, so that every run gives the same result.
  const tiles = await Promise.all(outcomes);
  const volumeOf = (name: keyof VolumeChange): number =>
    tiles.reduce((sum, { volume }) => sum + (volume?.[name] ?? 0), 0);
  return {
    findings: findings.map((sparse) => Object.values(sparse)),
    moments: tiles.map((tile) => tile.moments).reduce(mergeMoments, NO_MOMENTS),
    volume: { gained: volumeOf('gained'), lost: volumeOf('lost') },
    deviations: mergeDeviations(tiles.map((tile) => tile.deviations)),
    unmatched,
    significant,
    leftOut,
  };
}

/** Follows builds that run one after the other. */
function buildMeter(
  inputs: readonly BuildInput[],
  job: ProcessJob,
): (progress: BuildProgress) => void {
  const total = inputs.reduce((sum, input) => sum + input.estimatedPoints, 0);
  let finished = 0;
  return ({ routedPoints, builtPoints, totalPoints, reading }) => {
    const share = (finished + (routedPoints + builtPoints) / 2) / total;
    job.onProgress?.(EXAMINING + (1 - EXAMINING) * Math.min(1, share));
    if (!reading && builtPoints === totalPoints) finished += totalPoints;
  };
}

/** Resolves with what `build` gives, and the figures of what was found, such as the distances. */
export async function processTrees<T>(
  pool: TaskPool,
  requested: ProcessJob,
  build: BuildResultTrees<T>,
): Promise<Statistics & { built: T }> {
  const job = onGround(requested);
  const { source, signal } = job;
  const read = async (subject: Subject, unmeasured: Cloud['unmeasured']): Promise<Cloud> => ({
    ...(await cloudOf(subject.trees, signal)),
    unmeasured: (job.reference ?? job.model) && !subject.includeUnmeasured ? unmeasured : undefined,
  });
  const cloud = await read(source, 'mark');
  const reference = job.reference && (await read(job.reference, 'drop'));
  if (cloud.points === 0) throw noPoints(source);
  if (reference?.points === 0) throw noPoints(job.reference!);
  try {
    const dropped = reference?.unmeasured && (await countLeftOut(pool, reference, signal));
    const operation = await withScales(pool, job, cloud, reference);
    const totals = await examine(pool, { ...job, operation }, cloud, reference);
    const {
      findings,
      moments,
      unmatched,
      significant,
      volume,
      deviations,
      leftOut: marked,
    } = totals;
    // Frees the workers' caches of nodes before the build needs the room.
    pool.forgetShared();
    if (moments.count === 0) throw unmatched > 0 ? noPartners(job) : noPoints(source, marked);
    if (job.reference && moments.max === Infinity) throw noPoints(job.reference, dropped);
    const sigmas = operation.kind === 'outliers' ? operation.sigmas : 0;
    const threshold = moments.mean + sigmas * deviationOf(moments);
    const examination = { cloud, operation, threshold, findings };
    const inputs = resultInputs(pool, examination, job.name);
    const leftOut = (marked ?? dropped) && {
      ...(marked && { source: marked }),
      ...(dropped && { reference: dropped }),
    };
    return {
      built: await build(inputs, buildMeter(inputs, job), examination),
      moments,
      ...(operation.kind === 'compare' && operation.maxDistance !== undefined && { unmatched }),
      ...(operation.kind === 'm3c2' && {
        unmatched,
        significant,
        volume,
        scales: operation.scales,
      }),
      ...(operation.kind === 'faces' && {
        unmatched,
        tolerance: { length: operation.tolerance, share: countWithin(deviations) / moments.count },
        elements: operation.hasElements ? elementTable(deviations, job.model!.elements) : undefined,
      }),
      leftOut,
    };
  } finally {
    const remove = { folder: job.spillFolder };
    // If the pool has gone, the folder is left for whoever sweeps up.
    await pool.run('build.removeSpill', remove, { rank: 'overview', light: true }).catch(() => {});
    pool.forgetShared();
  }
}
